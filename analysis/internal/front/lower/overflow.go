package lower

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// checkOverflow checks that an operation on signed integers has its mathematical result.
func (l *lowerer) checkOverflow(v ssa.Value, op token.Token, x, y ssa.Value, at memory.Point) {
	s := l.Sites.At(v.Pos(), site.Overflow)
	if s == nil {
		return
	}
	r, g := l.commonRange(v.Type()), goal{optional: true}
	a, b := ir.Expr{}, l.observe(y, at)
	if x != nil {
		a = l.observe(x, at)
	}
	// A larger power of two may not be a value of the type, as the operand of a product must be.
	if count, ok := b.Const.Int64(); op == token.SHL && b.IsConst() && ok && 0 <= count && count < 64 && r.Has(interval.Pow2(int(count))) {
		op, b = token.MUL, ir.Expr{Const: interval.Pow2(int(count))}
	}
	if op == token.MUL && a.IsConst() {
		a, b = b, a
	}
	switch multiple, isLinear := a.Scale(b.Const); {
	case op == token.ADD:
		g.constraints = ir.Within(a.Add(b), r)
	case op == token.SUB:
		g.constraints = ir.Within(a.Sub(b), r)
	case op == token.MUL && b.IsConst() && isLinear:
		g.constraints = ir.Within(multiple, r)
	case op == token.QUO:
		// Only the least value divided by -1 wraps.
		least, minusOne := ir.LessEq(a, ir.Expr{Const: r.Lo}), ir.Equal(b, ir.Const(-1))
		g.constraints = isSet(l.flag(at, []ir.Conj{{least.Not()}, {minusOne.Not()}}, []ir.Conj{{least, minusOne}})).ifTrue
	default:
		g.constraints = ir.Conj{ir.False()}
		if _, oneSize := l.modulus(v.Type()); oneSize {
			g.fits = l.arith(choose(op == token.MUL, ir.Mul, ir.Shl), a, b, r, l.isWide(v.Type()), at).AppendVars(nil)
		}
	}
	if g.fits == nil {
		g.with = l.ingredients(v, 3)
	}
	l.check(s, g, at)
}

// ingredients returns the variables that v is computed from. That they fit their types may show that v does.
func (l *lowerer) ingredients(v ssa.Value, depth int) (vars []ir.Var) {
	if op, ok := l.graph.Of(v).Value.(*ssa.BinOp); ok && depth > 0 {
		return append(l.ingredients(op.X, depth-1), l.ingredients(op.Y, depth-1)...)
	}
	return l.congruent(v).AppendVars(nil)
}

// commonRange returns the values that every integer type which t can be has room for.
func (p *Package) commonRange(t types.Type) interval.Interval {
	r := p.slotRange(t, number)
	for _, term := range gotype.Terms(t) {
		if gotype.Integer(term) {
			r = r.Meet(p.basicRange(term))
		}
	}
	return r
}
