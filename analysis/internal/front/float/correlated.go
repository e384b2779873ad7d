package float

import (
	"context"
	"go/token"
	"go/types"
	"math"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/domain/bound"
)

// Limits on an expression whose operands are treated as related.
const (
	maxOperations = 24
	maxBoxes      = 50
)

// An ideal is an expression as it would be without rounding, and how far from it the true value can be.
type ideal struct {
	*bound.Expr
	size  float64 // is at least the magnitude of both
	error float64
}

type idealBuilder struct {
	*Evaluator
	at         *ssa.BasicBlock
	leaves     map[ssa.Value]ideal
	operations int
	repeats    bool
	failed     bool
}

// correlated bounds an expression in which a variable occurs twice, such as t*(1-t), as a real function.
func (e *Evaluator) correlated(v *ssa.BinOp, at *ssa.BasicBlock) Range {
	if e.building {
		return anything()
	}
	e.building = true
	defer func() { e.building = false }()
	b := &idealBuilder{Evaluator: e, at: at, leaves: map[ssa.Value]ideal{}}
	x := b.build(v)
	if !b.repeats || b.failed {
		return anything()
	}
	e.work += maxWork / 20
	lo, hi, err := bound.Range(context.Background(), x.Expr, maxBoxes)
	if err != nil {
		return anything()
	}
	return Range{below(lo - x.error), above(hi + x.error), false}
}

// build returns v as a real expression.
//
// Soundness: each operation adds at most one rounding, relative or else of an underflow, to what it makes
// of the errors of its operands. A fused one adds none. The factor 1+slack covers the rounding here.
func (b *idealBuilder) build(v ssa.Value) (z ideal) {
	v = b.Canonical(v)
	op, ok := v.(*ssa.BinOp)
	if b.operations++; !ok || op.Op == token.QUO || b.operations > maxOperations {
		return b.leaf(v)
	}
	x, y := b.build(op.X), b.build(op.Y)
	if b.failed {
		return z
	}
	switch op.Op {
	case token.ADD:
		z = ideal{x.Add(y.Expr), x.size + y.size, x.error + y.error}
	case token.SUB:
		z = ideal{x.Sub(y.Expr), x.size + y.size, x.error + y.error}
	default:
		z = ideal{x.Mul(y.Expr), x.size * y.size, x.size*y.error + y.size*x.error}
	}
	z = z.rounded(v.Type())
	b.failed = z.size > 1e30
	return z
}

// rounded allows for one rounding to the type t.
func (z ideal) rounded(t types.Type) ideal {
	relative, absolute := 0x1p-53, 0x1p-1022
	if isNarrow(t) {
		relative, absolute = 0x1p-24, 0x1p-126
	}
	z.size, z.error = (z.size*(1+relative)+absolute)*(1+slack), (z.error+z.size*relative+absolute)*(1+slack)
	return z
}

func (b *idealBuilder) leaf(v ssa.Value) ideal {
	if known, ok := b.leaves[v]; ok {
		b.repeats = b.repeats || known.size > 0 && !isConstant(v)
		return known
	}
	r := b.Range(v, b.at)
	if b.failed = b.failed || r.NaN || r.hasInfinity() || !r.hasNumbers(); b.failed {
		return ideal{}
	}
	x := ideal{Expr: bound.Constant(r.Lo), size: max(math.Abs(r.Lo), math.Abs(r.Hi))}
	if r.Lo < r.Hi {
		x.Expr = bound.Variable(r.Lo, r.Hi)
	}
	if !isRounded(v) {
		// It may be fused at one use and not at another.
		x = x.rounded(v.Type())
	}
	b.leaves[v] = x
	return x
}

func isConstant(v ssa.Value) bool {
	_, ok := v.(*ssa.Const)
	return ok
}
