package bound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strings"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// An Expr is a real function of some variables. It is immutable, and may occur in others many times.
// Its operations are those of the reals: they do not round, and nothing is NaN or infinite.
type Expr struct {
	format   string // of its text, with a verb for each operand; empty for a variable or a constant
	operands []*Expr
	lo, hi   float64
}

// Variable returns a new variable that ranges from lo to hi, which must be finite.
func Variable(lo, hi float64) *Expr { return &Expr{lo: lo, hi: hi} }

// Constant returns exactly the finite number x.
func Constant(x float64) *Expr { return Variable(x, x) }

func operation(format string, operands ...*Expr) *Expr {
	return &Expr{format: format, operands: operands}
}

// Add returns x + y.
func (x *Expr) Add(y *Expr) *Expr { return operation("%s + %s", x, y) }

// Sub returns x - y.
func (x *Expr) Sub(y *Expr) *Expr { return operation("%s - %s", x, y) }

// Mul returns x * y.
func (x *Expr) Mul(y *Expr) *Expr { return operation("%s * %s", x, y) }

// Div returns x / y.
func (x *Expr) Div(y *Expr) *Expr { return operation("%s / %s", x, y) }

// Pow returns x to the power y. Unless y is a constant multiple of 1/2, x must be positive.
func (x *Expr) Pow(y *Expr) *Expr { return operation("%s ^ %s", x, y) }

// Min returns the lesser of x and y.
func (x *Expr) Min(y *Expr) *Expr { return operation("min(%s, %s)", x, y) }

// Max returns the greater of x and y.
func (x *Expr) Max(y *Expr) *Expr { return operation("max(%s, %s)", x, y) }

// Neg returns -x.
func (x *Expr) Neg() *Expr { return operation("-%s", x) }

// Abs returns the absolute value of x.
func (x *Expr) Abs() *Expr { return operation("abs(%s)", x) }

// Sqrt returns the square root of x.
func (x *Expr) Sqrt() *Expr { return operation("sqrt(%s)", x) }

// Exp returns e to the power x.
func (x *Expr) Exp() *Expr { return operation("exp(%s)", x) }

// Log returns the natural logarithm of x.
func (x *Expr) Log() *Expr { return operation("log(%s)", x) }

// Sin returns the sine of x.
func (x *Expr) Sin() *Expr { return operation("sin(%s)", x) }

// Cos returns the cosine of x.
func (x *Expr) Cos() *Expr { return operation("cos(%s)", x) }

// Atan returns the arc tangent of x.
func (x *Expr) Atan() *Expr { return operation("atan(%s)", x) }

// declare writes the statements that define x, unless it has a name already, and returns that.
func (x *Expr) declare(source *strings.Builder, names map[*Expr]string) string {
	if name, ok := names[x]; ok {
		return name
	}
	text := x.format
	for _, operand := range x.operands {
		text = strings.Replace(text, "%s", operand.declare(source, names), 1)
	}
	exactly := func(x float64) string {
		if math.IsNaN(x) || math.IsInf(x, 0) {
			return fmt.Sprint(x)
		}
		return new(big.Rat).SetFloat64(x).RatString()
	}
	names[x] = fmt.Sprint("e", len(names))
	if text == "" && x.lo != x.hi {
		fmt.Fprintf(source, "var %s in [%s, %s]\n", names[x], exactly(x.lo), exactly(x.hi))
	} else {
		fmt.Fprintf(source, "let %s = %s\n", names[x], cmp.Or(text, exactly(x.lo)))
	}
	return names[x]
}

// ErrUndefined says that a divisor may be zero, or an argument outside the domain of its function.
var ErrUndefined = errors.New("the expression may be undefined")

// Range returns numbers between which all values of x lie; either may be infinite. It tries interval arithmetic,
// then Bernstein coefficients, and then splits the box for about maxSteps steps, or until the ends are
// right to some six digits. With 0 steps it does not split.
//
// It fails with [ErrUndefined], with the error of its context, or if x is past the limits of a problem for [Prove].
func Range(ctx context.Context, x *Expr, maxSteps int) (lo, hi float64, err error) {
	var source strings.Builder
	name := x.declare(&source, map[*Expr]string{})
	fmt.Fprintf(&source, "prove 0 <= %s <= 0\n", name)
	p, err := inequality.ParseVersion(source.String(), 1) // in which no power has cases
	if syntax, ok := errors.AsType[*inequality.SyntaxError](err); ok {
		return 0, 0, errors.New("the expression cannot be bounded: " + syntax.Message)
	}
	s := &session{ctx: ctx, problem: p, Options: Options{Method: Bernstein, MaxSteps: maxSteps}}
	var leasts []float64
	for number, g := range p.Goals {
		if g.Operation == "" {
			least, _ := minimize(ctx, newExaminer(p.Cell(number)), p.Cell(number), newHunter(p, g.Fact, nil), 1e-6, (maxSteps-s.Steps)/2)
			leasts = append(leasts, least)
		} else if proof, _ := s.goal(number); proof == nil {
			return 0, 0, cmp.Or(ctx.Err(), ErrUndefined)
		}
	}
	return leasts[0], 0 - leasts[1], ctx.Err()
}
