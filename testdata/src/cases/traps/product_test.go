package traps_test

import (
	"math"
	"testing"

	"cases/run"
	"cases/traps"
)

func TestAreaWraps(t *testing.T) {
	if traps.Area(math.MaxInt, 2) > 0 {
		t.Error("the product does not wrap")
	}
}

func TestSignBit(t *testing.T) { run.Panics(t, func() { traps.SignBit(nil, 1) }) }
