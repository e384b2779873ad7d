package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestLocals(t *testing.T) {
	for _, f := range []func(int) int{traps.Overwritten, traps.SetOnOnePath, traps.SetAfterCopy, traps.SharedRow} {
		run.Panics(t, func() { f(0) })
	}
}
