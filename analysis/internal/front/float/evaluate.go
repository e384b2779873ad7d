package float

import (
	"go/constant"
	"go/token"
	"go/types"
	"math"
	"math/big"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/domain/interval"
)

// maxWork limits the values and branches that one evaluator looks at.
const maxWork = 5000

// An Evaluator bounds the values of one function by their definitions, and by the tests that lead to their use.
type Evaluator struct {
	// Canonical returns one value for all that are known to be equal. Integer returns the range of an integer.
	Canonical func(ssa.Value) ssa.Value
	Integer   func(ssa.Value) interval.Interval

	caller    *Evaluator
	arguments map[ssa.Value]Range
	active    []ssa.Value
	work      int
	building  bool // a real expression
}

// IsFloat tests an underlying type.
func IsFloat(t types.Type) bool {
	b, ok := t.(*types.Basic)
	return ok && b.Info()&types.IsFloat != 0
}

func isNarrow(t types.Type) bool { return t.Underlying() == types.Typ[types.Float32] }

func (e *Evaluator) spend() bool {
	if e.caller != nil {
		return e.caller.spend()
	}
	e.work++
	return e.work < maxWork
}

// Range returns that of a float or an integer, wherever it is used in a block but as a term of a sum.
func (e *Evaluator) Range(v ssa.Value, at *ssa.BasicBlock) Range {
	if v = e.Canonical(v); gotype.IsParam(v.Type()) || slices.Contains(e.active, v) || !e.spend() {
		return anything()
	}
	e.active = append(e.active, v)
	defer func() { e.active = e.active[:len(e.active)-1] }()
	r := e.defined(v, at)
	if _, isConst := v.(*ssa.Const); isConst {
		return r
	}
	tested := anything()
	for b := at; b != nil && e.spend(); b = b.Idom() {
		if len(b.Preds) == 1 {
			tested = tested.meet(e.tested(v, b.Preds[0], b))
		}
	}
	return r.meet(tested)
}

// tested returns what taking an edge says about v.
func (e *Evaluator) tested(v ssa.Value, from, to *ssa.BasicBlock) Range {
	branch, ok := from.Instrs[len(from.Instrs)-1].(*ssa.If)
	if !ok || from.Succs[0] == from.Succs[1] {
		return anything()
	}
	return e.condition(v, branch.Cond, from.Succs[0] == to, from)
}

func (e *Evaluator) condition(v, cond ssa.Value, value bool, at *ssa.BasicBlock) Range {
	switch cond := cond.(type) {
	case *ssa.UnOp:
		if cond.Op == token.NOT {
			return e.condition(v, cond.X, !value, at)
		}
	case *ssa.Phi:
		// This is a && or || that is used as a value. If only one way gives this value, that was taken.
		ways := slices.DeleteFunc(slices.Clone(cond.Edges), func(edge ssa.Value) bool {
			k, ok := edge.(*ssa.Const)
			return ok && (k.Value != nil && constant.BoolVal(k.Value)) != value
		})
		if len(ways) == 1 && !slices.ContainsFunc(cond.Block().Preds, cond.Block().Dominates) && e.spend() {
			pred := cond.Block().Preds[slices.Index(cond.Edges, ways[0])]
			r := e.condition(v, ways[0], value, pred)
			for b := pred; b != cond.Block().Idom() && len(b.Preds) == 1; b = b.Preds[0] {
				r = r.meet(e.tested(v, b.Preds[0], b))
			}
			return r
		}
	case *ssa.Call:
		if name := mathName(cond); (name == library.IsNaN || name == library.IsInf) && e.Canonical(cond.Call.Args[0]) == v && !value {
			if name == library.IsNaN {
				return Range{math.Inf(-1), math.Inf(1), false}
			} else if sign, ok := cond.Call.Args[1].(*ssa.Const); ok && sign.Int64() == 0 {
				return Range{-math.MaxFloat64, math.MaxFloat64, true}
			}
		}
	case *ssa.BinOp:
		return e.comparison(v, cond, value, at)
	}
	return anything()
}

// comparison returns what the outcome of a comparison says about v.
//
// Soundness: every comparison with NaN is false, but for !=. So a false one bounds v only if
// the other side is a number, and leaves v free to be NaN.
func (e *Evaluator) comparison(v ssa.Value, cond *ssa.BinOp, value bool, at *ssa.BasicBlock) Range {
	x, y, op := cond.X, cond.Y, cond.Op
	if !IsFloat(x.Type().Underlying()) && !gotype.Integer(x.Type().Underlying()) {
		return anything()
	}
	if e.Canonical(x) != v && e.magnitudeOf(x) != v {
		x, y, op = y, x, map[token.Token]token.Token{token.LSS: token.GTR, token.LEQ: token.GEQ, token.GTR: token.LSS, token.GEQ: token.LEQ, token.EQL: token.EQL, token.NEQ: token.NEQ}[op]
	}
	if e.Canonical(x) != v && e.magnitudeOf(x) != v {
		return anything()
	}
	if op == token.NEQ {
		op, value = token.EQL, !value
	}
	other, r := e.Range(y, at), anything()
	if r.NaN = !value; !value && (other.NaN || op == token.EQL) {
		return r
	} else if !value {
		op = map[token.Token]token.Token{token.LSS: token.GEQ, token.LEQ: token.GTR, token.GTR: token.LEQ, token.GEQ: token.LSS}[op]
	}
	if op != token.GTR && op != token.GEQ {
		r.Hi = other.Hi
	}
	if op != token.LSS && op != token.LEQ {
		r.Lo = other.Lo
	}
	if op == token.LSS {
		r.Hi = step(r.Hi, -1, x.Type())
	} else if op == token.GTR {
		r.Lo = step(r.Lo, 1, x.Type())
	}
	if e.Canonical(x) != v {
		r.Lo = -r.Hi
	}
	return r
}

// step returns the next value of a type from x in a direction, or x if that is not sure.
func step(x float64, direction int, t types.Type) float64 {
	switch {
	case !IsFloat(t.Underlying()) && math.Abs(x) < 1<<52:
		return x + float64(direction)
	case !IsFloat(t.Underlying()):
		return x
	case isNarrow(t) && float64(float32(x)) == x:
		return float64(math.Nextafter32(float32(x), float32(math.Inf(direction))))
	}
	return math.Nextafter(x, math.Inf(direction))
}

// magnitudeOf returns the value that v is math.Abs of, or nil.
func (e *Evaluator) magnitudeOf(v ssa.Value) ssa.Value {
	if call, ok := v.(*ssa.Call); ok && mathName(call) == library.Abs {
		return e.Canonical(call.Call.Args[0])
	}
	return nil
}

func mathName(call *ssa.Call) library.Math {
	if fn := call.Call.StaticCallee(); fn != nil {
		return library.MathOf(fn.Object())
	}
	return library.NotMath
}

func outward(n interval.Int, mode big.RoundingMode) float64 {
	f, _ := new(big.Float).SetPrec(53).SetMode(mode).SetInt(n.Exact().Big()).Float64()
	return f
}

// defined returns the range that follows from how v is computed.
func (e *Evaluator) defined(v ssa.Value, at *ssa.BasicBlock) Range {
	if r, ok := e.arguments[v]; ok {
		return r
	} else if !IsFloat(v.Type().Underlying()) {
		r := e.Integer(v)
		return Range{outward(r.Lo, big.ToNegativeInf), outward(r.Hi, big.ToPositiveInf), false}
	}
	r := anything()
	switch v := v.(type) {
	case *ssa.Const:
		if r = point(0); v.Value != nil && isNarrow(v.Type()) {
			f, _ := constant.Float32Val(v.Value)
			r = point(float64(f))
		} else if v.Value != nil {
			r = point(v.Float64())
		}
	case *ssa.Convert:
		if r = e.Range(v.X, at); isNarrow(v.Type()) && gotype.Integer(v.X.Type().Underlying()) && max(-r.Lo, r.Hi) > 1<<53 {
			r = r.loosened().join(r.narrow())
		}
	case *ssa.UnOp:
		if v.Op == token.SUB {
			return e.Range(v.X, at).neg()
		}
	case *ssa.BinOp:
		return e.binary(v, at)
	case *ssa.Phi:
		// What the tests before an edge say of an operand holds when it is taken, whatever happens later.
		r = nothing()
		for i, pred := range v.Block().Preds {
			r = r.join(e.Range(v.Edges[i], pred).meet(e.tested(e.Canonical(v.Edges[i]), pred, v.Block())))
		}
		return r
	case *ssa.Call:
		return e.call(v, at)
	}
	if isNarrow(v.Type()) {
		return r.narrow()
	}
	return r
}

// isRounded reports whether v is surely no product that the compiler could fuse with a sum.
//
// Soundness (rule 14): it can do so across statements, variables, memory and inlined calls, and a division may become
// a product. So a parameter, a result or a load may be one too. Only an explicit conversion stops it.
func isRounded(v ssa.Value) bool {
	switch v := v.(type) {
	case *ssa.Const, *ssa.Convert:
		return true
	case *ssa.BinOp:
		return v.Op == token.ADD || v.Op == token.SUB
	case *ssa.Call:
		return mathName(v).Rounds()
	}
	return false
}

// term returns the range of v as a term of a sum, which may see a product before it is rounded.
func (e *Evaluator) term(v ssa.Value, at *ssa.BasicBlock) Range {
	v = e.Canonical(v)
	r := e.Range(v, at)
	if isRounded(v) || !r.hasNumbers() {
		return r
	}
	r.Lo, r.Hi = step(r.Lo, -1, v.Type()), step(r.Hi, 1, v.Type())
	if product, ok := v.(*ssa.BinOp); ok && product.Op == token.MUL {
		// A float32 product may go into the sum exactly, or rounded to its own type.
		r = r.meet(e.multiply(product, at, true).join(e.Range(v, at)))
	}
	return r
}

func (e *Evaluator) multiply(v *ssa.BinOp, at *ssa.BasicBlock, unrounded bool) Range {
	x := e.Range(v.X, at)
	if !e.isSame(v.X, v.Y) {
		return arithmetic(token.MUL, x, e.Range(v.Y, at), unrounded)
	}
	r := arithmetic(token.MUL, x.abs(), x.abs(), unrounded)
	r.NaN = x.NaN
	return r
}

func (e *Evaluator) binary(v *ssa.BinOp, at *ssa.BasicBlock) (r Range) {
	switch v.Op {
	case token.MUL:
		r = e.multiply(v, at, false)
	case token.QUO:
		r = arithmetic(v.Op, e.Range(v.X, at), e.Range(v.Y, at), false)
	default:
		r = arithmetic(v.Op, e.term(v.X, at), e.term(v.Y, at), false)
	}
	if isNarrow(v.Type()) {
		r = r.narrow()
	}
	if !r.NaN && !r.hasInfinity() && r.hasNumbers() {
		r = r.meet(e.correlated(v, at))
	}
	return r
}

// isSame reports whether two values are surely equal.
func (e *Evaluator) isSame(x, y ssa.Value) bool {
	a, aIsSum := e.Canonical(x).(*ssa.BinOp)
	b, bIsSum := e.Canonical(y).(*ssa.BinOp)
	isPlain := func(v ssa.Value) bool { _, ok := e.Canonical(v).(*ssa.BinOp); return !ok }
	return e.Canonical(x) == e.Canonical(y) || aIsSum && bIsSum && a.Op == b.Op && a.Op != token.MUL &&
		isPlain(a.X) && isPlain(a.Y) && e.Canonical(a.X) == e.Canonical(b.X) && e.Canonical(a.Y) == e.Canonical(b.Y)
}

func (e *Evaluator) call(call *ssa.Call, at *ssa.BasicBlock) Range {
	name, args := mathName(call), call.Call.Args
	if builtin, ok := call.Call.Value.(*ssa.Builtin); ok && (builtin.Name() == "min" || builtin.Name() == "max") || name == library.Min || name == library.Max {
		r := e.Range(args[0], at)
		for _, arg := range args[1:] {
			r = extreme(r, e.Range(arg, at), name == library.Min || call.Call.Value.Name() == "min")
		}
		return r
	}
	if name != library.NotMath && len(args) == 1 && IsFloat(args[0].Type().Underlying()) {
		if r, ok := function(name, e.Range(args[0], at)); ok {
			return r
		}
	}
	fn := call.Call.StaticCallee()
	switch {
	case fn == nil:
	case library.IsRandomFraction(fn.Object()):
		return Range{0, below(1), false}
	case fn.Pkg == call.Parent().Pkg && fn.Blocks != nil && fn.Recover == nil && e.depth() < maxDepth:
		return e.result(fn, args, at)
	}
	return anything()
}

const maxDepth = 3

func (e *Evaluator) depth() int {
	if e.caller == nil {
		return 0
	}
	return e.caller.depth() + 1
}

// result returns the range of what a function of the package returns.
func (e *Evaluator) result(fn *ssa.Function, args []ssa.Value, at *ssa.BasicBlock) Range {
	inner := &Evaluator{caller: e, arguments: map[ssa.Value]Range{}, Canonical: func(v ssa.Value) ssa.Value { return v }, Integer: typeRange}
	for i, param := range fn.Params {
		if t := param.Type().Underlying(); IsFloat(t) || gotype.Integer(t) {
			inner.arguments[param] = e.Range(args[i], at)
		}
	}
	r := nothing()
	for _, b := range fn.Blocks {
		if exit, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return); ok {
			r = r.join(inner.Range(exit.Results[0], b))
		}
	}
	if !r.hasNumbers() {
		return anything() // the compiler may have its own code for a function whose body only panics
	}
	return r
}

func typeRange(v ssa.Value) interval.Interval {
	if k, ok := v.(*ssa.Const); ok && k.Value != nil {
		if n, ok := constant.Int64Val(constant.ToInt(k.Value)); ok {
			return interval.Of(n, n)
		}
	}
	return interval.Signed(64).Join(interval.Unsigned(64))
}
