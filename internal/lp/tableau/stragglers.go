package tableau

import (
	"context"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/sparse"
)

// hasStragglers reports whether few rows are undecided among many whose minors outgrow two
// words. A sparse linear program for each then costs less than building an exact tableau would.
func (s *sieve) hasStragglers() bool {
	const manyRows = 64
	if len(s.verdicts) < manyRows || s.built {
		return false
	}
	open, left, bits := 0, 0, 0
	for i, verdict := range s.verdicts {
		if verdict != Redundant {
			left, bits = left+1, bits+s.rows.Bits(i)
		}
		if verdict == Undecided {
			open++
		}
	}
	wide := bits > 12*left && bits*(len(s.columns)-1) > 100*left
	return open > 0 && 4*open <= left && wide
}

// judgeStragglers settles each undecided row by minimizing it over the others, which have a solution.
func (s *sieve) judgeStragglers() {
	vars := make([]exact.Var, s.rows.Width()-1)
	for k := range vars {
		vars[k] = exact.Var(k)
	}
	forms := make([]exact.Affine, len(s.verdicts))
	for i, verdict := range s.verdicts {
		if verdict != Redundant {
			forms[i] = s.rows.Form(i, vars)
		}
	}
	for i := 0; i < len(forms) && !closed(s.Done); i++ {
		if s.verdicts[i] != Undecided {
			continue
		}
		var others []exact.Constraint
		for j, verdict := range s.verdicts {
			if verdict != Redundant && j != i {
				others = append(others, forms[j].AtLeastZero())
			}
		}
		least, _ := new(sparse.Solver).Minimize(context.Background(), others, len(vars), forms[i])
		if s.verdicts[i] = Needed; least.Ray == nil && least.Value.Sign() >= 0 {
			s.drop(i)
		}
	}
}
