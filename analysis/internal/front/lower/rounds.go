package lower

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lemma"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// This file ties variables that change in a way that is not affine to the number of rounds of their loop.

// countRounds returns a new int that is 0 when the loop is entered, and grows by one each time round. It stays in r.
func (l *lowerer) countRounds(head *ssa.BasicBlock, r interval.Interval) ir.Expr {
	rounds := l.newVar(r)
	for i, pred := range head.Preds {
		move := ir.Move{Dst: rounds}
		if head.Dominates(pred) {
			move.Src = l.wrap(rounds.Expr().Plus(1), l.intRange(), memory.End(pred))
		}
		l.edge(head, i).Moves = append(l.edge(head, i).Moves, move)
	}
	return rounds.Expr()
}

// A step is what each round does to a variable: an operation with another value.
type step struct {
	op token.Token
	by *memory.Node
}

// stepOf returns the step of the variable phi, if it is the same on every way back to the head of a loop.
// Slicing off the front of a sequence counts as a subtraction.
func (l *lowerer) stepOf(phi *ssa.Phi) (s step, ok bool) {
	head := phi.Block()
	for i, v := range phi.Edges {
		if !head.Dominates(head.Preds[i]) {
			continue
		}
		var next step
		switch v := v.(type) {
		case *ssa.BinOp:
			if v.X == phi && gotype.All(v.Type(), gotype.Integer) {
				next = step{v.Op, l.graph.Of(v.Y)}
			}
		case *ssa.Slice:
			if v.X == phi && v.Low != nil && v.High == nil {
				next = step{token.SUB, l.graph.Of(v.Low)}
			}
		}
		if next.by == nil || ok && next != s {
			return step{}, false
		}
		s, ok = next, true
	}
	return s, ok
}

func (l *lowerer) relateToRounds(phi *ssa.Phi) {
	s, ok := l.stepOf(phi)
	if !ok || !l.uses(lemma.Rounds) {
		return
	}
	_, isConst := s.by.Value.(*ssa.Const)
	switch head := phi.Block(); {
	case isConst && (s.op == token.QUO || s.op == token.SHR):
		l.limitDivisions(phi, s)
	case !isConst && (s.op == token.ADD || s.op == token.SUB) && s.by.At.Block != head && s.by.At.Block.Dominates(head):
		l.multiplyStride(phi, s)
	}
}

// limitDivisions bounds the rounds of a loop that takes digits off a number.
//
// Soundness: after k divisions by d a number is at most its greatest first value over d^k, or else not positive.
func (l *lowerer) limitDivisions(phi *ssa.Phi, s step) {
	d, ok := smallPositive(l.measure(s.by, number))
	if s.op == token.SHR {
		ok, d = ok && d <= maxShift, 1<<min(d, maxShift)
	}
	head := phi.Block()
	counts := slices.ContainsFunc(head.Instrs, func(instr ssa.Instruction) bool { other, ok := instr.(*ssa.Phi); return ok && other != phi })
	if !ok || d < 2 || !counts || !l.isThorough() {
		return
	}
	var greatest interval.Int
	for i, pred := range head.Preds {
		if !head.Dominates(pred) {
			greatest = greatest.Max(l.rangeOf(l.observe(phi.Edges[i], memory.End(pred))).Hi)
		}
	}
	var most int64
	for greatest = greatest.Floor(d); greatest.Sign() > 0; greatest = greatest.Floor(d) {
		most++
	}
	x, rounds := l.congruent(phi), l.countRounds(head, l.intRange())
	l.emit(memory.Point{Block: head}, &ir.Assume{Reason: lemma.Rounds.Says("a number has only so many digits"), Suggestive: true, Cases: []ir.Conj{
		{ir.LessEq(x, ir.Expr{})},
		{ir.Less(ir.Expr{}, x), ir.Less(x, ir.Const(d)), ir.LessEq(rounds, ir.Const(most))},
		{ir.LessEq(ir.Const(d), x), ir.Less(rounds, ir.Const(most))},
	}})
}

// multiplyStride states a running offset as a product.
//
// Soundness: k rounds add k times a stride that the loop does not change, modulo the size of int.
func (l *lowerer) multiplyStride(phi *ssa.Phi, s step) {
	head, m, r := phi.Block(), number, l.intRange()
	if !gotype.All(phi.Type(), gotype.Integer) {
		m = length
	} else if own, ok := l.modulus(phi.Type()); !ok || own != r {
		return
	}
	entry := slices.IndexFunc(head.Preds, func(pred *ssa.BasicBlock) bool { return !head.Dominates(pred) })
	if by, ok := l.modulus(s.by.Type); !ok || by != r || slices.ContainsFunc(head.Preds[entry+1:], func(pred *ssa.BasicBlock) bool { return !head.Dominates(pred) }) {
		return
	}
	if !l.isThorough() {
		return
	}
	before, at := memory.End(head.Preds[entry]), memory.Point{Block: head}
	first, stride := l.exactly(l.graph.Of(phi.Edges[entry]), m, before), l.exactly(s.by, number, before)
	if stride.IsConst() {
		return
	}
	x, rounds := l.measure(l.graph.Of(phi), m), l.countRounds(head, r)
	moved := l.arith(ir.Mul, rounds, stride, r, false, at)
	if value := first.Add(choose(s.op == token.ADD, moved, moved.Neg())); value.WithinLimits() {
		reason := lemma.Rounds.Says("each round adds the same stride")
		l.emit(at, &ir.Assume{Reason: reason, About: x.AppendVars(nil), Cases: []ir.Conj{{ir.Equal(x, l.wrap(value, r, at))}}})
	}
}
