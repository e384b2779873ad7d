package site

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"sort"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// Go orders only the calls, receives and logical operators of a statement. go/ssa evaluates the rest
// from left to right, while the compiler mostly does it last. This file describes that freedom.

// A Region is a statement, a call or an operand of && or ||. A load that is in it, but in
// no inner region, may happen before or after any of its Calls.
type Region struct {
	Calls  []token.Pos // the parentheses of calls, and the arrows of receives
	Own    token.Pos   // if the region is itself a call, its entry in Parent.Calls
	Parent *Region
	node   ast.Node
}

// RegionAt returns the innermost region that holds pos. It may return nil if no call is near.
func (t *Table) RegionAt(pos token.Pos) *Region {
	i := sort.Search(len(t.regions), func(i int) bool { return t.regions[i].node.Pos() > pos })
	if i == 0 {
		return nil
	}
	r := t.regions[i-1]
	for r != nil && r.node.End() <= pos {
		r = r.Parent
	}
	return r
}

// isCall reports whether n runs other code, or waits for it.
func (f finder) isCall(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.CallExpr:
		fun := f.info.Types[n.Fun]
		if id, ok := ast.Unparen(n.Fun).(*ast.Ident); ok && fun.IsBuiltin() {
			return id.Name == "copy" || id.Name == "append"
		}
		return !fun.IsType() && !fun.IsBuiltin()
	case *ast.UnaryExpr:
		return n.Op == token.ARROW
	}
	return false
}

func isLogical(n ast.Node) bool {
	b, ok := n.(*ast.BinaryExpr)
	return ok && (b.Op == token.LAND || b.Op == token.LOR)
}

// startsStatement reports whether n, a child of parent, is evaluated apart from its siblings.
func startsStatement(n, parent ast.Node) bool {
	switch n.(type) {
	case ast.Stmt, ast.Spec:
		return true
	}
	switch parent.(type) {
	case *ast.IfStmt, *ast.ForStmt, *ast.SwitchStmt, *ast.RangeStmt, *ast.CaseClause:
		return true
	}
	return false
}

// addCall enters a call in the regions around it, up to its statement.
func (f finder) addCall(call ast.Node, stack []ast.Node) {
	var pos token.Pos
	if c, ok := call.(*ast.CallExpr); ok {
		pos = c.Lparen
	} else {
		pos = call.Pos()
	}
	path := append(slices.Clip(stack), call)
	var parent *Region
	first := 1
	for i := 1; i < len(path); i++ {
		if !startsStatement(path[i], path[i-1]) {
			continue
		}
		first = i
		// A statement in a function literal lies inside the regions of the outer statement.
		for _, outer := range path[:i] {
			if r := f.region[outer]; r != nil {
				parent = r
			}
		}
	}
	for i := first; i < len(path); i++ {
		n := path[i]
		if i > first && !f.isCall(n) && !isLogical(path[i-1]) {
			continue
		}
		r := f.region[n]
		if r == nil {
			r = &Region{Parent: parent, node: n}
			f.region[n], f.regions = r, append(f.regions, r)
		}
		if n == call {
			r.Own = pos
		} else {
			r.Calls = append(r.Calls, pos)
		}
		parent = r
	}
}

// isEarly reports whether the compiler evaluates n ahead of the plain operations of its statement.
func (f finder) isEarly(n ast.Node) bool {
	switch n := n.(type) {
	case *ast.CallExpr:
		tv := f.info.Types[n.Fun]
		return f.info.Types[n].Value == nil && (!tv.IsType() || !gotype.All(tv.Type, gotype.Integer))
	case *ast.SliceExpr, *ast.TypeAssertExpr, *ast.CompositeLit:
		return true
	case *ast.IndexExpr:
		_, isMap := gotype.Core(f.info.TypeOf(n.X)).(*types.Map)
		return isMap
	case *ast.BinaryExpr:
		return isLogical(n) || n.Op == token.ADD && gotype.Some(f.info.TypeOf(n), gotype.String)
	}
	return f.isCall(n)
}

// isSequenced reports whether n is surely done before the early operations to its right begin.
func (f finder) isSequenced(n ast.Node) bool {
	_, isSlice := n.(*ast.SliceExpr)
	return isSlice || f.isCall(n)
}

// evaluatedFirst returns the last expression that go/ssa evaluates after the site n but the compiler may not.
func (f finder) evaluatedFirst(n ast.Node, stack []ast.Node) (last ast.Expr) {
	child := n
	for _, parent := range slices.Backward(stack) {
		if startsStatement(child, parent) || isLogical(parent) {
			break
		}
		// go/ssa evaluates the operands on the left, then the right side, then the left side itself.
		if assign, ok := parent.(*ast.AssignStmt); ok {
			onLeft := child.Pos() < assign.TokPos
			if onLeft && ast.Unparen(child.(ast.Expr)) == n {
				break
			}
			for _, e := range assign.Rhs {
				if onLeft && f.isVariable(e) && f.mayPanic(e) {
					last = ast.Unparen(e)
				}
			}
			if !onLeft && assign.Tok != token.DEFINE && f.leftMayComeFirst(assign) {
				return ast.Unparen(assign.Lhs[len(assign.Lhs)-1])
			}
			if onLeft {
				break
			}
		}
		if f.isSequenced(child) {
			n = nil
		}
		if n != nil {
			ast.Inspect(parent, func(other ast.Node) bool {
				if _, isFunc := other.(*ast.FuncLit); isFunc || other == nil || other.End() <= child.End() {
					return false
				}
				if other.Pos() >= child.End() && f.isEarly(other) {
					if f.mayPanic(other) {
						last = other.(ast.Expr)
					}
					return false
				}
				return true
			})
		}
		child = parent
	}
	return last
}

// leftMayComeFirst reports whether the compiler may check the left side of an assignment before the right.
func (f finder) leftMayComeFirst(assign *ast.AssignStmt) bool {
	return assign.Tok != token.ASSIGN && f.siteOf(ast.Unparen(assign.Lhs[0])) != nil
}

// mayPanic reports whether n holds a site or a call.
func (f finder) mayPanic(n ast.Node) bool {
	for inner := range ast.Preorder(n) {
		if f.isCall(inner) || f.siteOf(inner) != nil {
			return true
		}
	}
	return false
}

// isPhantom reports whether n is in the operand of a range over an array whose elements are not used.
func (f finder) isPhantom(n ast.Node, stack []ast.Node) bool {
	for _, parent := range slices.Backward(stack) {
		if loop, ok := parent.(*ast.RangeStmt); ok && loop.X == n {
			id, _ := loop.Value.(*ast.Ident)
			return (loop.Value == nil || id != nil && id.Name == "_") && gotype.ArrayOf(gotype.Core(f.info.TypeOf(loop.X))) != nil
		}
		if _, ok := parent.(ast.Expr); !ok {
			break
		}
		n = parent
	}
	return false
}
