package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestEscapes(t *testing.T) {
	run.Panics(t, func() { traps.AfterIntrinsics(new([4]int), 4, 0) })
	run.Panics(t, func() { traps.AfterIntrinsics(new([4]int), 0, 4) })
	run.Panics(t, func() { traps.DivideByThrown(1) })
	run.Panics(t, func() { traps.VisitAs[traps.Visitor]() })
	run.Panics(t, func() { traps.ShiftAcrossRows(0, 1) })
	if traps.EarlyFailure == nil {
		t.Error("no panic during initialization")
	}
}
