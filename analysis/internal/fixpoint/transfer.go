package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
	"github.com/polyan/polyan/domain/interval"
)

// transfer appends to out the states that cover all outcomes of a statement from s.
func (p *pass[S]) transfer(out []S, s S, stmt ir.Stmt) []S {
	if defs := ir.Defs(stmt); slices.ContainsFunc(defs, func(v ir.Var) bool { return p.fn.Vars[v].Quotient }) {
		// Liveness has dropped the old values of all variables but companions.
		s = p.domain.Forget(s, func(v ir.Var) bool { return slices.Contains(defs, v) })
	}
	switch stmt := stmt.(type) {
	case *ir.Define:
		if len(stmt.Cases) == 0 {
			return append(out, s)
		}
		return p.cases(out, s, stmt.Cases)
	case *ir.Assume:
		return p.cases(out, s, stmt.Cases)
	case *ir.Wrap:
		if p.learner == nil {
			return p.wrap(out, s, stmt)
		}
		for _, piece := range p.wrap(nil, s, stmt) {
			size := stmt.Type.Hi.Sub(stmt.Type.Lo).Plus(1)
			out = p.learn(out, piece, numeric.Facts{Congruences: []numeric.Congruence{{Expr: stmt.Dst.Expr().Sub(stmt.Src), Modulus: size}}})
		}
		return out
	case *ir.Arith:
		return p.arith(out, s, stmt)
	}
	return append(out, s)
}

func (p *pass[S]) cases(out []S, s S, cases []ir.Conj) []S {
	for _, c := range cases {
		out = p.guard(out, s, c)
	}
	return out
}

// guard appends the part of s that meets c. It splits on a disequality that a check may need.
func (p *pass[S]) guard(out []S, s S, c ir.Conj) []S {
	s, ok := p.domain.Assume(s, c)
	if !ok {
		return out
	}
	for _, k := range c {
		mayMatter := k.Relation == ir.NonZero && p.relational && p.feedsDisequality(k.Expr)
		if mayMatter && !p.domain.Entails(s, k, numeric.Usual) {
			return p.cases(out, s, []ir.Conj{{ir.Less(k.Expr, ir.Expr{})}, {ir.Less(ir.Expr{}, k.Expr)}})
		}
	}
	return append(out, s)
}

// wrap splits s by how many times the size of the type must be taken off.
//
// Soundness: the pieces cover the range of the source. In each, the result is the source less a
// constant; with too many pieces only the sign of that constant is kept.
func (p *pass[S]) wrap(out []S, s S, w *ir.Wrap) []S {
	r := p.domain.Bounds(s, w.Src, numeric.Glance)
	if !w.Type.Includes(r) {
		r = p.domain.Bounds(s, w.Src, numeric.Thorough)
	}
	if r.IsEmpty() {
		return out
	}
	fits := w.Type.Includes(r)
	if p.recording && !fits {
		p.mayWrap.Add(w.Dst)
	}
	width := w.Type.Hi.Sub(w.Type.Lo).BitLen()
	first, last := r.Lo.Sub(w.Type.Lo).Shr(width), r.Hi.Sub(w.Type.Lo).Shr(width)
	if first.Plus(maxPieces - 1).Less(last) {
		switch {
		case !p.relational || width < minOrderedWidth:
		case first.Sign() >= 0:
			return p.guard(out, s, ir.Conj{ir.LessEq(w.Dst.Expr(), w.Src)})
		case last.Sign() <= 0:
			return p.guard(out, s, ir.Conj{ir.LessEq(w.Src, w.Dst.Expr())})
		}
		return append(out, s)
	}
	for k := first; !last.Less(k); k = k.Plus(1) {
		offset := k.Mul(interval.Pow2(width)).Neg()
		value, values := w.Src.Add(ir.Expr{Const: offset}), r.Add(interval.Point(offset)).Meet(w.Type)
		piece, ok := s, true
		if !fits {
			piece, ok = p.assumeWithin(s, value, w.Type)
		}
		if ok && numeric.IsSmall(offset) {
			piece, ok = p.domain.Assign(piece, []ir.Move{{Dst: w.Dst, Src: value}})
		}
		if ok {
			piece, ok = p.domain.Clamp(piece, w.Dst.Expr(), values.Meet(p.domain.Bounds(piece, value, numeric.Glance)))
		}
		if ok {
			out = append(out, piece)
		}
	}
	return out
}

// assumeWithin narrows s to e being in r, keeping large constants out of relations.
func (p *pass[S]) assumeWithin(s S, e ir.Expr, r interval.Interval) (_ S, ok bool) {
	for _, c := range ir.Within(e, r) {
		if !numeric.IsSmall(c.Const) {
			continue
		} else if s, ok = p.domain.Assume(s, ir.Conj{c}); !ok {
			return s, false
		}
	}
	return p.domain.Clamp(s, e, r)
}

// feedsDisequality reports whether a goal of the form e != 0 depends on a variable of e.
func (p *pass[S]) feedsDisequality(e ir.Expr) bool {
	if p.nonZero == nil {
		p.nonZero = p.fn.NewVarSet()
		for _, b := range slices.Backward(p.order.Blocks) {
			for _, edge := range b.Succs {
				for _, m := range edge.Moves {
					p.markNonZero(m.Src, p.nonZero.Has(m.Dst))
				}
			}
			for _, stmt := range slices.Backward(b.Stmts) {
				switch stmt := stmt.(type) {
				case *ir.Check:
					for _, c := range stmt.Goal {
						p.markNonZero(c.Expr, c.Relation == ir.NonZero)
					}
				case *ir.Wrap:
					p.markNonZero(stmt.Src, p.nonZero.Has(stmt.Dst))
				}
			}
		}
	}
	return p.nonZero.HasAny(e)
}

func (p *pass[S]) markNonZero(e ir.Expr, needed bool) {
	for _, t := range e.Terms {
		if needed {
			p.nonZero.Add(t.Var)
		}
	}
}
