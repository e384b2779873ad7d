package lower

import (
	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// checkAssertion checks the call that stands for an assert directive. Each argument is a part of the condition.
func (l *lowerer) checkAssertion(call *ssa.Call, at memory.Point) {
	s := l.Sites.At(call.Pos(), site.Assert)
	if s == nil {
		return
	}
	g := goal{optional: true}
	for _, arg := range call.Call.Args {
		n := l.graph.Of(arg)
		g.with = l.deciding(arg, g.with)
		if c := l.condition(n, at); len(c.ifFalse) == 1 {
			g.constraints = append(g.constraints, c.ifFalse[0].Not())
		} else {
			g.constraints = append(g.constraints, ir.Less(ir.Expr{}, l.measure(n, number)))
		}
	}
	l.check(s, g, at)
}

// deciding appends the variables of the tests by which && and || choose the value of v.
func (l *lowerer) deciding(v ssa.Value, vars []ir.Var) []ir.Var {
	switch v := v.(type) {
	case *ssa.UnOp:
		return l.deciding(v.X, vars)
	case *ssa.Phi:
		for i, pred := range v.Block().Preds {
			if v.Comment != "&&" && v.Comment != "||" {
				break
			}
			for vars = l.deciding(v.Edges[i], vars); ; pred = pred.Idom() {
				if vars = l.block(pred).Succs[0].Guard.AppendVars(vars); pred == v.Block().Idom() {
					break
				}
			}
		}
	}
	return vars
}
