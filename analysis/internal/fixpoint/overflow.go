package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// Overflows returns the results of int and int64 operations that may wrap before an open check, and are linked to its goal.
func (o Outcome) Overflows() (vars []ir.Var) {
	if o.Goal == nil || o.IsCoarse || !slices.ContainsFunc(o.pass.mayWrap, func(word uint64) bool { return word != 0 }) {
		return nil
	}
	var distances []int
	seen := make([]bool, len(o.pass.fn.Blocks))
	for work := []*ir.Block{o.Block}; len(work) > 0; work = work[1:] {
		b := work[0]
		for _, s := range b.Stmts {
			if check, ok := s.(*ir.Check); ok && check.ID == o.id && o.Order.LoopOf(b) == nil {
				break
			}
			if v, ok := ir.OverflowOf(s); ok && o.pass.mayWrap.Has(v) && !slices.Contains(vars, v) {
				if distances == nil {
					distances = o.pass.fn.Distances(o.Goal.AppendVars(nil))
				}
				if distances[v] >= 0 {
					vars = append(vars, v)
				}
			}
		}
		for _, e := range b.Preds {
			if !seen[e.From.Index] {
				seen[e.From.Index], work = true, append(work, e.From)
			}
		}
	}
	return vars
}

// DependsOnLoop reports whether a check that is not proved is closely linked to a variable that a loop carries.
func (o Outcome) DependsOnLoop() bool {
	if o.Goal == nil || o.IsCoarse {
		return false
	}
	loops := o.Order.Loops()
	if len(loops) == 0 {
		return false
	}
	distances := o.pass.fn.Distances(o.Goal.AppendVars(nil))
	isNear := func(m ir.Move) bool { return 0 <= distances[m.Dst] && distances[m.Dst] <= maxLoopDistance }
	return slices.ContainsFunc(loops, func(l *ir.Loop) bool {
		return slices.ContainsFunc(l.Head.Preds, func(e *ir.Edge) bool { return slices.ContainsFunc(e.Moves, isNear) })
	})
}
