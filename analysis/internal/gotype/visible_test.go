package gotype

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"strings"
	"testing"
)

func TestVisibleTypes(t *testing.T) {
	const text = `package p
type (
	seenResult int; seenParam int; seenEmbedded struct{ Field []seenField }; seenField int; seenKey int
	seenArgument int; seenByMethod int; seenByInterface int; seenAliased int; seenTerm int
	hiddenField int; hiddenByMethod int; hiddenResult int
)
type Outer struct { *seenEmbedded; private hiddenField; Next *Outer }
type List[T any] struct{ rest *List[T] }
type Source interface{ Get() seenByInterface }
type Alias = seenAliased
var Table map[seenKey]List[seenArgument]
func New(func(seenParam)) <-chan seenResult { return nil }
func First[S ~[]seenTerm](s S) {}
func (seenResult) Method() seenByMethod { return 0 }
func (seenResult) method() hiddenByMethod { return 0 }
func (hiddenField) Method() hiddenResult { return 0 }
`
	fset := token.NewFileSet()
	file, err := parser.ParseFile(fset, "p.go", text, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := new(types.Config).Check("p", fset, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	visible := VisibleTypes(pkg)
	for _, name := range pkg.Scope().Names() {
		if obj, ok := pkg.Scope().Lookup(name).(*types.TypeName); ok && !obj.IsAlias() && visible[obj] == strings.HasPrefix(name, "hidden") {
			t.Errorf("%s: visible is %v", name, visible[obj])
		}
	}
}
