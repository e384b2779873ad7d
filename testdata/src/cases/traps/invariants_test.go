package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestInvariants(t *testing.T) {
	run.Panics(t, func() { new(traps.Padded).SpareOfEmpty() })
	run.Panics(t, func() { new(traps.Scroll).Rewind() })
	run.Panics(t, func() { new(traps.FixedQuota[[2]int]).Unused() })
}
