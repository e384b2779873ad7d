package bugs

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/bugs/stub"
)

// An Exporter prepares the small functions of a package for the searches of its importers. It is for one goroutine.
type Exporter struct{ code *run.Exporter }

// NewExporter returns that of a package.
func NewExporter(pkg *ssa.Package, sizes types.Sizes) Exporter {
	return Exporter{run.NewExporter(run.Config{Package: pkg, Sizes: sizes}, stub.Performs)}
}

// Export returns what [Host.Import] is to give for fn. That is nil unless fn works on plain values alone.
func (e Exporter) Export(fn *ssa.Function) []byte {
	isPlainResult := func(v *types.Var) bool { return isPlain(v.Type(), maxPlainDepth) || run.IsError(v.Type()) }
	results := slices.Collect(fn.Signature.Results().Variables())
	hasOnlyPlain := !slices.ContainsFunc(fn.Params, func(p *ssa.Parameter) bool { return !isPlain(p.Type(), maxPlainDepth) })
	if len(fn.Params) == 0 || !hasOnlyPlain || len(slices.DeleteFunc(results, isPlainResult)) > 0 || stub.Performs(fn.String()) {
		return nil
	}
	return e.code.Export(fn)
}

const maxPlainDepth = 4

// isPlain reports whether an importer can see all of a value of some type, and so may have made it itself.
func isPlain(t types.Type, depth int) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Kind() != types.UnsafePointer
	case *types.Struct:
		return depth > 0 && !slices.ContainsFunc(slices.Collect(t.Fields()), func(f *types.Var) bool { return !f.Exported() || !isPlain(f.Type(), depth-1) })
	case *types.Slice, *types.Array, *types.Pointer:
		return depth > 0 && isPlain(t.(interface{ Elem() types.Type }).Elem(), depth-1)
	}
	return false
}
