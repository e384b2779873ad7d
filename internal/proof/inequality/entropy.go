package inequality

import "github.com/polyan/polyan/internal/proof/inequality/internal/interval"

// entropy encloses the product of two nodes, if the second is the logarithm of a factor of the first that comes near 0.
//
// Soundness: log(s) <= s - 1 for all s > 0. That gives u*log(u) <= u*(u-1), and for s = 1/sqrt(u) also u*log(u) >= -2*sqrt(u).
func (e *Enclosure) entropy(factor, logarithm int) interval.Interval {
	p := e.cell.problem
	if p.Version < 2 || p.Nodes[logarithm].Op != Log {
		return interval.Whole()
	}
	operand := p.Nodes[logarithm].Args[0]
	u := e.rangeAt(operand)
	if u.Lo > 0 {
		return interval.Whole()
	}
	bounds := interval.Interval{Lo: interval.Point(-2).Mul(u.Sqrt()).Lo, Hi: u.Mul(u.Sub(interval.Point(1))).Hi}
	k, offset, isLinear := p.FormOf(factor).inTermsOf(p.FormOf(operand))
	switch n := &p.Nodes[factor]; {
	case isLinear && offset.Sign() == 0:
		return interval.Around(k).Mul(bounds)
	case n.Op == Pow && n.Args[0] == operand:
		return u.Pow(n.N - 1).Mul(bounds)
	case n.Op == Mul && n.Args[0] == operand:
		return e.rangeAt(n.Args[1]).Mul(bounds)
	case n.Op == Mul && n.Args[1] == operand:
		return e.rangeAt(n.Args[0]).Mul(bounds)
	}
	return interval.Whole()
}
