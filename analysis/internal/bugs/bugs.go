// Package bugs decides which unproved checks are bugs in the code at hand, and finds the calls that show it.
//
// A bug needs a run that breaks the check, and a cause. A local run starts at the check's own function,
// with made-up arguments. What it finds is a lead, which is followed up in two ways: by local runs of
// the callers, and by public runs, which do only what a program outside the package can.
//
// Package run interprets, stub stands in for other packages, search steers, client builds the arguments
// of public runs, blame finds causes and example spells them. This package shares out the work.
package bugs

import (
	"cmp"
	"go/ast"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/blame"
	"github.com/polyan/polyan/analysis/internal/bugs/example"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// A Host is what a search needs from its surroundings.
type Host struct {
	Wants  func(site.Kind) bool
	Effort int

	// Import returns what [Exporter] has made of a function of another package, or nil.
	Import func(*types.Func) []byte

	// Run does some work on a function. It returns false if that has failed, or was not wanted any more.
	Run func(fn *ssa.Function, work func()) bool
}

// A Finding is what the search has to say of a check that is not proved.
type Finding struct {
	Check *prove.Verdict

	// Cause has a rule if the check is a bug.
	blame.Cause

	Part       int  // the constraint of the goal that is broken
	ByOne      bool // it is missed by the least amount
	HasWrapped bool // a number in it has

	// Call, if set, is where the fault lies: a call that leads to the check.
	Call *site.Site

	// Example may be nil. Without a cause it is set only if a program outside the package can break the check.
	Example *example.Example

	// Silence says why a check without a cause is not reported.
	Silence Silence
	Excuse  blame.Excuse // if it is Excused
}

// A Silence is a reason not to report a check.
type Silence uint8

// The reasons.
const (
	NotSearched Silence = iota // it is in a test, in generated code, or where a panic is expected
	NotReached
	NotBroken
	Excused      // a run has broken it, but no rule applies
	NotByCallers // a rule applies, but no caller has borne that out
	Repeated     // an earlier finding has the same cause
)

// Find returns a finding for each check of a wanted kind that is not proved, and one for each call that is at fault.
func Find(p *prove.Package, host Host) (findings []Finding) {
	f := newFinder(p, host)
	f.explore()
	for _, t := range f.targets {
		host.Run(t.owner.Function, func() { findings = append(findings, f.conclude(t)...) })
	}
	return distinct(findings)
}

// Place returns where a finding is reported.
func (f *Finding) Place() *site.Site { return cmp.Or(f.Call, f.Check.Site) }

// distinct drops the cause of a finding that only follows an earlier one with the same.
func distinct(findings []Finding) []Finding {
	slices.SortStableFunc(findings, func(a, b Finding) int { return cmp.Compare(a.Place().Pos, b.Place().Pos) })
	byFunction := map[*ssa.Function][]*Finding{}
	for i := range findings {
		f := &findings[i]
		if fn := f.Check.Instr.Parent(); f.Rule != "" && slices.ContainsFunc(byFunction[fn], f.repeats) {
			f.Cause, f.Silence = blame.Cause{}, Repeated
		} else if f.Rule != "" {
			byFunction[fn] = append(byFunction[fn], f)
		}
	}
	return slices.DeleteFunc(findings, func(f Finding) bool { return f.Call != nil && f.Rule == "" })
}

// repeats reports whether whoever mends an earlier finding in the same function will come upon f too.
func (f *Finding) repeats(earlier *Finding) bool {
	if f.Call != nil || earlier.Call != nil {
		return f.Call == earlier.Call
	}
	if f.Check.Optional != earlier.Check.Optional {
		return false // a kind that is off by default hides none that is on
	}
	this, that := f.Check.Site, earlier.Check.Site
	text := func(n ast.Node) string {
		if e, ok := n.(ast.Expr); ok {
			return types.ExprString(e)
		}
		return ""
	}
	isOfSameThing := f.Rule == earlier.Rule && this.Subject != nil && that.Subject != nil && text(this.Subject) == text(that.Subject)
	isAlike := text(this.Node) == text(that.Node) || isOfTable(f.Check.Instr)
	// What fails whenever it is reached is a fault of its own on each branch.
	if isOfSameThing && isAlike && f.Rule != blame.Certain {
		return true
	}
	hasSameCause := f.Pos == earlier.Pos && (f.Pos.IsValid() || isOfSameThing || f.Rule == blame.Promise && earlier.Rule == blame.Promise)
	return hasSameCause && earlier.Check.Instr.Block().Dominates(f.Check.Instr.Block())
}

// isOfTable reports whether an instruction indexes a constant or a package variable.
func isOfTable(instr ssa.Instruction) bool {
	var indexed ssa.Value
	switch instr := instr.(type) {
	case *ssa.Index:
		indexed = instr.X
	case *ssa.IndexAddr:
		indexed = instr.X
	}
	_, isConstant := indexed.(*ssa.Const)
	_, isVariable := indexed.(*ssa.Global)
	return isConstant || isVariable
}
