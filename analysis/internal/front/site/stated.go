package site

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"
	"golang.org/x/tools/go/types/typeutil"

	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// Stated is what a site of the kind Assert has to show.
type Stated struct {
	summary.Directive

	// Name is that under which explanations and certificates cite it.
	Name string
}

// IsTrusted reports whether s, which may be nil, is an assumption. Its check serves only to refute it.
func (s *Stated) IsTrusted() bool { return s != nil && s.Directive.Name == summary.Assume }

// IsDirective reports whether an instruction stands for an assertion or an assumption.
func (t *Table) IsDirective(instr ssa.Instruction) bool {
	_, isCall := instr.(*ssa.Call)
	return isCall && t.At(instr.Pos(), Assert) != nil
}

// IsInCondition reports whether pos lies in the condition of an assertion or an assumption, which the program does not evaluate.
func (t *Table) IsInCondition(pos token.Pos) bool {
	return slices.ContainsFunc(t.conditions, func(e ast.Expr) bool { return e.Pos() <= pos && pos < e.End() })
}

// HasPanics reports whether there are sites of the kind Panic.
func (t *Table) HasPanics() bool { return t.hasPanics }

// PanicOf returns the site of an explicit panic, which may be deferred, or nil.
func (t *Table) PanicOf(instr ssa.Instruction) *Site {
	switch instr := instr.(type) {
	case *ssa.Panic:
		return t.At(instr.Pos(), Panic)
	case ssa.CallInstruction:
		return t.At(instr.Common().Pos(), Panic)
	}
	return nil
}

// panicSite returns the site of a call whose very purpose is to panic, or nil.
func (f finder) panicSite(call *ast.CallExpr) *Site {
	if !f.wanted(Panic) || f.builtinName(call) != "panic" && !library.Panics(typeutil.StaticCallee(f.info, call)) {
		return nil
	}
	f.hasPanics = true
	return &Site{Kind: Panic, Pos: call.Lparen, Subject: call}
}

// withoutBranches makes go/ssa compute both sides of each && and || in a condition, as & and |, so
// that it is one formula in one block. A condition that guards an operation which can panic keeps its branches.
func (e *Editor) withoutBranches(condition ast.Expr) {
	isTotal := !slices.ContainsFunc(slices.Collect(ast.Preorder(condition)), e.isPartial)
	var visit func(ast.Expr)
	visit = func(n ast.Expr) {
		// Without a type, a negation would be followed by a conversion.
		tv := e.Info.Types[n]
		tv.Type = types.Default(tv.Type)
		e.Info.Types[n] = tv
		switch n := n.(type) {
		case *ast.ParenExpr:
			visit(n.X)
		case *ast.UnaryExpr:
			visit(n.X)
		case *ast.BinaryExpr:
			if !isLogical(n) {
				return
			} else if isTotal {
				n.Op = map[token.Token]token.Token{token.LAND: token.AND, token.LOR: token.OR}[n.Op]
			}
			visit(n.X)
			visit(n.Y)
		}
	}
	visit(condition)
}

// isPartial reports whether n has no value for some operands, other than nil.
func (e *Editor) isPartial(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.IndexExpr, *ast.TypeAssertExpr:
		return true
	case *ast.CallExpr:
		return e.Info.Types[n.Fun].IsType() && ConvertedLength(e.Info.TypeOf(n)) > 0
	case *ast.BinaryExpr:
		return slices.Contains([]token.Token{token.QUO, token.REM, token.SHL, token.SHR}, n.Op) && e.Info.Types[n.Y].Value == nil
	}
	return false
}
