package site

import (
	"cmp"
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
	depth  int // of node in its declaration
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

func callPos(call ast.Node) token.Pos {
	if c, ok := call.(*ast.CallExpr); ok {
		return c.Lparen
	}
	return call.Pos()
}

// addCall enters a call in the regions around it, up to its statement.
func (f finder) addCall(call ast.Node, stack []ast.Node) {
	pos, path := callPos(call), append(slices.Clip(stack), call)
	first := 1
	for i := 1; i < len(path); i++ {
		if startsStatement(path[i], path[i-1]) {
			first = i
		}
	}
	for i := first; i < len(path); i++ {
		n := path[i]
		if i > first && !f.isCall(n) && !isLogical(path[i-1]) {
			continue
		}
		r := f.region[n]
		if r == nil {
			r = &Region{node: n, depth: i}
			f.region[n], f.regions = r, append(f.regions, r)
		}
		if n == call {
			r.Own = pos
		} else {
			r.Calls = append(r.Calls, pos)
		}
	}
}

// nestRegions sorts the regions and gives them their parents. That has to wait until all are known,
// since a call in a function literal may come before the first of the statement around it.
func (t *Table) nestRegions() {
	slices.SortFunc(t.regions, func(a, b *Region) int { return cmp.Or(int(a.node.Pos()-b.node.Pos()), a.depth-b.depth) })
	var outer *Region
	for _, r := range t.regions {
		for outer != nil && outer.node.End() <= r.node.Pos() {
			outer = outer.Parent
		}
		r.Parent, outer = outer, r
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

// panicsEarly reports whether some early operation in n may panic.
func (f finder) panicsEarly(n ast.Node) bool {
	for inner := range ast.Preorder(n) {
		if f.isEarly(inner) && f.mayPanic(inner) {
			return true
		}
	}
	return false
}

// indexesFirst reports whether n indexes a string, or an array that has no address.
// Against the specification, go/ssa evaluates the index of those before the operand.
func (f finder) indexesFirst(n ast.Node) bool {
	index, ok := n.(*ast.IndexExpr)
	return ok && !f.info.Types[index].Addressable() && f.info.Types[index.X].IsValue() && gotype.Some(f.info.TypeOf(index.X), gotype.Indexed)
}

// noteSwap records n if go/ssa makes a call in its index too soon.
func (f finder) noteSwap(n ast.Node) {
	if index, _ := n.(*ast.IndexExpr); f.indexesFirst(n) && f.panicsEarly(index.X) && f.callsIn(index.Index) != nil {
		f.swaps = append(f.swaps, &Region{Calls: f.callsIn(n), node: n})
	}
}

func (f finder) callsIn(n ast.Node) (calls []token.Pos) {
	for inner := range ast.Preorder(n) {
		if f.isCall(inner) {
			calls = append(calls, callPos(inner))
		}
	}
	return calls
}

// Swapped returns the calls around pos that the program makes in another order than go/ssa.
// Nothing there may rely on which of them have been made.
func (t *Table) Swapped(pos token.Pos) []token.Pos {
	for _, r := range t.swaps {
		if r.node.Pos() <= pos && pos < r.node.End() {
			return r.Calls
		}
	}
	return nil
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

// noteTargets records the second target of an assignment if that may depend on the first. In a select, go/ssa
// evaluates it after the first is set, and the compiler before; in a range over a function it is the other way round.
// In any range, the regions do not cover a call in one target beside a load in the other.
func (f finder) noteTargets(n ast.Node) {
	var second ast.Expr
	switch n := n.(type) {
	case *ast.CommClause:
		if assign, ok := n.Comm.(*ast.AssignStmt); ok && len(assign.Lhs) == 2 {
			second = assign.Lhs[1]
		}
	case *ast.RangeStmt:
		if _, isFunc := gotype.Core(f.info.TypeOf(n.X)).(*types.Signature); isFunc || n.Value != nil && (f.callsIn(n.Key) != nil || f.callsIn(n.Value) != nil) {
			second = n.Value
		}
	}
	if _, isName := ast.Unparen(second).(*ast.Ident); second != nil && !isName {
		f.misread = append(f.misread, second)
	}
}

// Misread reports whether go/ssa may give the operation at pos other operands than the compiler does.
func (t *Table) Misread(pos token.Pos) bool {
	return slices.ContainsFunc(t.misread, func(e ast.Expr) bool { return e.Pos() <= pos && pos < e.End() })
}

// NoteMisread records that go/ssa gives the operation e other operands than the compiler does.
func (t *Table) NoteMisread(e ast.Expr) { t.misread = append(t.misread, e) }
