package summary

import (
	"errors"
	"go/ast"
	"go/constant"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"golang.org/x/tools/go/ast/astutil"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A Source is a package whose types have been checked.
type Source struct {
	Fset  *token.FileSet
	Pkg   *types.Package
	Sizes types.Sizes
}

// A Condition is the expression of a directive.
type Condition struct {
	ast.Expr
	directive Directive
	file      *token.File // its own, which keeps it apart from the code around the comment
}

// Fault returns an error at the place in the comment where a position of the expression lies.
func (c Condition) Fault(pos token.Pos, message string) *SyntaxError {
	return &SyntaxError{c.directive.textPos + token.Pos(c.file.Offset(pos)), message}
}

func (s Source) parse(d Directive) (Condition, *SyntaxError) {
	if d.Text == "" {
		return Condition{}, d.Fault("the condition is missing")
	}
	e, err := parser.ParseExprFrom(s.Fset, "", d.Text, parser.SkipObjectResolution)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		return Condition{}, &SyntaxError{d.textPos + token.Pos(min(list[0].Pos.Offset, len(d.Text))), list[0].Msg}
	}
	return Condition{e, d, s.Fset.File(e.Pos())}, nil
}

func (s Source) checkTypes(c Condition, pkg *types.Package, scope token.Pos, info *types.Info) *SyntaxError {
	if err := types.CheckExpr(s.Fset, pkg, scope, c.Expr, info); err != nil {
		if typeError, ok := errors.AsType[types.Error](err); ok {
			return c.Fault(typeError.Pos, typeError.Msg)
		}
		return c.Fault(c.Pos(), err.Error())
	}
	if tv := info.Types[c.Expr]; !tv.IsValue() || !gotype.All(tv.Type, gotype.Boolean) {
		return c.Fault(c.Pos(), c.directive.Text+" is not a boolean")
	}
	return nil
}

// Statement reads the condition of d in the scope at a position, and enters its types in info.
func (s Source) Statement(d Directive, scope token.Pos, info *types.Info) (Condition, *SyntaxError) {
	c, problem := s.parse(d)
	if problem != nil {
		return c, problem
	}
	return c, s.checkTypes(c, s.Pkg, scope, info)
}

// A Binding is a name that a declaration gives to the conditions above it.
type Binding struct {
	Name string
	Type types.Type
	Place
}

// Parameters binds the receiver and the parameters of a function.
func Parameters(signature *types.Signature) (list []Binding) {
	params := slices.Collect(signature.Params().Variables())
	if receiver := signature.Recv(); receiver != nil {
		params = slices.Insert(params, 0, receiver)
	}
	for i, v := range params {
		list = append(list, Binding{v.Name(), v.Type(), Place{Root: Param, Index: i}})
	}
	return list
}

// Results binds those of a function. The ones without a name are result0, result1 and so on, and the first is also result.
func Results(signature *types.Signature) (list []Binding) {
	for i := range signature.Results().Len() {
		v, place := signature.Results().At(i), Place{Root: Result, Index: i}
		if v.Name() != "" && v.Name() != "_" {
			list = append(list, Binding{v.Name(), v.Type(), place})
			continue
		}
		if list = append(list, Binding{"result" + strconv.Itoa(i), v.Type(), place}); i == 0 {
			list = append(list, Binding{"result", v.Type(), place})
		}
	}
	return list
}

// Fields binds those of a struct type, promoted ones included, as the parts of a first parameter.
func Fields(t types.Type) (list []Binding) {
	for level := []Binding{{Type: t}}; len(level) > 0; {
		var embedded []Binding
		for _, outer := range level {
			fields := gotype.StructOf(outer.Type)
			for i := range min(fields.NumFields(), Deref) {
				field := fields.Field(i)
				b := Binding{field.Name(), field.Type(), Place{Root: Param, Path: outer.Path.Then(i)}}
				if list = append(list, b); field.Embedded() && gotype.StructOf(field.Type()) != nil {
					embedded = append(embedded, b)
				}
			}
		}
		level = embedded
	}
	return list
}

// Declaration reads the condition of d over some bindings, of which the first of a name counts, and the
// names in the scope at a position. In a postcondition, what lies behind a pointer is read on return, unless it is in old().
func (s Source) Declaration(d Directive, scope token.Pos, bindings []Binding) (Formula, *SyntaxError) {
	c, problem := s.parse(d)
	if problem != nil {
		return Formula{}, problem
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}, Selections: map[*ast.SelectorExpr]*types.Selection{}}
	p := placer{sizes: s.Sizes, info: info, bound: map[types.Object]Place{}, onReturn: d.Name == Ensures}
	if p.onReturn {
		c.Expr, p.old = withoutOld(c.Expr)
	}
	// A package of its own has just the names of the condition. With the same path, it may select unexported fields.
	pkg := types.NewPackage(s.Pkg.Path(), s.Pkg.Name())
	for _, b := range bindings {
		v := types.NewVar(token.NoPos, pkg, b.Name, b.Type)
		pkg.Scope().Insert(v)
		p.bound[v] = b.Place
	}
	s.lend(pkg, c.Expr, scope)
	if problem := s.checkTypes(c, pkg, token.NoPos, info); problem != nil {
		return Formula{}, problem
	}
	compiler := compiler{
		negate:    true,
		place:     p.place,
		constant:  func(e ast.Expr) constant.Value { return info.Types[e].Value },
		isBuiltin: func(e ast.Expr) bool { return info.Types[e].IsBuiltin() },
		notNumber: func(e ast.Expr) bool {
			return !gotype.All(info.TypeOf(e), gotype.Integer) && !gotype.All(info.TypeOf(e), gotype.Boolean)
		},
	}
	formula, problem := compiler.compile(c.Expr)
	if problem != nil {
		return Formula{}, c.Fault(problem.Pos, problem.Message)
	}
	return formula, nil
}

// lend gives pkg what the names of e mean at a position of the source, unless it has them.
func (s Source) lend(pkg *types.Package, e ast.Expr, at token.Pos) {
	scope := s.Pkg.Scope().Innermost(at)
	if scope == nil {
		scope = s.Pkg.Scope()
	}
	for n := range ast.Preorder(e) {
		id, ok := n.(*ast.Ident)
		if !ok {
			continue
		}
		home, obj := scope.LookupParent(id.Name, at)
		if imported, ok := obj.(*types.PkgName); ok {
			pkg.Scope().Insert(types.NewPkgName(token.NoPos, pkg, id.Name, imported.Imported()))
		} else if obj != nil && home != types.Universe {
			pkg.Scope().Insert(obj)
		}
	}
}

// withoutOld replaces each old(x) by (x), and returns the nodes that were in one.
func withoutOld(e ast.Expr) (ast.Expr, map[ast.Node]bool) {
	old := map[ast.Node]bool{}
	rewritten := astutil.Apply(e, nil, func(c *astutil.Cursor) bool {
		if call, ok := c.Node().(*ast.CallExpr); ok && len(call.Args) == 1 && types.ExprString(call.Fun) == "old" {
			for n := range ast.Preorder(call) {
				old[n] = true
			}
			c.Replace(&ast.ParenExpr{Lparen: call.Pos(), X: call.Args[0], Rparen: call.Rparen})
		}
		return true
	})
	return rewritten.(ast.Expr), old
}

// A placer finds the places that the operands of a condition name.
type placer struct {
	sizes    types.Sizes
	info     *types.Info
	bound    map[types.Object]Place
	onReturn bool
	old      map[ast.Node]bool
}

func (p placer) place(e ast.Expr) (Place, bool) {
	if call, ok := ast.Unparen(e).(*ast.CallExpr); ok {
		if !p.info.Types[call.Fun].IsType() || !p.widens(p.info.TypeOf(call.Args[0]), p.info.TypeOf(call)) {
			return Place{}, false
		}
		return p.place(call.Args[0])
	}
	place, ok := p.path(e)
	isOld := p.old[ast.Unparen(e)]
	place.After = place.Root == Result || p.onReturn && !isOld && place.Path.Derefs() > 0
	// A path is followed at one time, so old() must hold all of it.
	for n := range ast.Preorder(ast.Unparen(e)) {
		ok = ok && (!p.old[n] || isOld && place.Root != Result)
	}
	return place, ok
}

func (p placer) path(e ast.Expr) (place Place, ok bool) {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		obj := p.info.Uses[e]
		if place, ok = p.bound[obj]; ok {
			return place, true
		} else if v, ok := obj.(*types.Var); ok && v.Parent() == v.Pkg().Scope() {
			return Place{Root: Variable, Package: v.Pkg().Path(), Variable: v.Name(), Path: Path("").Then(Deref)}, true
		}
	case *ast.StarExpr:
		place, ok = p.path(e.X)
		place.Path = place.Path.Then(Deref)
	case *ast.SelectorExpr:
		selection := p.info.Selections[e]
		if selection == nil {
			return p.path(e.Sel) // a name of another package
		} else if selection.Kind() != types.FieldVal {
			break
		}
		place, ok = p.path(e.X)
		t := selection.Recv()
		for _, i := range selection.Index() {
			if pointee := gotype.Pointee(t); pointee != nil {
				place.Path, t = place.Path.Then(Deref), pointee
			}
			place.Path, t, ok = place.Path.Then(i), gotype.StructOf(t).Field(i).Type(), ok && i < Deref
		}
	}
	return place, ok
}

// widens reports whether a conversion is between integers, and keeps every value.
func (p placer) widens(from, to types.Type) bool {
	x, y := gotype.Core(from), gotype.Core(to)
	if !gotype.Integer(x) || !gotype.Integer(y) {
		return false
	}
	room := p.sizes.Sizeof(y) - p.sizes.Sizeof(x)
	return gotype.Signed(x) == gotype.Signed(y) && room >= 0 || gotype.Signed(y) && room > 0
}
