package analysis

import (
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/site"
)

// buildSSA builds the package with the debug references that tie values to the syntax.
func buildSSA(pass *analysis.Pass, source directed, sites *site.Table) (*ssa.Package, []*ssa.Function) {
	program := ssa.NewProgram(pass.Fset, ssa.GlobalDebug)
	for _, imported := range pass.Pkg.Imports() {
		program.CreatePackage(imported, nil, nil, true)
	}
	lent := *source.info
	pkg := program.CreatePackage(pass.Pkg, source.files, &lent, false)
	pkg.Build()
	lent = types.Info{} // generic functions keep it for instances, whose bodies this mode does not build

	var functions []*ssa.Function
	var add func(*ssa.Function)
	add = func(fn *ssa.Function) {
		if fn != nil && len(fn.Blocks) > 0 {
			functions = append(functions, fn)
			repairFoldedConstants(fn, source.info, pass.TypesSizes, sites)
			for _, closure := range fn.AnonFuncs {
				add(closure)
			}
		}
	}
	add(pkg.Func("init"))
	for _, file := range source.files {
		for _, decl := range file.Decls {
			if decl, ok := decl.(*ast.FuncDecl); ok {
				add(program.FuncValue(pass.TypesInfo.Defs[decl.Name].(*types.Func)))
			}
		}
	}
	return pkg, functions
}

// pruneReferences drops the debug references that only explanations need. They are half of all instructions.
func pruneReferences(fn *ssa.Function, sites *site.Table) {
	var dropped []*ssa.DebugRef
	for _, b := range fn.Blocks {
		kept, unplaced := b.Instrs[:0], false
		for i, instr := range b.Instrs {
			// An instruction without a position is known by the next one that has one, and a load by the last too.
			if ref, ok := instr.(*ssa.DebugRef); ok && !unplaced && !isImplicitLoad(b.Instrs[i+1]) && sites.Around(ref.Expr) == nil {
				dropped, ref.Expr = append(dropped, ref), nil
				continue
			}
			switch kept = append(kept, instr); instr.(type) {
			case *ssa.SliceToArrayPointer, *ssa.MultiConvert:
				unplaced = true
			case *ssa.DebugRef:
				unplaced = false
			case *ssa.UnOp, *ssa.Call:
				unplaced = unplaced || !instr.Pos().IsValid()
			}
		}
		b.Instrs = slices.Clone(kept)
	}
	isDropped := func(use ssa.Instruction) bool { ref, ok := use.(*ssa.DebugRef); return ok && ref.Expr == nil }
	for _, ref := range dropped {
		if ref.X == nil {
			continue
		} else if uses := ref.X.Referrers(); uses != nil {
			*uses = slices.DeleteFunc(*uses, func(use ssa.Instruction) bool {
				if isDropped(use) {
					use.(*ssa.DebugRef).X = nil // so that each list is walked once
				}
				return isDropped(use)
			})
		}
	}
}

func isImplicitLoad(instr ssa.Instruction) bool {
	_, ok := instr.(*ssa.UnOp)
	return ok && !instr.Pos().IsValid()
}
