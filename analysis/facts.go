package analysis

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A functionFact is what callers in other packages may rely on.
type functionFact struct {
	Writes  memory.Writes
	Summary summary.Summary
	Code    []byte // if it is small, for their searches to run
}

func (*functionFact) AFact() {}

func (*functionFact) String() string { return "summary" }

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

func (a *packageAnalysis) exportFacts() {
	exporter := bugs.NewExporter(a.proofs.SSA, a.pass.TypesSizes)
	for _, f := range a.proofs.Functions {
		if f.IsExported() {
			a.pass.ExportObjectFact(f.Object(), &functionFact{a.proofs.Memory.WritesOf(f.Function), f.Summary, exporter.Export(f.Function)})
		}
	}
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
