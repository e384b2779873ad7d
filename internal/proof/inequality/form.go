package inequality

import (
	"math/big"
	"slices"

	"github.com/polyan/polyan/internal/proof/inequality/internal/interval"
)

func integer(n int64) *big.Rat { return big.NewRat(n, 1) }

func constant(k *big.Rat) Form { return Form{Const: k} }

func atom(node int) Form { return Form{new(big.Rat), []Term{{integer(1), node}}} }

// FormOf returns the form whose value is that of a node.
func (p *Problem) FormOf(node int) Form {
	if n := p.Nodes[node]; n.Op == Sum {
		return n.Form
	}
	return atom(node)
}

// Coefficient returns that of a node in f, which may be 0.
func (f Form) Coefficient(node int) *big.Rat {
	if i := slices.IndexFunc(f.Terms, func(t Term) bool { return t.Node == node }); i >= 0 {
		return f.Terms[i].Coeff
	}
	return new(big.Rat)
}

func (f Form) isConstant() bool { return len(f.Terms) == 0 }

// plus returns f + k*g.
func (f Form) plus(k *big.Rat, g Form) Form {
	if k.Sign() == 0 {
		return f
	}
	times := func(x *big.Rat) *big.Rat { return new(big.Rat).Mul(k, x) }
	sum := Form{new(big.Rat).Add(f.Const, times(g.Const)), make([]Term, 0, len(f.Terms)+len(g.Terms))}
	rest := f.Terms
	for _, t := range g.Terms {
		for len(rest) > 0 && rest[0].Node < t.Node {
			sum.Terms, rest = append(sum.Terms, rest[0]), rest[1:]
		}
		coeff := times(t.Coeff)
		if len(rest) > 0 && rest[0].Node == t.Node {
			coeff, rest = coeff.Add(coeff, rest[0].Coeff), rest[1:]
		}
		if coeff.Sign() != 0 {
			sum.Terms = append(sum.Terms, Term{coeff, t.Node})
		}
	}
	sum.Terms = append(sum.Terms, rest...)
	return sum
}

func (f Form) scale(k *big.Rat) Form { return constant(new(big.Rat)).plus(k, f) }
func (f Form) neg() Form             { return f.scale(integer(-1)) }
func (f Form) minus(g Form) Form     { return f.plus(integer(-1), g) }

// Less returns f - k*g.
func (f Form) Less(k *big.Rat, g Form) Form { return f.plus(new(big.Rat).Neg(k), g) }

// inTermsOf returns the k and c for which f = k*g + c, if there are any and g is not constant.
func (f Form) inTermsOf(g Form) (k, c *big.Rat, ok bool) {
	if g.isConstant() || !slices.EqualFunc(f.Terms, g.Terms, func(a, b Term) bool { return a.Node == b.Node }) {
		return nil, nil, false
	}
	k = new(big.Rat).Quo(f.Terms[0].Coeff, g.Terms[0].Coeff)
	rest := f.minus(g.scale(k))
	return k, rest.Const, rest.isConstant()
}

// A roundedForm is a form with its numbers enclosed.
type roundedForm struct {
	constant interval.Interval
	coeffs   []interval.Interval
	nodes    []int
}

func (f Form) rounded() roundedForm {
	r := roundedForm{interval.Around(f.Const), make([]interval.Interval, len(f.Terms)), make([]int, len(f.Terms))}
	for i, t := range f.Terms {
		r.coeffs[i], r.nodes[i] = interval.Around(t.Coeff), t.Node
	}
	return r
}
