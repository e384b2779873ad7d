package bound

import (
	"math"
	"math/big"
	"sync"

	"github.com/polyan/polyan/domain/bound/internal/decimal"
	"github.com/polyan/polyan/internal/proof/inequality"
)

type roundedTerm struct {
	coeff float64
	node  int
}

// A roundedForm is a form in floating point.
type roundedForm struct {
	constant float64
	terms    []roundedTerm
}

func round(f inequality.Form) roundedForm {
	r := roundedForm{constant: decimal.Float(f.Const)}
	for _, t := range f.Terms {
		r.terms = append(r.terms, roundedTerm{decimal.Float(t.Coeff), t.Node})
	}
	return r
}

// at returns the form for the given values of the nodes, and the size of what was added up for it.
func (f roundedForm) at(values []float64) (sum, size float64) {
	sum, size = f.constant, math.Abs(f.constant)
	for _, t := range f.terms {
		sum, size = sum+t.coeff*values[t.node], size+math.Abs(t.coeff*values[t.node])
	}
	return sum, size
}

// An evaluator computes some nodes of a problem approximately. An undefined value is NaN or infinite.
type evaluator struct {
	problem *inequality.Problem
	nodes   []int
	sums    map[int]roundedForm
	buffers *sync.Pool // of values for all nodes of the problem, of which it may need few
}

// newEvaluator returns one for the nodes that the facts depend on.
func newEvaluator(p *inequality.Problem, facts ...inequality.Fact) evaluator {
	e := evaluator{problem: p, sums: map[int]roundedForm{}, buffers: &sync.Pool{}}
	e.buffers.New = func() any { return new(make([]float64, len(p.Nodes))) }
	seen := make([]bool, len(p.Nodes))
	var visit func(node int)
	visitTerms := func(f inequality.Form) {
		for _, t := range f.Terms {
			visit(t.Node)
		}
	}
	visit = func(node int) {
		if n := p.Nodes[node]; !seen[node] {
			seen[node] = true
			for _, arg := range n.Args {
				visit(arg)
			}
			if visitTerms(n.Form); n.Op == inequality.Sum {
				e.sums[node] = round(n.Form)
			}
			e.nodes = append(e.nodes, node)
		}
	}
	for _, f := range facts {
		visitTerms(f.Form)
	}
	return e
}

func (e evaluator) variables() (vars []int) {
	for _, node := range e.nodes {
		if n := e.problem.Nodes[node]; n.Op == inequality.Var {
			vars = append(vars, n.N)
		}
	}
	return vars
}

// at returns the value of each node at a point.
func (e evaluator) at(point []float64) []float64 {
	return e.into(make([]float64, len(e.problem.Nodes)), point)
}

// into is like at, and leaves the values of other nodes as they are.
func (e evaluator) into(values, point []float64) []float64 {
	for _, node := range e.nodes {
		switch n := &e.problem.Nodes[node]; n.Op {
		case inequality.Var:
			values[node] = point[n.N]
		case inequality.Pi:
			values[node] = math.Pi
		case inequality.Sum:
			values[node], _ = e.sums[node].at(values)
		default:
			values[node] = apply(n, values[n.Args[0]], values[n.Args[min(1, len(n.Args)-1)]])
		}
	}
	return values
}

func apply(n *inequality.Node, x, y float64) float64 {
	switch n.Op {
	case inequality.Mul:
		return x * y
	case inequality.Div:
		return x / y
	case inequality.Pow:
		return math.Pow(x, float64(n.N))
	case inequality.Max, inequality.Abs:
		return max(x, y)
	case inequality.Sqrt:
		return math.Sqrt(max(x, 0)) // it has been shown to be defined, so only rounding can make x negative
	case inequality.Exp:
		return math.Exp(x)
	case inequality.Log:
		return math.Log(x)
	case inequality.Sin:
		return math.Sin(x)
	case inequality.Cos:
		return math.Cos(x)
	case inequality.Atan:
		return math.Atan(x)
	}
	return math.NaN()
}

// maxExactBits stops exact evaluation before nested powers make it slow.
const maxExactBits = 1 << 14

// exactly returns the value of a form at a point, or nil unless it is reached through rationals of a modest size.
func (e evaluator) exactly(f inequality.Form, point []*big.Rat) *big.Rat {
	values := make([]*big.Rat, len(e.problem.Nodes))
	sum := func(f inequality.Form) *big.Rat {
		total := new(big.Rat).Set(f.Const)
		for _, t := range f.Terms {
			if values[t.Node] == nil {
				return nil
			}
			total.Add(total, new(big.Rat).Mul(t.Coeff, values[t.Node]))
		}
		return total
	}
	for _, node := range e.nodes {
		var value *big.Rat
		switch n := &e.problem.Nodes[node]; {
		case n.Op == inequality.Var:
			value = point[n.N]
		case n.Op == inequality.Sum:
			value = sum(n.Form)
		case n.Op != inequality.Pi:
			value = applyExactly(n, values[n.Args[0]], values[n.Args[min(1, len(n.Args)-1)]])
		}
		if value != nil && value.Num().BitLen()+value.Denom().BitLen() <= maxExactBits {
			values[node] = value
		}
	}
	return sum(f)
}

func applyExactly(n *inequality.Node, x, y *big.Rat) *big.Rat {
	switch {
	case x == nil || y == nil:
	case n.Op == inequality.Mul:
		return new(big.Rat).Mul(x, y)
	case n.Op == inequality.Div && y.Sign() != 0:
		return new(big.Rat).Quo(x, y)
	case n.Op == inequality.Pow && n.N*(x.Num().BitLen()+x.Denom().BitLen()) <= maxExactBits:
		exponent := big.NewInt(int64(n.N))
		return new(big.Rat).SetFrac(new(big.Int).Exp(x.Num(), exponent, nil), new(big.Int).Exp(x.Denom(), exponent, nil))
	case n.Op == inequality.Max || n.Op == inequality.Abs:
		if x.Cmp(y) < 0 {
			return y
		}
		return x
	case n.Op == inequality.Sqrt && x.Sign() >= 0:
		root := new(big.Rat).SetFrac(new(big.Int).Sqrt(x.Num()), new(big.Int).Sqrt(x.Denom()))
		if new(big.Rat).Mul(root, root).Cmp(x) == 0 {
			return root
		}
	}
	return nil
}
