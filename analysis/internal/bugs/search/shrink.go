package search

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
)

// maxShrinkRuns limits the tidying of one input.
const maxShrinkRuns = 120

// Shrink returns an input that is no larger than the given one, and of which a test still holds.
func Shrink(in run.Input, holds func(run.Input) bool) run.Input {
	runs := 0
	try := func(smaller run.Input) bool {
		if runs++; runs > maxShrinkRuns || !holds(smaller) {
			return false
		}
		in = smaller
		return true
	}
	for size := len(in) / 2; size > 1; size /= 2 {
		for from := 0; from+size <= len(in); {
			if !try(slices.Concat(in[:from], in[from+size:])) {
				from += size
			}
		}
	}
	for _, e := range slices.Backward(in) {
		_ = try(in.With(e.Node, run.Setting{})) || e.N > 1 && try(in.With(e.Node, run.Setting{N: 1, Text: e.Text}))
	}
	for _, e := range in {
		for size := len(e.Text) / 2; size > 0; size /= 2 {
			for from := 0; from < len(in.Of(e.Node).Text) && runs < maxShrinkRuns; {
				if !try(in.Edited([]run.Edit{run.Splice(e.Node, from, min(from+size, len(in.Of(e.Node).Text)), "")})) {
					from += size
				}
			}
		}
	}
	return in
}
