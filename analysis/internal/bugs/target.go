package bugs

import (
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/blame"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// A target is a check that is not proved.
type target struct {
	*prove.Verdict
	owner   *prove.Function
	certain *Finding // if the invariants show that it fails

	isSearched bool
	isSettled  bool // a bug has been found that needs no more evidence
	leads      []*lead
	reachedBy  []*campaign
}

// A lead is a run that has broken a target.
type lead struct {
	blame.Judgement
	campaign *campaign
	input    run.Input
	part     int
	call     *site.Site // at which the cause lies, if it is not in the function of the check
}

// rank is higher for a lead that says more.
func (l *lead) rank() (rank int) {
	for _, virtue := range []bool{l.Rule != "", l.IsPublic, !l.OnState, !l.OnCallers, l.Excuse != blame.HugeArgument} {
		if rank *= 2; virtue {
			rank++
		}
	}
	return rank
}

// leadOf returns the best that a campaign has found, or nil.
func (t *target) leadOf(c *campaign) (best *lead) {
	for _, l := range t.leads {
		if l.campaign == c && (best == nil || l.rank() > best.rank()) {
			best = l
		}
	}
	return best
}

func (t *target) hasCause() bool {
	return slices.ContainsFunc(t.leads, func(l *lead) bool { return l.Rule != "" })
}

// isOpen reports whether a part of the goal has not been proved.
func (t *target) isOpen(part int) bool {
	return t.Parts == nil || t.Missing == nil || slices.Contains(t.Missing, part)
}

func (t *target) isOnCapacity(part int) bool {
	return part < len(t.Parts) && t.Parts[part].Right == lower.Capacity
}

func (t *target) watch() run.Watch {
	if t.Site.Kind == site.Conversion || t.Site.Kind == site.Overflow || t.Site.Kind == site.Assert {
		return run.WatchFit
	}
	return run.WatchPanic
}

// instruction returns the one that a run carries out. A conversion is known to the prover by its name.
func (t *target) instruction() ssa.Instruction {
	if ref, ok := t.Instr.(*ssa.DebugRef); ok {
		conversion, _ := ref.X.(ssa.Instruction)
		return conversion
	}
	return t.Instr
}

// addTargets lists the checks of a function that a run can tell something about.
func (f *finder) addTargets(fn *prove.Function) {
	mayReport := !fn.Quiet && !f.expectsPanic(fn)
	isSearched := mayReport && !f.isInTest(fn.Function)
	mayBeCertain := mayReport && !f.defersRecover(fn.Function)
	for i := range fn.Verdicts {
		v := &fn.Verdicts[i]
		mayBeOfFloats := v.Site.Kind == site.Float || v.Site.Kind == site.Divide && v.Optional
		if v.Proved || v.IsCautious() || v.Site.Phantom || mayBeOfFloats || isTruncation(v.Instr) || !f.host.Wants(v.Site.Kind) {
			continue
		}
		t := &target{Verdict: v, owner: fn, isSearched: isSearched}
		if mayBeCertain {
			t.certain = certain(t)
		}
		// A callee of the package is run, and its own check stands for the one at the call.
		isOfCallee := v.Requirement != nil && !v.Requirement.Declared && f.Of(v.Callee) != nil
		if t.isSearched = !isOfCallee && (isSearched || t.certain != nil); t.isSearched {
			f.watched[t.instruction()] = append(f.watched[t.instruction()], t)
			f.owned[fn] = append(f.owned[fn], t)
		}
		f.targets = append(f.targets, t)
	}
}

// targetOf returns the one that a break is of, or nil.
func (f *finder) targetOf(b run.Break) *target {
	for _, t := range f.watched[b.At] {
		isLabelled := t.Requirement == nil || t.Requirement.Text == b.Label
		if isLabelled && b.Fits == (t.watch() == run.WatchFit) && t.isOpen(b.Part) {
			return t
		}
	}
	return nil
}

func (f *finder) isInTest(fn *ssa.Function) bool {
	file := fn.Prog.Fset.File(fn.Pos())
	return file != nil && strings.HasSuffix(file.Name(), "_test.go")
}

// isTruncation reports whether instr names a conversion that is evidently meant to cut off bits: of
// a value that is masked or shifted out, or of one whose higher bits are shifted out elsewhere.
func isTruncation(instr ssa.Instruction) bool {
	ref, ok := instr.(*ssa.DebugRef)
	if !ok {
		return false
	}
	conversion, ok := ref.X.(ssa.Instruction)
	if !ok {
		return false
	}
	x := *conversion.Operands(nil)[0]
	return isBitwise(x, 3) || x.Referrers() != nil && slices.ContainsFunc(*x.Referrers(), func(use ssa.Instruction) bool {
		shift, ok := use.(*ssa.BinOp)
		return ok && shift.Op == token.SHR && shift.X == x
	})
}

func isBitwise(v ssa.Value, depth int) bool {
	switch v := v.(type) {
	case *ssa.BinOp:
		return slices.Contains([]token.Token{token.SHR, token.SHL, token.AND, token.AND_NOT, token.OR, token.XOR}, v.Op)
	case *ssa.Convert:
		return isBitwise(v.X, depth)
	case *ssa.Phi:
		return depth > 0 && slices.ContainsFunc(v.Edges, func(edge ssa.Value) bool { return isBitwise(edge, depth-1) })
	}
	return false
}

// expectsPanic reports whether the name of fn says that it panics on bad input, or fn is a closure of a test,
// which may well be there to be seen to panic.
func (f *finder) expectsPanic(fn *prove.Function) bool {
	return library.IsMeantToPanic(fn.Name()) || fn.Parent() != nil && f.isInTest(fn.Function)
}

func (f *finder) defersRecover(fn *ssa.Function) bool {
	return fn.Recover != nil && hasInstruction(fn, func(instr ssa.Instruction) bool {
		deferred, ok := instr.(*ssa.Defer)
		return ok && f.Of(deferred.Call.StaticCallee()) != nil && !f.Of(deferred.Call.StaticCallee()).Summary.NoRecover
	})
}

func hasInstruction(fn *ssa.Function, chosen func(ssa.Instruction) bool) bool {
	for instr := range instructionsOf(fn) {
		if chosen(instr) {
			return true
		}
	}
	return false
}

// isDocumentedToPanic reports whether the comment on a function says that it panics.
func isDocumentedToPanic(fn *ssa.Function) bool {
	decl, ok := fn.Syntax().(*ast.FuncDecl)
	return ok && library.WarnsOfPanic(decl.Doc.Text())
}
