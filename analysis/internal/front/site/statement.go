package site

import (
	"go/ast"
	"go/token"
	"slices"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A Step is a check, a call or a receive. Go leaves the order of the steps of one statement largely open.
type Step struct {
	// Statement is the same for all the steps that are evaluated together.
	Statement ast.Node

	node    ast.Node
	needs   []ast.Expr // the operands without whose values it cannot be done
	ordered []ast.Expr // the other operand of each && and || around it
}

// MayRelyOn reports whether the check of an earlier step of its statement has surely passed when s is done.
//
// Soundness (rule 13): whatever the compiler reorders, it cannot test a number before it has computed it,
// nor start the right side of && or || before it has the left.
func (s *Step) MayRelyOn(earlier *Step) bool {
	holds := func(e ast.Expr) bool {
		return e != nil && e.Pos() <= earlier.node.Pos() && earlier.node.End() <= e.End()
	}
	return s == earlier || slices.ContainsFunc(s.needs, holds) || slices.ContainsFunc(s.ordered, holds)
}

// StepAt returns the step of the go/ssa instruction at pos, or nil.
func (t *Table) StepAt(pos token.Pos) *Step { return t.steps[pos] }

// addStep enters the step n, which stack leads to, under its position.
func (f finder) addStep(pos token.Pos, n ast.Node, stack []ast.Node) *Step {
	step := &Step{Statement: n, node: n, needs: f.neededOperands(n)}
	for _, parent := range slices.Backward(stack) {
		child := step.Statement
		if loop, ok := parent.(*ast.RangeStmt); ok && (child == loop.Key || child == loop.Value) {
			step.Statement = loop // the two are assigned together
		}
		if startsStatement(child, parent) {
			break
		}
		if logical, _ := parent.(*ast.BinaryExpr); isLogical(parent) {
			step.ordered = append(step.ordered, otherOperand(logical, child))
		}
		step.Statement = parent
	}
	f.steps[pos] = step
	return step
}

func otherOperand(e *ast.BinaryExpr, operand ast.Node) ast.Expr {
	if operand == e.X {
		return e.Y
	}
	return e.X
}

// neededOperands leaves out a dividend, a value that is shifted, and an array, whose length is known without it.
func (f finder) neededOperands(n ast.Node) []ast.Expr {
	unlessArray := func(x ast.Expr) ast.Expr {
		if gotype.All(f.info.TypeOf(x), gotype.Sequence) {
			return x
		}
		return nil
	}
	switch n := n.(type) {
	case *ast.IndexExpr:
		return []ast.Expr{unlessArray(n.X), n.Index}
	case *ast.SliceExpr:
		return []ast.Expr{unlessArray(n.X), n.Low, n.High, n.Max}
	case *ast.BinaryExpr:
		return []ast.Expr{n.Y}
	case *ast.AssignStmt:
		return n.Rhs
	case *ast.UnaryExpr:
		return []ast.Expr{n.X}
	case *ast.CallExpr:
		return append([]ast.Expr{n.Fun}, n.Args...)
	}
	return nil
}

// addTargets enters the stores of a statement with several targets as steps. Against the specification,
// the compiler may make one before it works out the targets and values to its right.
func (f finder) addTargets(statement ast.Node) {
	var targets, values []ast.Expr
	switch s := statement.(type) {
	case *ast.AssignStmt:
		targets, values = s.Lhs, s.Rhs
	case *ast.RangeStmt:
		if s.Value != nil {
			targets = []ast.Expr{s.Key, s.Value}
		}
	}
	for i := 1; i < len(targets); i++ {
		target := ast.Unparen(targets[i-1])
		pos := target.Pos()
		switch target := target.(type) {
		case *ast.SelectorExpr:
			pos = target.Sel.Pos()
		case *ast.IndexExpr:
			pos = target.Lbrack
		}
		f.steps[pos], f.afterStore[pos] = &Step{Statement: statement, node: target}, slices.Concat(targets[i:], values[min(i, len(values)):])
	}
}

// AfterStore returns the expressions that may still have to be worked out after the store at pos.
func (t *Table) AfterStore(pos token.Pos) []ast.Expr { return t.afterStore[pos] }
