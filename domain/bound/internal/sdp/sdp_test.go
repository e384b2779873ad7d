package sdp

import (
	"math"
	"testing"
)

// The least trace of A*X for a trace of X of 1 is the least eigenvalue of A, here 2 - sqrt(2).
// A free unknown, fixed at -3 by a row of its own, is added to it.
func TestIteratesReachTheOptimum(t *testing.T) {
	block := Block{Size: 3}
	for i := range 3 {
		block.Entries = append(block.Entries, Entry{0, i, i, 1}, Entry{Objective, i, i, 2})
		if i > 0 {
			block.Entries = append(block.Entries, Entry{Objective, i, i - 1, -1}, Entry{Objective, i - 1, i, -1})
		}
	}
	problem := Problem{
		Targets: []float64{1, -2},
		Blocks:  []Block{{Size: 3, Entries: append(block.Entries, Entry{1, 0, 0, 1}, Entry{1, 1, 1, 1}, Entry{1, 2, 2, 1})}},
		Free:    [][]Entry{{{Row: 1, Value: 1}, {Row: Objective, Value: 1}}},
	}
	iterations := 0
	for p := range problem.Iterates() {
		want := 2 - math.Sqrt2 - 3
		if iterations++; max(math.Abs(p.Primal-want), math.Abs(p.DualValue-want), p.Residual, p.DualResidual) < 1e-8 && iterations < 20 {
			return
		}
	}
	t.Errorf("no optimum within 20 of %d iterations", iterations)
}
