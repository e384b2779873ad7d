package semantics_test

import (
	"testing"

	"cases/run"
	"cases/semantics"
)

func TestCompiled(t *testing.T) {
	semantics.Total([]int{1, 2})
	semantics.Label(new(byte), -1)
	run.Panics(t, func() { semantics.Spread(new([4]int64), new([4]int64), 4, 1) })
	run.Panics(t, func() { semantics.Diagonal(1) })
	run.Panics(t, func() { semantics.View(new(byte), -1) })
	run.Panics(t, func() { semantics.Glyph() })

	tape, dial := new(semantics.Tape), semantics.Dial()
	run.Panics(t, func() { tape.Rewind(0) })
	run.Panics(t, func() { tape.Ahead() })
	run.Panics(t, func() { dial(-1) })
	run.Panics(t, func() { dial(0) })

	spindle := new(semantics.Spindle)
	run.Panics(t, func() { spindle.Stop(nil, 0) })
	run.Panics(t, func() { spindle.Ahead() })
}
