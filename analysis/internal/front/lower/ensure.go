package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A Duty is a postcondition that a function has to show, of its own or of an interface that it implements.
type Duty struct {
	summary.Postcondition
	Site *site.Site
}

// checkDuties checks each postcondition at each return.
func (l *lowerer) checkDuties() {
	for _, duty := range l.Duties[l.source] {
		for _, r := range l.returns() {
			at := l.graph.Before(r)
			value := func(p summary.Place) ir.Expr {
				if p.After {
					return l.valueOf(l.atReturn(r, p), p.Measure, at)
				}
				return l.valueOf(l.own(p, l.graph.Entry()), p.Measure, at)
			}
			if clauses, _ := ExactClauses(duty.Formula); clauses != nil {
				for _, c := range clauses {
					l.checkClause(duty.Site, c, clauseValues(duty.Formula, c, value), true, at)
				}
				continue
			}
			values := l.evaluate(duty.Formula, value, at)
			check := l.check(duty.Site, l.goalOf(duty.Formula, values, at), at)
			if l.Citing && !duty.OfInterface {
				l.Statements = append(l.Statements, Statement{postconditionInstance(duty.Postcondition, values), duty.Site, check})
			}
		}
	}
}

// relyOnPostconditions assumes what directives or the table of the standard library say of the callee, once it has returned.
//
// Soundness: the places are found by the same paths as at the callee's returns.
func (c callSite) relyOnPostconditions() {
	if c.terms != nil {
		for _, post := range c.terms.Ensures {
			values := c.evaluate(post.Formula, c.value, c.at.Next())
			c.rely(c.at.Next(), c.reason(), post.Holds, values, c.value(summary.Place{Root: summary.Result, After: true}).AppendVars(nil))
		}
	}
	callee := c.declaredCallee()
	if callee == nil || c.Ensures == nil {
		return
	}
	for _, post := range c.Ensures(callee) {
		if clauses, _ := ExactClauses(post.Formula); clauses != nil {
			c.relyOnClauses(post, clauses)
			continue
		}
		values := c.evaluate(post.Formula, c.value, c.at.Next())
		if s := c.rely(c.at.Next(), post.Name, post.Holds, values, nil); s != nil && !post.OfInterface {
			c.cite(s, func() Instance { return postconditionInstance(post, values) })
		}
	}
}

func (c callSite) relyOnClauses(post summary.Postcondition, clauses []*Clause) {
	at := c.at.Next()
	multiply := func(x, y ir.Expr, when ir.Conj) ir.Expr {
		// A constant argument makes a product linear.
		if product, ok := y.Scale(x.Const); ok && x.IsConst() {
			return product
		} else if product, ok := x.Scale(y.Const); ok && y.IsConst() {
			return product
		}
		return c.assumeProduct(x, y, when, at)
	}
	for _, clause := range clauses {
		if values := clauseValues(post.Formula, clause, c.value); c.operate(clause, values, at, multiply) {
			c.rely(at, post.Name, clause.Cases(), values, nil)
		}
	}
}

// ExactClauses returns clauses for a postcondition that has products, which are then those of mathematics, or else nil.
// It fails as [ClausesOf] does.
func ExactClauses(f summary.Formula) (clauses []*Clause, ok bool) {
	if !slices.ContainsFunc(f.Operations, func(op ir.Arith) bool { return op.Op == ir.Mul }) {
		return nil, true
	}
	vars := make([]ir.Var, len(f.Places))
	for i := range vars {
		vars[i] = ir.Var(i)
	}
	return clausesOver(nil, f, vars)
}

func clauseValues(f summary.Formula, c *Clause, value func(summary.Place) ir.Expr) []ir.Expr {
	values := make([]ir.Expr, len(f.Places))
	for _, v := range c.Vars() {
		values[v] = value(f.Places[v])
	}
	return values
}

// declaredCallee returns the function or the method of an interface that is called with its own parameters, or nil.
func (c callSite) declaredCallee() *types.Func {
	if call := c.instr.Common(); call.IsInvoke() {
		return call.Method.Origin()
	} else if fn, closure := memory.FunctionOf(call.Value); fn != nil && closure == nil {
		return memory.Declared(fn)
	}
	return nil
}

func postconditionInstance(post summary.Postcondition, values []ir.Expr) Instance {
	return relationInstance(post.Name, summary.Relation{Places: post.Places, Cases: post.Holds}, values)()
}

// isReturnWithDuty reports whether a postcondition is checked at an instruction.
func (l *lowerer) isReturnWithDuty(instr ssa.Instruction) bool {
	_, isReturn := instr.(*ssa.Return)
	return isReturn && l.Duties[l.source] != nil
}

// Mention makes known the package variable at which a place starts, which perhaps only a directive names.
func (p *Package) Mention(place summary.Place) {
	if v := p.global(place); v != nil {
		p.Memory.Mention(v)
	}
}

// variable returns the address of the package variable at which a place starts, or nil if this package cannot know its value.
func (l *lowerer) variable(p summary.Place) *memory.Node { return l.graph.Variable(l.global(p)) }

func (p *Package) global(place summary.Place) *ssa.Global {
	if place.Package == p.SSA.Pkg.Path() {
		return p.SSA.Var(place.Variable)
	} else if pkg := p.SSA.Prog.ImportedPackage(place.Package); pkg != nil {
		return pkg.Var(place.Variable)
	}
	return nil
}
