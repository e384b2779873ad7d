package analysis

import (
	"go/ast"
	"go/token"
)

// A reach is the code that a comment speaks of, from start to end inclusive.
type reach struct{ start, end token.Pos }

// reachOf finds what a suppressing comment covers. After code, that is its line. On a line of its own,
// it is the line after its group, and the rest of a statement that starts there, up to its block.
// Either way a function that starts on the line is covered whole. Above the package clause it is the file.
//
// With blocks, it follows golangci-lint instead: all of the next statement or declaration.
func reachOf(tokens *token.File, file *ast.File, group *ast.CommentGroup, comment *ast.Comment, blocks bool) reach {
	r := lineAt(tokens, comment.Pos())
	ownLine := true
	inspectWithin(file, r, func(n ast.Node) {
		for _, edge := range []token.Pos{n.Pos(), n.End() - 1} {
			ownLine = ownLine && (edge < r.start || comment.Pos() <= edge)
		}
	})
	if ownLine {
		r = lineAt(tokens, min(lineAt(tokens, group.End()-1).end+1, file.FileEnd))
	}

	line := r
	inspectWithin(file, line, func(n ast.Node) {
		if n.Pos() < line.start {
			return
		}
		switch n.(type) {
		case *ast.FuncDecl, *ast.FuncLit:
			r.end = max(r.end, n.End()-1)
		default:
			if ownLine && blocks {
				r.end = max(r.end, n.End()-1)
			} else if ownLine {
				r.end = max(r.end, endOfHeader(n)-1)
			}
		}
	})
	r.start = min(r.start, comment.Pos()) // a //polyan:assert may stand between
	if comment.Pos() < file.Package {
		r.end = file.FileEnd
	}
	return r
}

// lineAt returns the line that holds pos, up to its newline, whatever //line directives say.
func lineAt(tokens *token.File, pos token.Pos) reach {
	line := tokens.PositionFor(pos, false).Line
	if line == tokens.LineCount() {
		return reach{start: tokens.LineStart(line), end: token.Pos(tokens.Base() + tokens.Size())}
	}
	return reach{start: tokens.LineStart(line), end: tokens.LineStart(line+1) - 1}
}

// inspectWithin visits the code that overlaps r.
func inspectWithin(file *ast.File, r reach, visit func(ast.Node)) {
	for _, decl := range file.Decls {
		ast.Inspect(decl, func(n ast.Node) bool {
			if _, isComment := n.(*ast.CommentGroup); n == nil || isComment || n.End() < r.start || n.Pos() > r.end {
				return false
			}
			visit(n)
			return true
		})
	}
}

// endOfHeader returns where the first statement or block inside n starts, or else where n ends.
func endOfHeader(n ast.Node) token.Pos {
	end := n.End()
	ast.Inspect(n, func(inner ast.Node) bool {
		switch inner := inner.(type) {
		case *ast.BlockStmt:
			end = min(end, inner.Lbrace)
		case *ast.CaseClause:
			end = min(end, inner.Colon)
		case *ast.CommClause:
			end = min(end, inner.Colon)
		}
		return inner != nil && inner.Pos() < end
	})
	return end
}
