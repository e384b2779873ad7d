// Package fronttest takes a piece of Go through the first stages of the analysis, for their tests.
package fronttest

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"testing"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
)

// A Package is one file without imports, for amd64.
type Package struct {
	Sizes     types.Sizes
	SSA       *ssa.Package
	Functions []*ssa.Function // each before its closures, and the initializer first
	Sites     *site.Table
	Memory    *memory.Package
}

// Load builds a package from its declarations. Its sites are those that can panic, and those of the kinds that are wanted.
func Load(t *testing.T, declarations string, wanted ...site.Kind) *Package {
	t.Helper()
	fset, p := token.NewFileSet(), &Package{Sizes: types.SizesFor("gc", "amd64")}
	file, err := parser.ParseFile(fset, "p.go", "package p; "+declarations, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	files, info := []*ast.File{file}, &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{}, Scopes: map[ast.Node]*types.Scope{},
		Selections: map[*ast.SelectorExpr]*types.Selection{}, FileVersions: map[*ast.File]string{},
	}
	pkg, err := (&types.Config{Sizes: p.Sizes}).Check("p", fset, files, info)
	if err != nil {
		t.Fatal(err)
	}
	p.Sites = site.Find(pkg, files, info, p.Sizes, func(k site.Kind) bool { return slices.Contains(wanted, k) }, nil)
	program := ssa.NewProgram(fset, ssa.GlobalDebug)
	p.SSA = program.CreatePackage(pkg, files, info, false)
	p.SSA.Build()
	p.add(p.SSA.Func("init"))
	for _, decl := range file.Decls {
		if decl, ok := decl.(*ast.FuncDecl); ok && decl.Body != nil {
			p.add(program.FuncValue(info.Defs[decl.Name].(*types.Func)))
		}
	}
	unknown := func(*types.Func) (memory.Writes, bool) { return memory.Writes{}, false }
	p.Memory = memory.NewPackage(p.SSA, info, p.Functions, p.Sites, unknown, func(string) bool { return false })
	return p
}

func (p *Package) add(fn *ssa.Function) {
	p.Functions = append(p.Functions, fn)
	for _, closure := range fn.AnonFuncs {
		p.add(closure)
	}
}
