package site

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"reflect"
	"slices"

	"golang.org/x/tools/go/ast/astutil"
)

// Assertions maps the calls that stand for assert and assume directives to what those state.
type Assertions map[*ast.CallExpr]*Stated

// An Editor adds statements to a package's syntax, so that go/ssa finds the values of the variables
// that a comment names. Other analyzers share the syntax and its types, so it works on copies.
type Editor struct {
	Files      []*ast.File
	Info       *types.Info
	Assertions Assertions
}

// NewEditor returns an editor whose files and types start out as copies.
func NewEditor(files []*ast.File, info *types.Info) *Editor {
	copied := *info
	copied.Types, copied.Uses, copied.Selections = maps.Clone(info.Types), maps.Clone(info.Uses), maps.Clone(info.Selections)
	copied.Implicits, copied.FileVersions, copied.InitOrder = maps.Clone(info.Implicits), maps.Clone(info.FileVersions), slices.Clone(info.InitOrder)
	return &Editor{slices.Clone(files), &copied, Assertions{}}
}

// StatementsAround returns the nodes from the innermost list of statements that holds pos between
// its members up to the file, or nil. It also returns a position in the scope of that place.
func StatementsAround(file *ast.File, pos token.Pos) (path []ast.Node, scope token.Pos) {
	path, _ = astutil.PathEnclosingInterval(file, pos, pos+1)
	for len(path) > 1 && !(path[0].Pos() <= pos && pos < path[0].End()) {
		path = path[1:]
	}
	block, ok := path[0].(*ast.BlockStmt)
	if !ok {
		if list := statements(path[0]); list != nil && pos > colon(path[0]) {
			return path, pos
		}
		return nil, pos
	}
	switch path[1].(type) {
	case *ast.SwitchStmt, *ast.TypeSwitchStmt, *ast.SelectStmt:
		// A comment after the last statement of a clause lies outside the clause's node.
		for _, clause := range slices.Backward(block.List) {
			if clause.Pos() < pos {
				return append([]ast.Node{clause}, path...), clause.End() - 1
			}
		}
		return nil, pos
	}
	return path, pos
}

func statements(n ast.Node) *[]ast.Stmt {
	switch n := n.(type) {
	case *ast.BlockStmt:
		return &n.List
	case *ast.CaseClause:
		return &n.Body
	case *ast.CommClause:
		return &n.Body
	}
	return nil
}

func colon(clause ast.Node) token.Pos {
	if c, ok := clause.(*ast.CaseClause); ok {
		return c.Colon
	}
	return clause.(*ast.CommClause).Colon
}

// Assert puts a call of println, with the parts of a condition as its arguments, in the place of a comment.
func (e *Editor) Assert(file int, stated *Stated, condition ast.Expr) {
	comment := stated.Comment
	name := &ast.Ident{NamePos: comment.Pos(), Name: "println"}
	call := &ast.CallExpr{Fun: name, Lparen: comment.Pos(), Args: conjuncts(condition), Rparen: comment.End() - 1}
	e.Assertions[call] = stated
	for _, arg := range call.Args {
		e.withoutBranches(arg)
	}
	e.typeCall(call)

	path, _ := StatementsAround(e.Files[file], comment.Pos())
	replacement := e.clone(path[0])
	list := statements(replacement)
	i := slices.IndexFunc(*list, func(s ast.Stmt) bool { return s.Pos() > comment.Pos() })
	if i < 0 {
		i = len(*list)
	}
	*list = slices.Insert(slices.Clone(*list), i, ast.Stmt(&ast.ExprStmt{X: call}))
	e.replace(file, path, replacement)
}

// replace puts a node in the place of path[0], and copies the nodes from there up to the file.
func (e *Editor) replace(file int, path []ast.Node, replacement ast.Node) {
	for k, parent := range path[1:] {
		copied := e.clone(parent)
		replaceChild(copied, path[k], replacement)
		replacement = copied
	}
	e.Files[file] = replacement.(*ast.File)
}

// ParenthesizedBlanks returns the operands of range loops that are a blank in parentheses, on which go/ssa panics.
func ParenthesizedBlanks(file *ast.File) (blanks []ast.Expr) {
	for n := range ast.Preorder(file) {
		if loop, ok := n.(*ast.RangeStmt); ok {
			for _, target := range []ast.Expr{loop.Key, loop.Value} {
				if target != ast.Unparen(target) && isBlank(target) {
					blanks = append(blanks, target)
				}
			}
		}
	}
	return blanks
}

// Unparen drops the parentheses of an expression.
func (e *Editor) Unparen(file int, parenthesized ast.Expr) {
	path, _ := astutil.PathEnclosingInterval(e.Files[file], parenthesized.Pos(), parenthesized.End())
	e.replace(file, path, ast.Unparen(parenthesized))
}

func conjuncts(e ast.Expr) []ast.Expr {
	if and, ok := ast.Unparen(e).(*ast.BinaryExpr); ok && and.Op == token.LAND {
		return append(conjuncts(and.X), conjuncts(and.Y)...)
	}
	return []ast.Expr{e}
}

// typeCall enters the types of a call of println. Only the type checker can make those of a built-in.
func (e *Editor) typeCall(call *ast.CallExpr) {
	model := &ast.CallExpr{Fun: ast.NewIdent("println")}
	for range call.Args {
		model.Args = append(model.Args, ast.NewIdent("true"))
	}
	if err := types.CheckExpr(token.NewFileSet(), nil, token.NoPos, model, e.Info); err != nil {
		panic(err) // the call is well typed in the universe
	}
	e.Info.Types[call], e.Info.Types[call.Fun] = e.Info.Types[model], e.Info.Types[model.Fun]
	e.Info.Uses[call.Fun.(*ast.Ident)] = e.Info.Uses[model.Fun.(*ast.Ident)]
}

// clone returns a shallow copy of n, about which the same is known.
func (e *Editor) clone(n ast.Node) ast.Node {
	value := reflect.New(reflect.TypeOf(n).Elem())
	value.Elem().Set(reflect.ValueOf(n).Elem())
	copied := value.Interface().(ast.Node)
	if obj := e.Info.Implicits[n]; obj != nil {
		e.Info.Implicits[copied] = obj
	}
	switch n := n.(type) {
	case *ast.File:
		if version, ok := e.Info.FileVersions[n]; ok {
			e.Info.FileVersions[copied.(*ast.File)] = version
		}
	case ast.Expr:
		e.Info.Types[copied.(ast.Expr)] = e.Info.Types[n]
		if selector, ok := n.(*ast.SelectorExpr); ok && e.Info.Selections[selector] != nil {
			e.Info.Selections[copied.(*ast.SelectorExpr)] = e.Info.Selections[selector]
		}
		for i, initializer := range e.Info.InitOrder {
			if initializer.Rhs == n {
				e.Info.InitOrder[i] = &types.Initializer{Lhs: initializer.Lhs, Rhs: copied.(ast.Expr)}
			}
		}
	}
	return copied
}

func replaceChild(parent, old, replacement ast.Node) {
	isOld := func(v reflect.Value) bool {
		return v.CanInterface() && v.Kind() != reflect.Slice && v.Interface() == any(old)
	}
	for _, field := range reflect.ValueOf(parent).Elem().Fields() {
		if isOld(field) {
			field.Set(reflect.ValueOf(replacement))
		}
		for i := 0; field.Kind() == reflect.Slice && i < field.Len(); i++ {
			if isOld(field.Index(i)) {
				field.Set(reflect.AppendSlice(reflect.Zero(field.Type()), field))
				field.Index(i).Set(reflect.ValueOf(replacement))
			}
		}
	}
}
