package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestTypeParameters(t *testing.T) {
	run.Panics(t, func() { traps.Regrow("abcd") })
	run.Panics(t, func() { traps.AfterSizeof([]int{}) })
	run.Panics(t, func() { traps.AfterAlignof([]int{}) })
	run.Panics(t, func() { traps.ThroughMethod() })
	s, p := []int{1}, &[1]byte{1}
	run.Panics(t, func() { traps.ClearFirst(s, s) })
	run.Panics(t, func() { traps.Replaced(make([]int, 8), nil) })
	run.Panics(t, func() { traps.ReadTwice(p, p) })
	run.Panics(t, func() { traps.SpreadAny(new(traps.Counted[[4]int]), nil) })
	long := traps.Infer(4)
	run.Panics(t, func() { traps.AfterOverwrite(long, func() { *long = *traps.Infer(0) }) })
}
