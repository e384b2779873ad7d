package analysis

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/hazard"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A functionFact is what callers in other packages may rely on.
type functionFact struct {
	Writes  memory.Writes
	Summary summary.Summary
	Code    []byte // if it is small, for their searches to run

	Risk     hazard.Risk
	IsJudged bool // without it, an empty Risk says nothing
}

func (*functionFact) AFact() {}

func (*functionFact) String() string { return "summary" }

// A directiveFact is what the directives of a function, a method of an interface or a type say, as far as they are proved.
type directiveFact struct {
	Ensures    []summary.Postcondition
	Invariants []statedInvariant
	NoZero     bool
}

func (*directiveFact) AFact() {}

func (*directiveFact) String() string { return "directives" }

// importedDirectives returns those of an object of another package, which may be none.
func (a *packageAnalysis) importedDirectives(obj types.Object) *directiveFact {
	a.mu.Lock()
	defer a.mu.Unlock()
	if a.directives[obj] == nil {
		if a.directives[obj] = new(directiveFact); obj.Pkg() != nil && obj.Pkg() != a.pass.Pkg {
			a.pass.ImportObjectFact(obj, a.directives[obj])
		}
	}
	return a.directives[obj]
}

func (a *packageAnalysis) exportDirectives() {
	for _, post := range a.source.ensures {
		if list := a.postconditionsOf(post.fn); post.fn.Pkg() == a.pass.Pkg && list != nil {
			a.pass.ExportObjectFact(post.fn, &directiveFact{Ensures: list})
		}
	}
	for _, t := range a.source.types {
		fact := &directiveFact{NoZero: t.NoZero}
		for _, inv := range t.invariants {
			// Where no zero value can arise, other packages have no part in the type.
			holdsOfZero := !slices.ContainsFunc(inv.clauses, func(c *lower.Clause) bool { return !c.HoldsOfZero() })
			if inv.clauses != nil && (holdsOfZero || t.NoZero) {
				fact.Invariants = append(fact.Invariants, inv.statedInvariant)
			}
		}
		if t.name.Pkg() == a.pass.Pkg && fact.Invariants != nil {
			a.pass.ExportObjectFact(t.name, fact)
		}
	}
}

// importedFact returns the fact of a function of another package, or nil.
func (a *packageAnalysis) importedFact(fn *types.Func) *functionFact {
	if fn == nil || fn.Pkg() == a.pass.Pkg {
		return nil
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	fact, ok := a.imported[fn]
	if !ok {
		if fact = new(functionFact); !a.pass.ImportObjectFact(fn, fact) {
			fact = nil
		}
		a.imported[fn] = fact
	}
	return fact
}

func (a *packageAnalysis) importedWrites(fn *types.Func) (memory.Writes, bool) {
	if fact := a.importedFact(fn); fact != nil {
		return fact.Writes, true
	}
	return memory.Writes{}, false
}

func (a *packageAnalysis) importedSummary(fn *ssa.Function) *summary.Summary {
	if fact := a.importedFact(memory.Declared(fn)); fact != nil {
		return &fact.Summary
	}
	return nil
}

func (a *packageAnalysis) importedCode(fn *types.Func) []byte {
	if fact := a.importedFact(fn); fact != nil {
		return fact.Code
	}
	return nil
}

// hasFacts is false for the runtime. Every program imports it, it is large, and the little that callers can use is modelled.
//
// Soundness: a function without a fact or a model is unknown code.
func hasFacts(pkg *types.Package) bool { return !library.IsRuntime(pkg.Path()) }

func (a *packageAnalysis) exportFacts() {
	if !hasFacts(a.pass.Pkg) {
		return
	}
	exporter := bugs.NewExporter(a.proofs.SSA, a.pass.TypesSizes)
	for _, f := range a.proofs.Functions {
		if !f.Importable {
			continue
		}
		fact := &functionFact{Writes: a.proofs.Memory.WritesOf(f.Function), Summary: f.Summary, Code: exporter.Export(f.Function)}
		if a.hazards != nil && a.vouches() {
			fact.Risk, fact.IsJudged = a.hazards.Risk(f), true
		}
		a.pass.ExportObjectFact(f.Object(), fact)
	}
	a.exportDirectives()
}

// posOf returns a position that stands for p, which may be in a file that the pass has not parsed.
func (a *packageAnalysis) posOf(p token.Position) token.Pos {
	for _, syntax := range a.pass.Files {
		if file := a.pass.Fset.File(syntax.FileStart); p.Offset < file.Size() && file.Position(file.Pos(p.Offset)) == p {
			return file.Pos(p.Offset)
		}
	}
	file := a.pass.Fset.AddFile(p.Filename, -1, 1)
	file.AddLineColumnInfo(0, p.Filename, p.Line, p.Column)
	return file.Pos(0)
}
