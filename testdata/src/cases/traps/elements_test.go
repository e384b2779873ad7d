package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestElements(t *testing.T) {
	run.Panics(t, func() { traps.AfterTarget() })
	run.Panics(t, func() { traps.FilledOnOnePath(false) })
	run.Panics(t, func() { traps.SlicedAgain() })
	run.Panics(t, func() { traps.AfterAssertion(nil) })
}
