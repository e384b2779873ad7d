package analysis

import (
	"fmt"
	"go/ast"
	"go/token"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/prove"
)

// describeLoss returns the lines that say where the fact which a check needs was lost, or why it never was known.
func (a *packageAnalysis) describeLoss(loss prove.Loss) (lines []string) {
	for _, write := range loss.Writes {
		what := "the store " + a.statementAt(write.Pos()) + " may be to the same place"
		switch _, isStore := write.(*ssa.Store); {
		case a.lowering.Memory.RunsUnknownCode(write):
			what = a.statementAt(write.Pos()) + " runs code that polyan cannot see, which may change anything that it can reach"
		case !isStore:
			what = "the call " + a.statementAt(write.Pos()) + " may write what the check depends on"
		}
		lines = append(lines, "lost: "+a.lineOf(write.Pos())+what)
	}
	if loss.Loop.IsValid() {
		carried := "what it changes"
		if loss.Variables != nil {
			carried = strings.Join(loss.Variables, ", ")
		}
		return []string{"lost: " + a.lineOf(a.loopAround(loss.Loop)) + "it holds until this loop goes round; widening over " + carried + " keeps no invariant that shows it"}
	}
	for _, call := range loss.Results {
		lines = append(lines, "never known: "+a.lineOf(call.Pos())+"too little is known of the result of "+a.statementAt(call.Pos()))
	}
	if loss.FromCallers && lines == nil {
		lines = append(lines, "never known: nothing says what the callers pass in")
	}
	return lines
}

func (a *packageAnalysis) lineOf(pos token.Pos) string {
	if !pos.IsValid() {
		return ""
	}
	return fmt.Sprintf("line %d: ", a.pass.Fset.Position(pos).Line)
}

// statementAt returns the text of the call or the assignment that go/ssa puts at a position.
func (a *packageAnalysis) statementAt(pos token.Pos) string {
	for _, n := range a.pathTo(pos) {
		switch n := n.(type) {
		case *ast.CallExpr:
			if n.Lparen == pos {
				return source(n)
			}
		case *ast.AssignStmt, *ast.IncDecStmt, *ast.SendStmt, *ast.ExprStmt:
			return source(n)
		}
	}
	return "something implicit"
}

// loopAround returns the start of the innermost loop statement at a position, or else that position.
func (a *packageAnalysis) loopAround(pos token.Pos) token.Pos {
	for _, n := range a.pathTo(pos) {
		switch n.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			return n.Pos()
		}
	}
	return pos
}
