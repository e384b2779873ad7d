package analysis

import (
	"go/types"

	"github.com/polyan/polyan/analysis/internal/memory"
)

// A functionFact is what callers in other packages may rely on.
type functionFact struct {
	Writes memory.Writes
}

func (*functionFact) AFact() {}

func (*functionFact) String() string { return "summary" }

func (a *packageAnalysis) importedWrites(fn *types.Func) (memory.Writes, bool) {
	var fact functionFact
	ok := fn.Pkg() != a.pass.Pkg && a.pass.ImportObjectFact(fn, &fact)
	return fact.Writes, ok
}

// exportFacts describes the exported functions, but for those that callers would assume the worst of anyway.
func (a *packageAnalysis) exportFacts() {
	for _, fn := range a.functions {
		obj, ok := fn.Object().(*types.Func)
		if !ok || !obj.Exported() {
			continue
		}
		if writes := a.lowering.Memory.WritesOf(fn); !writes.Unknown {
			a.pass.ExportObjectFact(obj, &functionFact{Writes: writes})
		}
	}
}
