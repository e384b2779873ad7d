package linearize_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strconv"
	"strings"

	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/exact"
)

// names reads comparisons of integer polynomials in Go's syntax, and numbers the variables as it meets them.
type names []string

func (n *names) poly(e ast.Expr) exact.Polynomial {
	switch e := e.(type) {
	case *ast.ParenExpr:
		return n.poly(e.X)
	case *ast.UnaryExpr:
		return n.poly(e.X).Neg()
	case *ast.BasicLit:
		k, _ := strconv.ParseInt(e.Value, 0, 64)
		return exact.NewRat(k, 1).Polynomial()
	case *ast.Ident:
		if !slices.Contains(*n, e.Name) {
			*n = append(*n, e.Name)
		}
		return exact.Var(slices.Index(*n, e.Name)).Polynomial()
	}
	b := e.(*ast.BinaryExpr)
	x, y, one := n.poly(b.X), n.poly(b.Y), exact.NewRat(1, 1).Polynomial()
	return map[token.Token]exact.Polynomial{
		token.ADD: x.Add(y), token.SUB: x.Sub(y), token.MUL: x.Mul(y), token.EQL: x.Sub(y),
		token.GEQ: x.Sub(y), token.LEQ: y.Sub(x), token.GTR: x.Sub(y).Sub(one), token.LSS: y.Sub(x).Sub(one),
	}[b.Op]
}

func (n *names) hypothesis(text string) linearize.Hypothesis {
	e, err := parser.ParseExpr(text)
	if err != nil {
		panic(err)
	}
	return linearize.Hypothesis{Poly: n.poly(e), Equality: strings.Contains(text, "==")}
}

// goal reads "FACT, FACT => CLAIM".
func (n *names) goal(text string) (g linearize.Goal) {
	facts, claim, _ := strings.Cut(text, "=>")
	for fact := range strings.FieldsFuncSeq(strings.TrimSpace(facts), func(r rune) bool { return r == ',' }) {
		h := n.hypothesis(fact)
		if form, ok := h.Poly.Affine(); ok {
			g.Constraints = append(g.Constraints, exact.Constraint{Form: form, Equality: h.Equality})
		} else {
			g.Hypotheses = append(g.Hypotheses, h)
		}
	}
	g.Claim = n.hypothesis(claim).Poly
	return g
}
