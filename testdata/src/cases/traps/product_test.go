package traps_test

import (
	"math"
	"testing"

	"cases/traps"
)

func TestAreaWraps(t *testing.T) {
	if traps.Area(math.MaxInt, 2) > 0 {
		t.Error("the product does not wrap")
	}
}
