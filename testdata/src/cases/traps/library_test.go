package traps_test

import (
	"math"
	"testing"

	"cases/run"
	"cases/traps"
)

func TestLibrary(t *testing.T) {
	run.Panics(t, func() { traps.DivideByCaught(traps.Catcher{}, true) })
	run.Panics(t, func() { traps.IsClaimedSorted(math.MinInt) })
	run.Panics(t, func() { traps.FirstOfUnsortable(nil) })
	run.Panics(t, func() { traps.PutInLentSlot() })
}
