package analysis

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// directed is the source of a package, with its requires and assert directives taken in.
type directed struct {
	files      []*ast.File
	info       *types.Info
	assertions site.Assertions
	requires   map[*types.Func][]summary.Requirement
}

func (d directed) requirements(program *ssa.Program) map[*ssa.Function][]summary.Requirement {
	byValue := map[*ssa.Function][]summary.Requirement{}
	for fn, list := range d.requires {
		byValue[program.FuncValue(fn)] = list
	}
	return byValue
}

// readDirectives reports each malformed directive as an error, and goes on without it.
func (a *packageAnalysis) readDirectives() directed {
	d := directed{files: a.pass.Files, info: a.pass.TypesInfo, requires: map[*types.Func][]summary.Requirement{}}
	source := summary.Source{Fset: a.pass.Fset, Pkg: a.pass.Pkg, Sizes: a.pass.TypesSizes}
	var editor *site.Editor
	edit := func() *site.Editor {
		if editor == nil {
			editor = site.NewEditor(d.files, d.info)
			d.files, d.info, d.assertions = editor.Files, editor.Info, editor.Assertions
		}
		return editor
	}
	for i, file := range a.pass.Files {
		for _, blank := range site.ParenthesizedBlanks(file) {
			edit().Unparen(i, blank)
		}
		for _, directive := range summary.Directives(file) {
			var problem *summary.SyntaxError
			switch directive.Name {
			case "ignore":
			case "requires":
				problem = d.require(source, file, directive)
			case "assert":
				problem = assert(source, edit(), i, directive)
			default:
				problem = &summary.SyntaxError{Pos: directive.Pos(), Message: "unknown directive: want requires, assert or ignore"}
			}
			if problem != nil && !a.options.FactsOnly {
				a.result.Errors = append(a.result.Errors, Error{problem.Pos, "//polyan:" + directive.Name + ": " + problem.Message})
			}
		}
	}
	return d
}

func (d directed) require(source summary.Source, file *ast.File, directive summary.Directive) *summary.SyntaxError {
	for _, decl := range file.Decls {
		if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil && decl.Doc != nil && slices.Contains(decl.Doc.List, directive.Comment) {
			fn := d.info.Defs[decl.Name].(*types.Func)
			r, problem := source.Requirement(directive, fn, decl.Body.Lbrace)
			if problem == nil {
				d.requires[fn] = append(d.requires[fn], r)
			}
			return problem
		}
	}
	return &summary.SyntaxError{Pos: directive.Pos(), Message: "it must be in the comment just above a function with a body"}
}

func assert(source summary.Source, editor *site.Editor, file int, directive summary.Directive) *summary.SyntaxError {
	path, scope := site.StatementsAround(editor.Files[file], directive.Pos())
	if path == nil {
		return &summary.SyntaxError{Pos: directive.Pos(), Message: "it must be between the statements of a function"}
	}
	condition, at, problem := source.Condition(directive, scope, editor.Info)
	if problem != nil {
		return problem
	}
	for n := range ast.Preorder(condition) {
		if hasEffect(n, editor.Info) {
			return &summary.SyntaxError{Pos: at(n.Pos()), Message: "a condition may not slice, receive, take an address, or call anything but len, cap, min and max"}
		}
	}
	editor.Assert(file, directive.Comment, condition)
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
