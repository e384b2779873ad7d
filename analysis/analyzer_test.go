package analysis_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"runtime"
	"testing"
	"weak"

	goanalysis "golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/analysistest"

	"github.com/polyan/polyan/analysis"
)

func TestReports(t *testing.T) {
	dir, err := filepath.Abs("../testdata")
	if err != nil {
		t.Fatal(err)
	}
	results := analysistest.Run(withoutFacts{t}, dir, analysis.Analyzer, "reports")
	if r := results[0].Result.(*analysis.Result); len(r.Errors) > 0 || r.Checks[0].Function != "reports.tooFar" {
		t.Errorf("got %+v", r)
	}
}

// withoutFacts spares test files from listing the fact of every exported function.
type withoutFacts struct{ *testing.T }

func (t withoutFacts) Errorf(format string, args ...any) {
	if len(args) > 1 && args[1] == "fact" {
		return
	}
	t.Helper()
	t.T.Errorf(format, args...)
}

// The tables of the type checker are the greatest part of a package that the proofs do not need.
func TestTypeInformationIsReleased(t *testing.T) {
	const text = `package p
type Stack[T any] struct{ items []T }
func (s *Stack[T]) Top() T { return s.items[len(s.items)-1] }
func Past(s []int) int { return s[len(s)] }
`
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", text, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{},
		Implicits: map[ast.Node]types.Object{}, Instances: map[*ast.Ident]types.Instance{}, Selections: map[*ast.SelectorExpr]*types.Selection{}}
	pkg, err := new(types.Config).Check("p", fset, []*ast.File{file}, info)
	if err != nil {
		t.Fatal(err)
	}
	// Nothing but the table refers to this key.
	key := &ast.Ident{Name: "marker"}
	info.Types[key] = types.TypeAndValue{Type: types.Typ[types.Int]}
	marker, reports := weak.Make(key), 0
	_, err = analysis.Analyzer.Run(&goanalysis.Pass{
		Fset: fset, Files: []*ast.File{file}, Pkg: pkg, TypesInfo: info, TypesSizes: types.SizesFor("gc", "amd64"),
		Report: func(goanalysis.Diagnostic) { reports++ },
		ExportObjectFact: func(types.Object, goanalysis.Fact) {
			if runtime.GC(); marker.Value() != nil {
				t.Error("the table of types is still alive")
			}
		},
	})
	if err != nil || reports != 1 {
		t.Errorf("got %d reports and error %v", reports, err)
	}
}
