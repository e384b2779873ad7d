// Package instrument compiles what polyan has inferred about a package into assertions in its source, so that the
// package's own tests can contradict it. It is a net for tests, and no part of the analyzer.
//
// It covers summaries, contexts, type invariants where a function relies on them on entry, fields that are taken
// never to change, and what is read from tables. The lines of the source stay where they are.
package instrument

import (
	"cmp"
	_ "embed"
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/prove"
)

//go:embed support.go.txt
var support string

// An instrumented program prints one of these to standard error, and then the index of a fact, at most once for each.
const (
	Reached = "polyan fact reached:"
	Broken  = "polyan fact broken:"
)

// A Kind is a sort of fact.
type Kind string

// The kinds.
const (
	Summary   Kind = "summary"
	Context   Kind = "context"
	Invariant Kind = "invariant"
	Frozen    Kind = "frozen field"
	Table     Kind = "table"
)

// A Fact is one that is asserted at a position.
type Fact struct {
	lower.Fact
	Kind     Kind
	Position token.Position
}

// A Result is an instrumented package.
type Result struct {
	Files map[string][]byte // those that replace or join the package's own, by path
	Facts []Fact
}

type instrumenter struct {
	*prove.Package
	fset  *token.FileSet
	facts []Fact
	edits map[*token.File][]edit
}

// An edit puts text in the place of the source from one position to another.
type edit struct {
	from, to token.Pos
	text     string
}

// Package instruments the functions of a package that has been proved with citations, but for those of test files.
func Package(proofs *prove.Package) (*Result, error) {
	in := &instrumenter{Package: proofs, fset: proofs.SSA.Prog.Fset, edits: map[*token.File][]edit{}}
	for _, f := range proofs.Functions {
		if body, signature := syntaxOf(f); body != nil && in.isEditable(body.Pos()) {
			in.function(f, signature, body)
			in.tableReads(f)
		}
	}
	result := &Result{Files: map[string][]byte{}, Facts: in.facts}
	for file, edits := range in.edits {
		source, err := os.ReadFile(file.Name())
		if err != nil {
			return nil, err
		}
		result.Files[file.Name()] = apply(file, source, edits)
		result.Files[filepath.Join(filepath.Dir(file.Name()), "polyan_facts.go")] = in.supportFile()
	}
	return result, nil
}

// syntaxOf returns the parts of a declaration or literal, or nil if there is none or it must not grow.
func syntaxOf(f *prove.Function) (*ast.BlockStmt, *ast.FuncType) {
	switch n := f.Syntax().(type) {
	case *ast.FuncLit:
		return n.Body, n.Type
	case *ast.FuncDecl:
		if n.Doc == nil || !slices.ContainsFunc(n.Doc.List, func(c *ast.Comment) bool { return c.Text == "//go:nosplit" }) {
			return n.Body, n.Type
		}
	}
	return nil, nil
}

// isEditable is false of test files, and of what cgo has written.
func (in *instrumenter) isEditable(pos token.Pos) bool {
	name := in.fset.File(pos).Name()
	return strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go")
}

func (in *instrumenter) replace(from, to token.Pos, text string) {
	in.edits[in.fset.File(from)] = append(in.edits[in.fset.File(from)], edit{from, to, text})
}

func (in *instrumenter) insert(at token.Pos, text string) { in.replace(at, at, text) }

func (in *instrumenter) addFact(kind Kind, f lower.Fact, pos token.Pos) (index int) {
	in.facts = append(in.facts, Fact{f, kind, in.fset.Position(pos)})
	return len(in.facts) - 1
}

func apply(file *token.File, source []byte, edits []edit) (edited []byte) {
	slices.SortStableFunc(edits, func(a, b edit) int { return cmp.Compare(a.from, b.from) })
	done := 0
	for _, e := range edits {
		edited, done = append(append(edited, source[done:file.Offset(e.from)]...), e.text...), file.Offset(e.to)
	}
	return append(edited, source[done:]...)
}

// tableReads passes each value that f reads from a table through a function that checks it.
func (in *instrumenter) tableReads(f *prove.Function) {
	reads := in.TableReads(f.Function)
	// Of two expressions that start together, the outer one opens first.
	slices.SortStableFunc(reads, func(a, b lower.TableRead) int { return cmp.Compare(b.Expr.End(), a.Expr.End()) })
	for _, read := range reads {
		measure := measurer(read.Type, read.Measure)
		if measure == "" {
			continue
		}
		fact := lower.Fact{Name: "range of " + types.ExprString(read.Expr), Cases: []ir.Conj{ir.Within(ir.Var(0).Expr(), read.Range)}}
		in.insert(read.Expr.Pos(), fmt.Sprintf("%sRead(%d, ", measure, in.addFact(Table, fact, read.Expr.Pos())))
		in.insert(read.Expr.End(), ")")
	}
}

// supportFile returns the code that evaluates facts, and the facts as data that needs no initializer to run.
func (in *instrumenter) supportFile() []byte {
	out := fmt.Appendf(nil, "package %s\n\n%s\nconst polyanReached, polyanBroken = %q, %q\n", in.SSA.Pkg.Name(), support, Reached, Broken)
	out = append(out, "\nvar polyanFacts = [...]polyanFact{\n"...)
	for _, f := range in.facts {
		out = append(out, "{cases: [][]polyanConstraint{"...)
		for _, c := range f.Cases {
			out = append(out, '{')
			for _, k := range c {
				relation := [...]string{ir.NonNegative: ">=", ir.Zero: "==", ir.NonZero: "!="}[k.Relation]
				whole := k.Const.Exact().Big()
				low := new(big.Int).And(whole, new(big.Int).SetUint64(math.MaxUint64))
				out = fmt.Appendf(out, "{%q, polyanValue{%d, %v, true}, []polyanTerm{", relation, low, whole)
				for _, t := range k.Terms {
					out = fmt.Appendf(out, "{%d, %d},", t.Var, t.Coeff)
				}
				out = append(out, "}},"...)
			}
			out = append(out, "},"...)
		}
		out = append(out, "}},\n"...)
	}
	return append(out, "}\n"...)
}
