package lower

import (
	"go/ast"
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
)

// A Role is the part that a number plays in a check.
type Role uint8

// The roles. Subject, Length and Capacity speak of [site.Site.Subject].
const (
	Zero Role = iota
	Subject
	Length
	Capacity
	ArrayLength // that a slice is converted to
	Index
	Low
	High
	Max
	MadeLength
	MadeCapacity
	Least // value of the result's type
	Greatest
)

// A Part is one constraint of a goal: Left Op Right, where Op is <, <= or !=.
type Part struct {
	Left  Role
	Op    token.Token
	Right Role
}

type operand struct {
	role Role
	ir.Expr
}

type goal struct {
	parts       []Part
	constraints ir.Conj
	fits        []ir.Var // the result of a product that must not wrap
	with        []ir.Var // more that is worth knowing about
	optional    bool     // the operation may succeed without it
}

func (g *goal) require(left operand, op token.Token, right operand) {
	c := ir.LessEq(left.Expr, right.Expr)
	switch op {
	case token.LSS:
		c = ir.Less(left.Expr, right.Expr)
	case token.NEQ:
		c = ir.Equal(left.Expr, right.Expr).Not()
	}
	g.parts, g.constraints = append(g.parts, Part{left.role, op, right.role}), append(g.constraints, c)
}

// ascending requires each operand to be at most the next, and the first to be at least zero.
func ascending(operands ...operand) (g goal) {
	previous := operand{}
	for _, o := range operands {
		g.require(previous, token.LEQ, o)
		previous = o
	}
	return g
}

// checkInstruction adds the check of an instruction, if it has one in the source.
//
// Soundness: each goal is the condition under which the language specification rules out a panic.
func (l *lowerer) checkInstruction(instr ssa.Instruction, at memory.Point) {
	switch v := instr.(type) {
	case *ssa.Index:
		l.checkIndex(v.Pos(), v.X, v.Index, at)
	case *ssa.IndexAddr:
		l.checkIndex(v.Pos(), v.X, v.Index, at)
	case *ssa.Slice:
		if s := l.Sites.At(v.Pos(), site.Slice); s != nil {
			g := l.sliceGoal(v, at)
			l.separateTexts(v.X, g.constraints, at)
			l.check(s, g, at)
		} else if s := l.Sites.At(v.Pos(), site.Make); s != nil {
			// With a constant capacity, make slices a new array.
			l.check(s, ascending(operand{MadeLength, l.observe(v.High, at)}, operand{MadeCapacity, l.lengthOf(v.X)}), at)
		}
	case *ssa.MakeSlice:
		if s := l.Sites.At(v.Pos(), site.Make); s != nil {
			sizes := []operand{{MadeLength, l.observe(v.Len, at)}, {MadeCapacity, l.observe(v.Cap, at)}}
			l.check(s, ascending(sizes[:len(s.Node.(*ast.CallExpr).Args)-1]...), at)
		}
	case *ssa.Lookup:
		if _, isOwn := v.X.(*ssa.MakeMap); isOwn {
			l.lookups = append(l.lookups, v)
		}
	case *ssa.MakeChan:
		if s := l.Sites.At(v.Pos(), site.Make); s != nil {
			l.check(s, ascending(operand{MadeLength, l.observe(v.Size, at)}), at)
		}
	case *ssa.UnOp:
		if _, isElement := v.X.(*ssa.IndexAddr); isElement && (gotype.All(v.Type(), gotype.Integer) || gotype.All(v.Type(), gotype.Sequence)) {
			l.elementLoads = append(l.elementLoads, v)
		}
		if l.orderSorted(v, at); v.Op == token.SUB {
			l.checkOverflow(v, token.SUB, nil, v.X, at)
		}
	case ssa.CallInstruction:
		if call, ok := v.(*ssa.Call); ok && isBuiltin(call) {
			l.checkAssertion(call, at)
			l.checkRawLength(call, at)
		} else if ok {
			l.checkDomain(call, at)
		}
		l.call(v)
	case *ssa.SliceToArrayPointer:
		l.checkConversion(v, v.X, at)
	case *ssa.MultiConvert:
		l.checkConversion(v, v.X, at)
	case *ssa.BinOp:
		if s := l.Sites.At(v.Pos(), site.Divide); s != nil && (v.Op == token.QUO || v.Op == token.REM) {
			g := goal{optional: !gotype.All(v.Type(), gotype.Integer)}
			g.require(operand{Subject, l.observe(v.Y, at)}, token.NEQ, operand{})
			l.check(s, g, at)
		} else if s := l.Sites.At(v.Pos(), site.Shift); s != nil && (v.Op == token.SHL || v.Op == token.SHR) {
			count := shiftCount(v)
			g := ascending(operand{Subject, l.observe(count, at)})
			g.optional = count != v.Y
			l.check(s, g, at)
		}
		l.checkOverflow(v, v.Op, v.X, v.Y, at)
	}
}

// checkRawLength checks the length that unsafe.Slice or unsafe.String is given.
func (l *lowerer) checkRawLength(call *ssa.Call, at memory.Point) {
	if s := l.Sites.At(call.Pos(), site.Make); s != nil {
		l.check(s, ascending(operand{MadeLength, l.observe(call.Call.Args[1], at)}), at)
	}
}

// shiftCount returns the count of a shift. go/ssa makes one without a type, such as -1<<n, unsigned; the compiler may not.
func shiftCount(shift *ssa.BinOp) ssa.Value {
	if conversion, ok := shift.Y.(*ssa.Convert); ok && gotype.Untyped(conversion.X.Type()) {
		return conversion.X
	}
	return shift.Y
}

// checkIntegerConversion checks the conversion that ref names, if it is one.
func (l *lowerer) checkIntegerConversion(ref *ssa.DebugRef, at memory.Point) {
	call, ok := ref.Expr.(*ast.CallExpr)
	if !ok || l.Sites.At(call.Lparen, site.Conversion) == nil {
		return
	}
	conversion, _ := ref.X.(ssa.Instruction)
	switch conversion.(type) {
	case *ssa.Convert, *ssa.MultiConvert, *ssa.ChangeType:
		x := operand{Subject, l.observe(*conversion.Operands(nil)[0], at)}
		fits := l.commonRange(ref.X.Type())
		g := goal{optional: true}
		g.require(operand{Least, ir.Expr{Const: fits.Lo}}, token.LEQ, x)
		g.require(x, token.LEQ, operand{Greatest, ir.Expr{Const: fits.Hi}})
		l.check(l.Sites.At(call.Lparen, site.Conversion), g, at)
	}
}

func (l *lowerer) checkIndex(pos token.Pos, x, index ssa.Value, at memory.Point) {
	if s := l.Sites.At(pos, site.Index); s != nil {
		i := operand{Index, l.observe(index, at)}
		g := ascending(i)
		indexed := l.graph.Of(x)
		if gotype.PointsToMixed(x.Type()) {
			indexed = l.graph.Load(indexed, at)
		}
		g.require(i, token.LSS, operand{Length, l.measure(indexed, length)})
		// The compiler may read such a variable at another time.
		g.optional = gotype.PointsToMixed(x.Type())
		l.separateTexts(x, g.constraints, at)
		l.check(s, g, at)
	}
}

func (l *lowerer) sliceGoal(v *ssa.Slice, at memory.Point) goal {
	var bounds []operand
	for i, bound := range []ssa.Value{v.Low, v.High, v.Max} {
		if bound != nil {
			bounds = append(bounds, operand{Low + Role(i), l.observe(bound, at)})
		}
	}
	if v.High != nil && gotype.Some(v.X.Type(), gotype.Slice) {
		return ascending(append(bounds, operand{Capacity, l.capacityOf(v.X)})...)
	}
	return ascending(append(bounds, operand{Length, l.lengthOf(v.X)})...)
}

// checkConversion checks a conversion to an array. That has no position, so its site is the next one named.
func (l *lowerer) checkConversion(conversion, x ssa.Value, at memory.Point) {
	n := site.ConvertedLength(conversion.Type())
	if n == 0 || !gotype.Some(x.Type(), gotype.Slice) {
		return
	}
	for _, instr := range at.Block.Instrs[at.Index:] {
		ref, ok := instr.(*ssa.DebugRef)
		if !ok {
			continue
		}
		call, ok := ref.Expr.(*ast.CallExpr)
		if !ok || l.Sites.At(call.Lparen, site.Slice) == nil {
			return
		}
		var g goal
		g.require(operand{ArrayLength, ir.Const(n)}, token.LEQ, operand{Length, l.lengthOf(x)})
		g.optional = gotype.Core(conversion.Type()) == nil
		l.check(l.Sites.At(call.Lparen, site.Slice), g, at)
		return
	}
}

// check asks for a goal, and assumes it from where the operation has surely been done.
func (l *lowerer) check(s *site.Site, g goal, at memory.Point) *ir.Check {
	if l.Explained != nil && l.Explained(s) {
		l.view(len(l.Checks), g.constraints, at, s.Pos)
	}
	question := &ir.Check{ID: len(l.Checks), Goal: l.unlessRepeated(s, g, at), With: append(g.fits, g.with...), Fits: g.fits != nil}
	l.emit(at, question)
	g.optional = g.optional || s != nil && s.Phantom
	l.Checks = append(l.Checks, Check{Site: s, Instr: at.Block.Instrs[at.Index], Goal: g.constraints, Parts: g.parts, Optional: g.optional})
	l.IR.NumChecks++
	if passed, ok := l.passedAt(s, at); ok && !g.optional {
		l.assumeLater(passed, g.constraints)
	}
	return question
}
