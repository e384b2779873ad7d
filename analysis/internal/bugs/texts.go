package bugs

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// This file guesses from the code alone where texts come from, for the places that no run has got to.

// findInputFields notes the fields in which a function that can fail puts bytes that it was passed or has read.
func (f *finder) findInputFields() {
	f.inputFields = map[*types.Var]bool{}
	for _, fn := range f.program {
		if !run.CanFail(fn.Signature) {
			continue
		}
		for instr := range instructionsOf(fn.Function) {
			store, ok := instr.(*ssa.Store)
			if !ok || !run.IsText(store.Val.Type()) {
				continue
			}
			whole := wholeOf(store.Val)
			_, isPassed := whole.(*ssa.Parameter)
			_, isRead := whole.(*ssa.Extract)
			if field := fieldBehind(store.Addr); field != nil && (isPassed || isRead) && gotype.Slice(whole.Type().Underlying()) {
				f.inputFields[field] = true
			}
		}
	}
}

func (f *finder) holdsInput(field *types.Var) bool { return f.inputFields[field] }

// wholeOf returns the text that v is a piece or a copy of.
func wholeOf(v ssa.Value) ssa.Value {
	switch v := v.(type) {
	case *ssa.Slice:
		return wholeOf(v.X)
	case *ssa.Convert:
		return wholeOf(v.X)
	case *ssa.ChangeType:
		return wholeOf(v.X)
	}
	return v
}

// passesOnlyOwnTexts reports whether a caller passes texts to a callee, and each is one that the package has or has made.
func (f *finder) passesOnlyOwnTexts(caller, callee *prove.Function) (passes bool) {
	for instr := range instructionsOf(caller.Function) {
		call, ok := instr.(ssa.CallInstruction)
		if !ok || call.Common().StaticCallee() != callee.Function {
			continue
		}
		for _, arg := range call.Common().Args {
			if run.IsText(arg.Type()) && !f.isOwnText(wholeOf(arg)) {
				return false
			}
			passes = passes || run.IsText(arg.Type())
		}
	}
	return passes
}

// isOwnText reports whether v is a constant, a package variable, or an unexported field that no input is put into.
func (f *finder) isOwnText(v ssa.Value) bool {
	load, isLoad := v.(*ssa.UnOp)
	if !isLoad {
		_, isConstant := v.(*ssa.Const)
		return isConstant
	}
	_, isVariable := load.X.(*ssa.Global)
	field := fieldBehind(load)
	return isVariable || field != nil && !field.Exported() && !f.holdsInput(field)
}
