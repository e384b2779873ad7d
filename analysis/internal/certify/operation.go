package certify

import (
	"fmt"
	"slices"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

// This file states the facts of each operation, in the order and with the letters of the checker's own table.

func (p *program) addWrap(w *ir.Wrap) {
	offerFit := p.addLet(w.Dst, w.Type, "copy "+p.text(affine(w.Src)), affine(w.Src))
	if slices.ContainsFunc(p.passes, func(pass fixpoint.Evidence) bool { return pass.Fits(w.Dst) }) {
		offerFit()
	}
}

// addLet adds the line that sets v to e, wrapped into a type. Its result offers the lemmas that this does not change e.
func (p *program) addLet(v ir.Var, typ interval.Interval, operation string, e exact.Affine, facts ...*formula) (offerFit func()) {
	k, size := p.columns.add(p.names[v]+"_k"), typ.Hi.Sub(typ.Lo).Plus(1).Exact()
	p.wrapCounts[v], p.isWrapCount[k] = k, true
	z := variable(exact.Var(v))
	wrapped := equal(z, e.Sub(variable(k).Scale(size.Rat())))
	p.add("let", fmt.Sprint(p.names[v], " ", typ, " ", operation), append([]*formula{formulaOf(ir.Within(v.Expr(), typ)), wrapped}, facts...)...)
	return func() {
		for i, side := range equal(small(0), variable(k)).parts {
			lemma, unwrapped := p.offer("lemma", side), equal(z, e).parts[i]
			unwrapped.products = []product{{one(), wrapped.parts[i : i+1]}, {size.Rat(), lemma.facts}}
			p.index(lemma, unwrapped)
			for _, part := range wrapped.parts {
				part.replacedBy = append(part.replacedBy, lemma)
			}
		}
	}
}

func (p *program) addArith(s *ir.Arith) {
	x, y, zero := affine(s.X), affine(s.Y), small(0)
	a, b := variable(p.columns.add(p.names[s.Dst]+"_a")), variable(p.columns.add(p.names[s.Dst]+"_b"))
	var multiplied *factors
	times := func(f, g exact.Affine) exact.Affine {
		multiplied = &factors{f, g}
		result, _ := p.multiply(f, g, true)
		return result
	}
	var e exact.Affine
	var facts []*formula
	switch s.Op {
	case ir.Mul:
		e = times(x, y)
	case ir.Quo, ir.Rem:
		if e = a; s.Op == ir.Rem {
			e = b
		}
		facts = divisionFacts(x, y, a, b, times(a, y))
	case ir.Shl:
		e, facts = times(x, a), []*formula{less(zero, a)}
	case ir.Shr:
		low := times(b, a)
		e, facts = b, []*formula{less(zero, a), lessEq(low, x), less(x, low.Add(a)),
			either(all(natural(x), natural(b), lessEq(b, x)), all(less(x, zero), less(b, zero), lessEq(x, b)))}
	default:
		e = map[ir.Op]exact.Affine{ir.And: a, ir.Or: x.Add(y).Sub(a), ir.Xor: x.Add(y).Sub(a).Sub(a)}[s.Op]
		facts = []*formula{either(
			all(natural(x), natural(y), natural(a), lessEq(a, x), lessEq(a, y)),
			all(natural(x), less(y, zero), natural(a), lessEq(a, x), less(x.Add(y), a)),
			all(less(x, zero), natural(y), natural(a), lessEq(a, y), less(x.Add(y), a)),
			all(less(x, zero), less(y, zero), lessEq(a, x), lessEq(a, y), less(x.Add(y), a)))}
	}
	for _, f := range facts {
		f.serves = multiplied
	}
	fits := p.offerOperands(s, multiplied)
	name := [...]string{ir.Mul: "mul", ir.Quo: "quo", ir.Rem: "rem", ir.And: "and", ir.Or: "or", ir.Xor: "xor", ir.Shl: "shl", ir.Shr: "shr"}[s.Op]
	offerFit := p.addLet(s.Dst, s.Type, name+" "+p.text(x)+", "+p.text(y), e, facts...)
	for _, n := range p.widths(s) {
		count, power := small(int64(n)), number(interval.Pow2(n).Exact())
		facts = []*formula{either(less(y, count), lessEq(power, a)), either(less(count, y), lessEq(a, power))}
		if multiplied == nil {
			facts = []*formula{either(less(x, power.Neg()), lessEq(power, x), less(y, power.Neg()), lessEq(power, y),
				all(lessEq(power.Neg(), e), less(e, power)))}
		}
		for _, f := range facts {
			f.serves = multiplied
		}
		p.add("width", fmt.Sprint(p.names[s.Dst], " ", n), facts...).optional = true
	}
	if s.Exact {
		unwrapped := ir.Conj{ir.Equal(ir.Var(p.wrapCounts[s.Dst]).Expr(), ir.Expr{})}
		p.add("assume", quote("a product of a type invariant does not wrap")+" "+p.casesText(unwrapped), formulaOf(unwrapped))
	}
	if fits || s.Exact {
		offerFit()
	}
}

// divisionFacts says that a is the quotient and b the remainder of x by y, given the product of a and y.
func divisionFacts(x, y, a, b, product exact.Affine) []*formula {
	zero := small(0)
	return []*formula{equal(x, product.Add(b)), either(equal(y, zero),
		all(natural(x), less(zero, y), natural(b), less(b, y), natural(a), lessEq(b.Add(a), x)),
		all(natural(x), less(y, zero), natural(b), less(b, y.Neg()), lessEq(a, zero), lessEq(b.Sub(a), x)),
		all(less(x, zero), less(zero, y), lessEq(b, zero), less(y.Neg(), b), lessEq(a, zero), lessEq(x, b.Add(a))),
		all(less(x, zero), less(y, zero), lessEq(b, zero), less(y, b), natural(a), lessEq(x, b.Sub(a))))}
}

// offerOperands offers the ranges of the operands as lemmas, and reports whether some pass found that s never wraps.
func (p *program) offerOperands(s *ir.Arith, multiplied *factors) (fits bool) {
	for _, paths := range p.operands[s.Dst] {
		if len(paths) == 0 {
			continue
		}
		fits = fits || !slices.ContainsFunc(paths, func(o fixpoint.Operands) bool { return !o.Fit(s) })
		var cases []ir.Conj
		for _, o := range paths {
			cases = append(cases, append(ir.Within(s.X, o.X), ir.Within(s.Y, o.Y)...))
		}
		if choice := p.offerCases("lemma", cases); choice != nil {
			choice.serves = multiplied
		}
	}
	return fits
}

// widths lists the powers of two by which the analysis may have bounded a shift or a bitwise operation.
func (p *program) widths(s *ir.Arith) (widths []int) {
	const greatest = 126
	for _, o := range slices.Concat(p.operands[s.Dst]...) {
		switch s.Op {
		case ir.Shl, ir.Shr:
			for _, count := range []interval.Int{o.Y.Lo, o.Y.Hi} {
				if n, ok := count.Int64(); ok && 0 <= n && n <= greatest {
					widths = append(widths, int(n))
				} else if count == o.Y.Lo && count.Sign() > 0 {
					widths = append(widths, greatest)
				}
			}
		case ir.And, ir.Or, ir.Xor:
			both := o.X.Join(o.Y).Join(interval.Of(-1, 0))
			widths = append(widths, both.Hi.BitLen(), both.Lo.Plus(1).BitLen())
		}
	}
	slices.Sort(widths)
	return slices.Compact(widths)
}
