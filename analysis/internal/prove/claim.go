package prove

import (
	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// This file tells the host why each inferred fact holds, so that a certificate can show it.

// A Claim says that a fact holds because its instance does at each of some statements.
type Claim struct {
	lower.Fact
	Steps []Step

	// Exported says that other packages may rely on it.
	Exported bool
}

// A Step is a statement of an argument, just before which the fact holds of Values.
type Step struct {
	*Argument
	At     ir.Stmt // a check or a probe
	Values []ir.Expr
}

// An Argument is a translation, and the questions of it that a fixpoint has answered.
type Argument struct {
	*lower.Function
	check, probe func(id int) bool
	analyzer     fixpoint.Analyzer
}

// Replay finds the same fixpoint again, and keeps its evidence.
func (a *Argument) Replay() *fixpoint.Result {
	return a.analyzer.SkimWithEvidence(a.IR.Asking(a.check, a.probe))
}

// argument returns nil unless the host wants claims, so that no translation is kept in vain.
func (p *Package) argument(lowered *lower.Function, check, probe func(id int) bool) *Argument {
	if p.host.Claim == nil {
		return nil
	}
	return &Argument{lowered, check, probe, p.host.Fixpoint}
}

// A probed is a probe of some places in an argument.
type probed struct {
	*Argument
	probe  *ir.Probe
	places []summary.Place
}

// claim says that a relation holds at some probes. If one lacks a place of it, the fact stays an assumption.
func (p *Package) claim(name string, r summary.Relation, exported bool, probes []probed) {
	if p.host.Claim == nil || r.SaysNothing() {
		return
	}
	bare, _ := lower.InstanceOf(name, r, lower.ValuesOf(nil, nil))
	c := Claim{Fact: bare.Fact, Exported: exported}
	for _, at := range probes {
		in, ok := lower.InstanceOf(name, r, lower.ValuesOf(at.places, at.probe.Values))
		if !ok {
			return
		}
		c.Steps = append(c.Steps, Step{at.Argument, at.probe, in.Values})
	}
	p.host.Claim(c)
}

// claimSummary claims the current summary of f, which its last answer has shown.
func (p *Package) claimSummary(f *Function, exported bool) {
	a := f.answered
	if f.answered = nil; a == nil {
		return
	}
	probesOf := func(q *lower.Question) (probes []probed) {
		for _, probe := range q.Probes {
			probes = append(probes, probed{a, probe, q.Places})
		}
		return probes
	}
	if r := f.current.Returns; r != nil {
		p.claim(lower.SummaryName(f.Function), *r, exported, probesOf(a.Exits))
	}
	for _, callback := range f.current.Callbacks {
		p.claim(lower.CallbackName(f.Function, callback.Param), callback.Relation, exported, probesOf(a.Callbacks[callback.Param]))
	}
}

// claimContext claims that a relation holds at each entry of a need that the arguments of the function's users have.
func (p *Package) claimContext(need *lower.Need, r summary.Relation, users []*Argument) {
	var probes []probed
	for _, a := range users {
		if a == nil {
			continue
		}
		for _, e := range a.Entries {
			if e.Need == need {
				probes = append(probes, probed{a, e.Probe, need.Places})
			}
		}
	}
	p.claim(lower.ContextName(need.Function), r, false, probes)
}

// claimInvariants claims that each clause holds at the obligations of the writers, and of the zero value if that can arise.
func (p *Package) claimInvariants(writers []*writer) {
	if p.host.Claim == nil {
		return
	}
	steps := map[*lower.Clause][]Step{}
	for _, w := range writers {
		if w.shown == nil {
			continue
		}
		for _, o := range w.shown.Obligations {
			if o.Values != nil {
				steps[o.Clause] = append(steps[o.Clause], Step{w.shown, o.Check, o.Values})
			}
		}
	}
	for r, clauses := range p.Invariants {
		if r.Name.Pkg() != p.SSA.Pkg {
			continue // its own package shows it; the writers here have checks
		}
		zero, at := p.zeroArgument("(zero value of " + r.Name.Name() + ")")
		for _, c := range clauses {
			if !r.NeverZero && !c.OnUse {
				steps[c] = append(steps[c], Step{zero, at, c.ZeroValues()})
			}
			p.host.Claim(Claim{Fact: p.ClauseFact(c), Steps: steps[c], Exported: c.Declared})
		}
	}
}

// zeroArgument returns a function of one probe, at which only constants can be shown.
func (p *Package) zeroArgument(name string) (*Argument, *ir.Probe) {
	fn, probe := &ir.Func{Name: name, NumProbes: 1}, new(ir.Probe)
	fn.NewBlock().Stmts = []ir.Stmt{probe}
	return p.argument(&lower.Function{IR: fn}, none, all), probe
}
