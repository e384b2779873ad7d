package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestUntyped(t *testing.T) {
	run.Panics(t, func() { traps.ShiftByUntyped(1, 0) })
	run.Panics(t, func() { traps.AfterUntyped(nil, 0) })
	run.Panics(t, func() { traps.HalveUntyped(0) })
	run.Panics(t, func() { traps.WrappedLength(new([100]int)) })
}
