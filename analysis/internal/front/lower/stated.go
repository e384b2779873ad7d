package lower

import (
	"fmt"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// This file translates assertions and assumptions. A call of println stands for each, and its arguments are the parts of the condition.

// Directives says which directives are to be checked, and which may be relied on. The zero value has none.
//
// Soundness: whoever fills it in discards the results unless each that is relied on is proved, or is listed as
// trusted. A use comes after its check in every run, so there can be no first one that is false.
type Directives struct {
	Lemmas map[*site.Site]bool // the assertions to rely on
	Duties map[*ssa.Function][]Duty

	// PassesSums has a helper that returns a sum, such as a width, substituted as one that returns a product is.
	// A summary cannot say that it wraps only for huge operands, which a declared product depends on.
	PassesSums bool

	// Ensures returns the postconditions to rely on, of a function or of a method of an interface.
	Ensures func(*types.Func) []summary.Postcondition
}

// A Statement is a check of a directive, with the fact that others may then rely on.
type Statement struct {
	Instance
	Site  *site.Site
	Check *ir.Check
}

// maxAlternatives limits the cases of a condition between statements. Past that, nothing is known of its value.
const maxAlternatives = 16

func (l *lowerer) checkAssertion(call *ssa.Call, at memory.Point) {
	s := l.Sites.At(call.Pos(), site.Assert)
	if s == nil {
		return
	}
	g := goal{optional: true}
	var parts [][]ir.Conj
	for _, arg := range call.Call.Args {
		holds, broken := l.alternatives(arg, true, at), l.alternatives(arg, false, at)
		g.with, parts = l.deciding(arg, g.with), append(parts, holds)
		g.constraints = append(g.constraints, l.ruleOut(broken, holds, at)...)
	}
	if s.Stated.IsTrusted() && slices.ContainsFunc(call.Call.Args, isFalse) {
		g = goal{optional: true} // it marks a place as never reached, which no run from made-up state refutes
	}
	check := l.check(s, g, at)
	if !s.Stated.IsTrusted() && !l.isLemma(s) {
		return
	}
	for i, cases := range parts {
		if s.Stated.IsTrusted() {
			l.assumeExactly(call.Call.Args[i], s.Stated.Name, at.Next())
		}
		assumed := &ir.Assume{Cases: cases, Reason: s.Stated.Name, Suggestive: true}
		if l.emit(at.Next(), assumed); l.Citing && !s.Stated.IsTrusted() {
			in := openInstance(s.Stated.Name, i, cases)
			l.cite(assumed, func() Instance { return in })
			l.Statements = append(l.Statements, Statement{in, s, check})
		}
	}
}

// assumeExactly assumes a comparison of ints as one of mathematics: an assumption also says that its own arithmetic does not wrap.
// That is not so of a part of an alternative, whose arithmetic need not be meant, nor of the code behind a variable that it names.
func (l *lowerer) assumeExactly(v ssa.Value, reason string, at memory.Point) {
	comparison, ok := v.(*ssa.BinOp)
	if !ok || !l.Sites.IsInCondition(comparison.Pos()) || !l.isInt(comparison.X) {
		return
	}
	var exact func(ssa.Value) ir.Expr
	exact = func(v ssa.Value) ir.Expr {
		op, ok := v.(*ssa.BinOp)
		if !ok || !l.Sites.IsInCondition(op.Pos()) || op.Op != token.ADD && op.Op != token.SUB && op.Op != token.MUL {
			return l.observe(v, at)
		}
		result, ok := l.exactOperation(op.Op, exact(op.X), exact(op.Y), at)
		if ok && result.WithinLimits() {
			l.emit(at, &ir.Assume{Cases: []ir.Conj{{ir.Equal(result, l.observe(v, at))}}, Reason: reason})
			if product, isVar := l.observe(v, at).AsVar(); isVar && op.Op == token.MUL {
				l.unwrapping = append(l.unwrapping, sharedResult{at, []ir.Var{product}})
			}
			return result
		}
		return l.observe(v, at)
	}
	exact(comparison.X)
	exact(comparison.Y)
}

func (l *lowerer) exactOperation(op token.Token, x, y ir.Expr, at memory.Point) (ir.Expr, bool) {
	switch {
	case op == token.ADD:
		return x.Add(y), true
	case op == token.SUB:
		return x.Sub(y), true
	case x.IsConst():
		return y.Scale(x.Const)
	case y.IsConst():
		return x.Scale(y.Const)
	}
	return l.assumeProduct(x, y, nil, at), true
}

func isFalse(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.Value != nil && c.Value.String() == "false"
}

// isLemma reports whether an assertion may be relied on. It may have been proved from the function's
// preconditions, and a summary must hold for a caller that breaks those.
func (l *lowerer) isLemma(s *site.Site) bool {
	isDeclared := func(r summary.Requirement) bool { return r.Declared }
	return l.Lemmas[s] && (l.Preconditions != nil || !slices.ContainsFunc(l.Summary(l.source).Requires, isDeclared))
}

// openInstance returns cases as a fact that has a variable for each of their constraints.
func openInstance(name string, part int, cases []ir.Conj) (in Instance) {
	in.Name, in.Places = name, fmt.Sprintf("the comparisons of its part %d, in order", part+1)
	for _, c := range cases {
		in.Cases = append(in.Cases, c.Map(func(e ir.Expr) ir.Expr {
			in.Values = append(in.Values, e)
			return ir.Var(len(in.Values) - 1).Expr()
		}))
	}
	return in
}

// alternatives returns cases of which one holds if the boolean v has a value. There is at least one.
func (l *lowerer) alternatives(v ssa.Value, value bool, at memory.Point) []ir.Conj {
	if not, ok := v.(*ssa.UnOp); ok && not.Op == token.NOT {
		return l.alternatives(not.X, !value, at)
	}
	if op, ok := v.(*ssa.BinOp); ok && (op.Op == token.AND || op.Op == token.OR) && gotype.All(op.Type(), gotype.Boolean) {
		left, right := l.alternatives(op.X, value, at), l.alternatives(op.Y, value, at)
		cases := slices.Concat(left, right)
		if (op.Op == token.AND) == value {
			cases = summary.Both(left, right)
		}
		return choose(len(cases) <= maxAlternatives, cases, []ir.Conj{nil})
	}
	n := l.graph.Of(v)
	c := l.condition(n, at)
	if len(c.ifTrue) == 0 || len(c.ifFalse) == 0 {
		c = isSet(l.measure(n, number))
	}
	return []ir.Conj{choose(value, c.ifTrue, c.ifFalse)}
}

// ruleOut returns a goal that holds only if no broken case does. The two lists of cases cover everything.
func (l *lowerer) ruleOut(broken, holds []ir.Conj, at memory.Point) (goal ir.Conj) {
	for _, c := range broken {
		if len(c) != 1 {
			return isSet(l.flag(at, holds, broken)).ifTrue
		}
		goal = append(goal, c[0].Not())
	}
	return goal
}

// deciding appends the variables of the tests by which && and || choose the value of v, where they have kept their branches.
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
