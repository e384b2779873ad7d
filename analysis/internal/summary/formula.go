package summary

import (
	"go/ast"
	"go/constant"
	"go/parser"
	"go/token"
	"go/types"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A SyntaxError says which part of a condition is not understood.
type SyntaxError struct {
	Pos     token.Pos
	Message string
}

func (e *SyntaxError) Error() string { return e.Message }

// maxCases limits the alternatives of a condition, and of its negation.
const maxCases = 16

// A compiler turns a condition in Go syntax into a formula. Sums are those of mathematics, and do not wrap.
type compiler struct {
	Formula
	place     func(ast.Expr) (Place, bool) // of a variable or field
	constant  func(ast.Expr) constant.Value
	notNumber func(ast.Expr) bool
	isBuiltin func(ast.Expr) bool
	chosen    map[*ast.CallExpr]ast.Expr // the argument that a min or max stands for
	negate    bool                       // whether Broken is needed
	err       *SyntaxError
}

func (c *compiler) compile(e ast.Expr) (Formula, *SyntaxError) {
	if c.Holds = c.cases(e, true); c.negate {
		c.Broken = c.cases(e, false)
	}
	return c.Formula, c.err
}

// ParseFormula reads a condition over names that stand for places, with no types to check them against.
// It fills in Broken if negate is set.
func ParseFormula(text string, places map[string]Place, negate bool) (Formula, error) {
	e, err := parser.ParseExpr(text)
	if err != nil {
		return Formula{}, err
	}
	c := compiler{
		negate:    negate,
		notNumber: func(ast.Expr) bool { return false },
		isBuiltin: func(ast.Expr) bool { return true },
		place:     func(e ast.Expr) (Place, bool) { p, ok := places[types.ExprString(e)]; return p, ok },
		constant:  literalValue,
	}
	f, problem := c.compile(e)
	if problem != nil {
		return Formula{}, problem
	}
	return f, nil
}

func literalValue(e ast.Expr) constant.Value {
	if literal, ok := e.(*ast.BasicLit); ok {
		return constant.MakeFromLiteral(literal.Value, literal.Kind, 0)
	} else if id, ok := e.(*ast.Ident); ok && (id.Name == "true" || id.Name == "false") {
		return constant.MakeBool(id.Name == "true")
	}
	return nil
}

func (c *compiler) fail(e ast.Expr, problem string) {
	if c.err == nil {
		c.err = &SyntaxError{e.Pos(), types.ExprString(e) + " " + problem}
	}
}

// cases returns the alternatives in which e has the given value.
func (c *compiler) cases(e ast.Expr, value bool) (cases []ir.Conj) {
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.NOT {
			return c.cases(e.X, !value)
		}
	case *ast.BinaryExpr:
		switch {
		case e.Op != token.LAND && e.Op != token.LOR:
			cases = c.comparisonCases(e, value)
		case (e.Op == token.LAND) == value:
			cases = Both(c.cases(e.X, value), c.cases(e.Y, value))
		default:
			cases = slices.Concat(c.cases(e.X, value), c.cases(e.Y, value))
		}
		if len(cases) > maxCases {
			c.fail(e, "has too many alternatives")
			return nil
		}
		return cases
	}
	return single(ir.Less(ir.Expr{}, c.number(e)), value)
}

// Both returns the cases in which one of each list holds.
func Both(left, right []ir.Conj) (cases []ir.Conj) {
	for _, x := range left {
		for _, y := range right {
			cases = append(cases, slices.Concat(x, y))
		}
	}
	return cases
}

// comparisonCases has a case for each argument that a min or max in the comparison may choose.
func (c *compiler) comparisonCases(e *ast.BinaryExpr, value bool) (cases []ir.Conj) {
	var extreme *ast.CallExpr // an innermost one
	for n := range ast.Preorder(e) {
		if call, ok := n.(*ast.CallExpr); ok && c.chosen[call] == nil && (c.calls(call, "min") || c.calls(call, "max")) {
			extreme = call
		}
	}
	if extreme == nil {
		return single(c.comparison(e), value)
	}
	if c.chosen == nil {
		c.chosen = map[*ast.CallExpr]ast.Expr{}
	}
	defer delete(c.chosen, extreme)
	for _, arg := range extreme.Args {
		var wins ir.Conj
		for _, other := range extreme.Args {
			if other != arg && c.calls(extreme, "min") {
				wins = append(wins, ir.LessEq(c.number(arg), c.number(other)))
			} else if other != arg {
				wins = append(wins, ir.LessEq(c.number(other), c.number(arg)))
			}
		}
		c.chosen[extreme] = arg
		if cases = append(cases, Both([]ir.Conj{wins}, c.comparisonCases(e, value))...); len(cases) > maxCases {
			break
		}
	}
	return cases
}

func (c *compiler) calls(call *ast.CallExpr, builtin string) bool {
	id, ok := call.Fun.(*ast.Ident)
	return ok && id.Name == builtin && c.isBuiltin(id)
}

func single(k ir.Constraint, value bool) []ir.Conj {
	if !value {
		k = k.Not()
	}
	return []ir.Conj{{k}}
}

func isNil(e ast.Expr) bool {
	id, ok := ast.Unparen(e).(*ast.Ident)
	return ok && id.Name == "nil"
}

func (c *compiler) comparison(e *ast.BinaryExpr) ir.Constraint {
	x, y := e.X, e.Y
	if e.Op == token.EQL || e.Op == token.NEQ {
		if isNil(x) || c.constant(x) != nil {
			x, y = y, x
		}
		var equal ir.Constraint
		switch k := c.constant(y); {
		case isNil(y):
			equal = ir.LessEq(c.measure(x, NonNil), ir.Expr{})
		case k != nil && k.Kind() == constant.String && constant.StringVal(k) == "":
			equal = ir.LessEq(c.measure(x, Length), ir.Expr{})
		default:
			equal = ir.Equal(c.number(x), c.number(y))
		}
		if e.Op == token.NEQ {
			return equal.Not()
		}
		return equal
	}
	if e.Op == token.GTR || e.Op == token.GEQ {
		x, y = y, x
	}
	if e.Op == token.LSS || e.Op == token.GTR {
		return ir.Less(c.number(x), c.number(y))
	}
	return ir.LessEq(c.number(x), c.number(y))
}

func (c *compiler) variable(p Place) ir.Expr {
	if !slices.Contains(c.Places, p) {
		c.Places = append(c.Places, p)
	}
	return ir.Var(slices.Index(c.Places, p)).Expr()
}

func (c *compiler) measure(e ast.Expr, m Measure) ir.Expr {
	p, ok := c.place(ast.Unparen(e))
	if !ok {
		c.fail(e, "is not a variable that the condition may use, or a field of one")
	}
	p.Measure = m
	return c.variable(p)
}

func (c *compiler) number(e ast.Expr) (value ir.Expr) {
	defer func() {
		if !value.WithinLimits() {
			c.fail(e, "is too large")
			value = ir.Expr{}
		}
	}()
	if k := c.constant(e); k != nil {
		return c.literal(e, k)
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		if e.Op == token.SUB {
			return c.number(e.X).Neg()
		}
	case *ast.BinaryExpr:
		return c.binary(e)
	case *ast.CallExpr:
		switch {
		case c.calls(e, "len"):
			return c.measure(e.Args[0], Length)
		case c.calls(e, "cap"):
			return c.measure(e.Args[0], Length).Add(c.measure(e.Args[0], Spare))
		case c.chosen[e] != nil:
			return c.number(c.chosen[e])
		}
		if _, ok := c.place(e); !ok {
			c.fail(e, "is a call, but not of len, cap, min or max, or a conversion that can change a value")
		}
	}
	if c.notNumber(e) {
		c.fail(e, "is not an integer or a boolean")
	}
	return c.measure(e, Number)
}

func (c *compiler) literal(e ast.Expr, k constant.Value) ir.Expr {
	if k.Kind() == constant.Bool {
		if constant.BoolVal(k) {
			return ir.Const(1)
		}
		return ir.Expr{}
	}
	if k = constant.ToInt(k); k.Kind() == constant.Int {
		if n, ok := constant.Int64Val(k); ok {
			return ir.Const(n)
		} else if n, ok := constant.Uint64Val(k); ok {
			return ir.Expr{Const: interval.FromUint64(n)}
		}
	}
	c.fail(e, "is not an integer of 64 bits")
	return ir.Expr{}
}

func (c *compiler) binary(e *ast.BinaryExpr) ir.Expr {
	x, y := c.number(e.X), c.number(e.Y)
	switch {
	case e.Op == token.ADD:
		return x.Add(y)
	case e.Op == token.SUB:
		return x.Sub(y)
	case e.Op == token.MUL && (x.IsConst() || y.IsConst()):
		if x.IsConst() {
			x, y = y, x
		}
		product, ok := x.Scale(y.Const)
		if !ok {
			c.fail(e, "is too large")
		}
		return product
	}
	op, ok := map[token.Token]ir.Op{token.MUL: ir.Mul, token.QUO: ir.Quo, token.REM: ir.Rem}[e.Op]
	if !ok || op != ir.Mul && !y.IsConst() {
		c.fail(e, "is not a sum, a product, or a quotient or remainder by a constant")
		return ir.Expr{}
	}
	i := slices.IndexFunc(c.Operations, func(a ir.Arith) bool { return a.Op == op && a.X.Equal(x) && a.Y.Equal(y) })
	if i < 0 {
		i = len(c.Operations)
		c.Operations = append(c.Operations, ir.Arith{Dst: c.variable(Place{Root: Computed, Index: i}).Terms[0].Var, Op: op, X: x, Y: y})
	}
	return c.Operations[i].Dst.Expr()
}
