package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// transfer appends to out the states that cover all outcomes of a statement from s.
func (p *pass) transfer(out []state, s state, stmt ir.Stmt) []state {
	if defs := ir.Defs(stmt); slices.ContainsFunc(defs, func(v ir.Var) bool { return p.fn.Vars[v].Quotient }) {
		// Liveness has dropped the old values of all variables but companions.
		s = p.forget(s, func(v ir.Var) bool { return slices.Contains(defs, v) })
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
		return p.wrap(out, s, stmt)
	case *ir.Arith:
		return p.arith(out, s, stmt)
	}
	return append(out, s)
}

func (p *pass) cases(out []state, s state, cases []ir.Conj) []state {
	for _, c := range cases {
		out = p.guard(out, s, c)
	}
	return out
}

// guard appends the part of s that meets c. It splits on a disequality that a check may need.
func (p *pass) guard(out []state, s state, c ir.Conj) []state {
	s, ok := p.assume(s, c...)
	if !ok {
		return out
	}
	for _, k := range c {
		if k.Relation == ir.NonZero && p.relational && p.feedsDisequality(k.Expr) && !p.entails(s, k) {
			return p.cases(out, s, []ir.Conj{{ir.Less(k.Expr, ir.Expr{})}, {ir.Less(ir.Expr{}, k.Expr)}})
		}
	}
	return append(out, s)
}

// wrap splits s by how many times the size of the type must be taken off.
//
// Soundness: the pieces cover the range of the source. In each, the result is the source less a
// constant; with too many pieces only the sign of that constant is kept.
func (p *pass) wrap(out []state, s state, w *ir.Wrap) []state {
	r := s.box.eval(w.Src)
	if !w.Type.Includes(r) {
		r = p.bounds(s, w.Src, allBits)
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
		if ok && offset.BitLen() <= smallBits {
			piece, ok = p.assign(piece, ir.Move{Dst: w.Dst, Src: value})
		}
		if values = values.Meet(piece.box.get(w.Dst)).Meet(piece.box.eval(value)); ok && !values.IsEmpty() {
			piece.box = piece.box.with(w.Dst, values)
			out = append(out, piece)
		}
	}
	return out
}

// assumeWithin narrows s to e being in r, keeping large constants out of the polyhedron.
func (p *pass) assumeWithin(s state, e ir.Expr, r interval.Interval) (_ state, ok bool) {
	for _, c := range ir.Within(e, r) {
		if c.Const.BitLen() <= smallBits {
			s, ok = p.assume(s, c)
		} else {
			s.box, ok = s.box.assume(c)
		}
		if !ok {
			break
		}
	}
	return s, ok
}
