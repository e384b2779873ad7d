package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestDiscardedShifts(t *testing.T) {
	run.Panics(t, func() { traps.AfterBlankField(-1) })
	if traps.MakeFailure == nil {
		t.Error("want a panic during initialization")
	}
}
