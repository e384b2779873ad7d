package analysis

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// directed is the source of a package, with its directives taken in.
type directed struct {
	files      []*ast.File
	info       *types.Info
	assertions site.Assertions
	requires   map[*types.Func][]summary.Requirement
	ensures    []*postcondition
	types      []*declaredType
	proved     []reach
	variables  []summary.Place // of packages, that some condition names
}

// A directiveReader reads those of one package.
type directiveReader struct {
	*packageAnalysis
	directed
	conditions summary.Source
	editor     *site.Editor
}

// readDirectives reports each malformed directive as an error, and goes on without it. The extra ones are not in the source.
func (a *packageAnalysis) readDirectives(extra []summary.Directive) directed {
	r := &directiveReader{packageAnalysis: a, conditions: summary.Source{Fset: a.pass.Fset, Pkg: a.pass.Pkg, Sizes: a.pass.TypesSizes}}
	r.directed = directed{files: a.pass.Files, info: a.pass.TypesInfo, requires: map[*types.Func][]summary.Requirement{}}
	for i, file := range a.pass.Files {
		for _, blank := range site.ParenthesizedBlanks(file) {
			r.edit().Unparen(i, blank)
		}
		directives, misspelt := summary.Directives(file)
		for _, problem := range misspelt {
			a.fault(problem.Pos, problem.Message)
		}
		for _, d := range slices.Concat(directives, extra) {
			if d.Pos() < file.FileStart || file.FileEnd < d.Pos() {
				continue
			} else if problem := r.read(i, d); problem != nil {
				a.fault(problem.Pos, summary.Prefix+d.Name+": "+problem.Message)
			}
		}
	}
	return r.directed
}

// fault records an error in a directive.
func (a *packageAnalysis) fault(pos token.Pos, message string) {
	if !a.options.FactsOnly {
		a.result.Errors = append(a.result.Errors, Error{pos, message})
	}
}

// trust lists a directive, or the part of it that a note names, as an assumption.
func (a *packageAnalysis) trust(d summary.Directive, note string) string {
	at := a.pass.Fset.Position(d.Pos())
	assumption := Assumption{d.Pos(), d.String() + note}
	name := fmt.Sprintf("%s (%s/%s:%d)", assumption.Text, a.pass.Pkg.Path(), filepath.Base(at.Filename), at.Line)
	if a.result.Assumptions = append(a.result.Assumptions, assumption); d.Name != summary.Requires {
		a.trusted = append(a.trusted, name)
	}
	return name
}

func (r *directiveReader) edit() *site.Editor {
	if r.editor == nil {
		r.editor = site.NewEditor(r.files, r.info)
		r.files, r.info, r.assertions = r.editor.Files, r.editor.Info, r.editor.Assertions
	}
	return r.editor
}

func (r *directiveReader) read(file int, d summary.Directive) *summary.SyntaxError {
	switch syntax := r.pass.Files[file]; d.Name {
	case summary.Assert, summary.Assume:
		return r.statement(file, d)
	case summary.Requires:
		return r.precondition(syntax, d)
	case summary.Ensures:
		return r.postcondition(syntax, d)
	case summary.Proved:
		return r.guarantee(syntax, d)
	case summary.Invariant, summary.NoZero, summary.NoReentry:
		return r.ofType(syntax, d)
	}
	return nil
}

// documented returns the function, method of an interface, or type that a directive stands just above, or nil.
func documented(file *ast.File, d summary.Directive) ast.Node {
	isAbove := func(doc *ast.CommentGroup, n ast.Node) bool {
		return d.Pos() == n.Pos() || doc != nil && slices.Contains(doc.List, d.Comment)
	}
	for n := range ast.Preorder(file) {
		switch n := n.(type) {
		case *ast.FuncDecl:
			if isAbove(n.Doc, n) {
				return n
			}
		case *ast.Field:
			if _, isMethod := n.Type.(*ast.FuncType); isMethod && len(n.Names) == 1 && isAbove(n.Doc, n) {
				return n
			}
		case *ast.TypeSpec:
			if isAbove(n.Doc, n) {
				return n
			}
		case *ast.GenDecl:
			if len(n.Specs) == 1 && isAbove(n.Doc, n) {
				return n.Specs[0]
			}
		}
	}
	return nil
}

func (r *directiveReader) declaration(d summary.Directive, scope token.Pos, bindings []summary.Binding) (summary.Formula, *summary.SyntaxError) {
	formula, problem := r.conditions.Declaration(d, scope, bindings)
	for _, p := range formula.Places {
		if p.Root == summary.Variable {
			r.variables = append(r.variables, p)
		}
	}
	return formula, problem
}

func (r *directiveReader) precondition(file *ast.File, d summary.Directive) *summary.SyntaxError {
	decl, ok := documented(file, d).(*ast.FuncDecl)
	if !ok || decl.Body == nil {
		return d.Fault("it must be in the comment just above a function with a body")
	}
	fn := r.info.Defs[decl.Name].(*types.Func)
	formula, problem := r.declaration(d, decl.Body.Lbrace, summary.Parameters(fn.Signature()))
	if problem == nil {
		r.requires[fn] = append(r.requires[fn], summary.Requirement{Formula: formula, Text: d.Text, Declared: true, Position: r.pass.Fset.Position(d.Pos())})
		r.trust(d, "")
	}
	return problem
}

func (r *directiveReader) postcondition(file *ast.File, d summary.Directive) *summary.SyntaxError {
	var fn *types.Func
	scope, hasBody := d.Pos(), false
	switch n := documented(file, d).(type) {
	case *ast.FuncDecl:
		if fn, hasBody = r.info.Defs[n.Name].(*types.Func), n.Body != nil; hasBody {
			scope = n.Body.Lbrace
		}
	case *ast.Field:
		fn, _ = r.info.Defs[n.Names[0]].(*types.Func)
	}
	if fn == nil {
		return d.Fault("it must be in the comment just above a function, or a method of an interface")
	}
	formula, problem := r.declaration(d, scope, slices.Concat(summary.Parameters(fn.Signature()), summary.Results(fn.Signature())))
	if problem != nil {
		return problem
	}
	if _, ok := lower.ExactClauses(formula); !ok {
		return d.Fault("each alternative may have one comparison of products")
	}
	post := summary.Postcondition{Formula: formula, Text: d.Text, Name: "postcondition " + d.Text + " of " + fn.FullName(), OfInterface: isAbstract(fn)}
	if !hasBody {
		r.trust(d, ", for the bodies that polyan does not see")
	}
	r.ensures = append(r.ensures, &postcondition{Postcondition: post, fn: fn, directive: d})
	return nil
}

func isAbstract(fn *types.Func) bool {
	return fn.Signature().Recv() != nil && types.IsInterface(fn.Signature().Recv().Type())
}

func (r *directiveReader) guarantee(file *ast.File, d summary.Directive) *summary.SyntaxError {
	decl, isOfFunction := documented(file, d).(*ast.FuncDecl)
	isTest := func(f *ast.File) bool { return strings.HasSuffix(r.pass.Fset.Position(f.Package).Filename, "_test.go") }
	switch {
	case d.Text != "":
		return d.Fault("it takes no argument; a remark goes after //")
	case isOfFunction && decl.Body != nil:
		r.proved = append(r.proved, reach{min(d.Pos(), decl.Doc.Pos()), decl.End()})
	case d.Pos() < file.Package:
		for _, other := range r.pass.Files {
			if other == file || !isTest(other) && !isTest(file) {
				r.proved = append(r.proved, reach{other.FileStart, other.FileEnd})
			}
		}
	default:
		return d.Fault("it must be above the package clause, or in the comment just above a function with a body")
	}
	return nil
}

func (r *directiveReader) ofType(file *ast.File, d summary.Directive) *summary.SyntaxError {
	spec, ok := documented(file, d).(*ast.TypeSpec)
	if !ok || spec.Assign.IsValid() || gotype.StructOf(r.info.Defs[spec.Name].Type()) == nil {
		return d.Fault("it must be in the comment just above a struct type")
	}
	name := r.info.Defs[spec.Name].(*types.TypeName)
	i := slices.IndexFunc(r.types, func(t *declaredType) bool { return t.name == name })
	if i < 0 {
		i, r.types = len(r.types), append(r.types, &declaredType{name: name})
	}
	t := r.types[i]
	if d.Name == summary.Invariant {
		formula, problem := r.declaration(d, spec.Type.Pos(), summary.Fields(name.Type()))
		if problem == nil {
			t.HasInvariant = true
			t.invariants = append(t.invariants, &invariant{statedInvariant: statedInvariant{formula, d.Text}, directive: d})
		}
		return problem
	}
	if d.Text != "" {
		return d.Fault("it takes no argument; a reason goes after //")
	}
	t.Traits = memory.Traits{HasInvariant: t.HasInvariant, NoZero: t.NoZero || d.Name == summary.NoZero, NoReentry: t.NoReentry || d.Name == summary.NoReentry}
	r.trust(d, ", of "+name.Name())
	return nil
}

func (r *directiveReader) statement(file int, d summary.Directive) *summary.SyntaxError {
	editor := r.edit()
	path, scope := site.StatementsAround(editor.Files[file], d.Pos())
	if path == nil {
		return d.Fault("it must be between the statements of a function")
	}
	condition, problem := r.conditions.Statement(d, scope, editor.Info)
	if problem != nil {
		return problem
	}
	for n := range ast.Preorder(condition.Expr) {
		if hasEffect(n, editor.Info) {
			return condition.Fault(n.Pos(), "a condition may not slice, receive, take an address, or call anything but len, cap, min and max")
		}
	}
	at := r.pass.Fset.Position(d.Pos())
	stated := &site.Stated{Directive: d, Name: fmt.Sprintf("assertion %s (%s/%s:%d)", d.Text, r.pass.Pkg.Path(), filepath.Base(at.Filename), at.Line)}
	if d.Name == summary.Assume {
		if d.Reason == "" {
			return d.Fault("the reason is missing; write " + summary.Prefix + "assume CONDITION // REASON")
		}
		stated.Name = r.trust(d, "")
	}
	editor.Assert(file, stated, condition.Expr)
	return nil
}

func hasEffect(n ast.Node, info *types.Info) bool {
	switch n := n.(type) {
	case *ast.CallExpr:
		return !info.Types[n.Fun].IsType() && !(info.Types[n.Fun].IsBuiltin() && slices.Contains([]string{"len", "cap", "min", "max"}, types.ExprString(n.Fun)))
	case *ast.UnaryExpr:
		return n.Op == token.ARROW || n.Op == token.AND
	case *ast.FuncLit, *ast.SliceExpr:
		return true
	}
	return false
}
