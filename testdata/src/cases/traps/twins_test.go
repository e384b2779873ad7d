package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestTwins(t *testing.T) {
	run.Panics(t, func() { traps.PitchOfBlank(0) })
	run.Panics(t, func() { traps.NotchesOfCrank(1, func() {}) })
	run.Panics(t, func() { traps.AngleOfMissing() })
	score := new(traps.Score[int])
	score.Undo()
	run.Panics(t, func() { score.Marks() })
}
