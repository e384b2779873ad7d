package prove

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A union is what the summaries of the targets of a dispatch have in common.
type union struct {
	of      []*summary.Relation
	returns *summary.Relation
}

// returnsOf returns what holds whenever a call with a dispatch that is followed returns, or nil.
//
// Soundness (rules 17 and 18): one of the targets has run, on the same arguments. Its receiver and captures are left out.
func (p *Package) returnsOf(call *ssa.CallCommon, d *memory.Dispatch) *summary.Relation {
	var each []*summary.Relation
	for _, fn := range d.Targets {
		returns := p.byValue[fn].current.Returns
		if returns == nil || fn.TypeParams().Len() > 0 || !types.Identical(fn.Signature, call.Signature()) {
			return nil
		}
		each = append(each, returns)
	}
	if known, ok := p.unions.Load(d); ok && slices.Equal(known.(union).of, each) {
		return known.(union).returns
	}
	var all summary.Relation
	for _, r := range each {
		isShared := func(v ir.Var) bool {
			place := r.Places[v]
			return place.Root != summary.FreeVar && !(call.IsInvoke() && place.Root == summary.Param && place.Index == 0)
		}
		shared := summary.Relation{Places: r.Places, Ranges: r.Ranges}
		for _, c := range r.Cases {
			shared.Cases = append(shared.Cases, r.Projected(c, isShared))
		}
		extended, cases := all.Extended(shared.Trimmed())
		all = extended
		all.Cases = slices.Concat(all.Cases, cases)
	}
	u := union{of: each}
	if all = all.With(all.Cases, maxSummaryCases).Trimmed(); !all.SaysNothing() {
		u.returns = &all
		p.claimUnion(d, u)
	}
	p.unions.Store(d, u)
	return u.returns
}

// claimUnion claims a union by a function for each target, which assumes its summary and no more.
func (p *Package) claimUnion(d *memory.Dispatch, u union) {
	if p.host.Claim == nil {
		return
	}
	var probes []probed
	for i, target := range d.Targets {
		both, cases := u.returns.Extended(*u.of[i])
		fn := &ir.Func{Name: "(" + d.Name + ", as " + target.String() + ")", NumProbes: 1}
		define, values := defineAll(fn, both.Ranges)
		called, probe := &ir.Assume{Cases: cases}, &ir.Probe{Values: values}
		if len(cases) == 0 {
			called.Cases = []ir.Conj{{ir.False()}}
		}
		fn.NewBlock().Stmts = append(define, called, probe)
		cited, _ := lower.InstanceOf(lower.SummaryName(target), *u.of[i], lower.ValuesOf(both.Places, values))
		a := p.argument(&lower.Function{IR: fn, Citations: map[ir.Stmt]lower.Instance{called: cited}}, none, all)
		probes = append(probes, probed{a, probe, both.Places})
	}
	p.claim(lower.DispatchName(d), *u.returns, false, probes)
}
