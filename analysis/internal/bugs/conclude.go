package bugs

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/blame"
	"github.com/polyan/polyan/analysis/internal/bugs/example"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/bugs/search"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// conclude says what the leads of a target amount to.
func (f *finder) conclude(t *target) (findings []Finding) {
	slices.SortStableFunc(t.leads, func(a, b *lead) int { return b.rank() - a.rank() })
	if finding, ok := f.certainly(t); ok {
		return []Finding{finding}
	}
	var atCalls []Finding
	for _, l := range t.leads {
		isNew := !slices.ContainsFunc(atCalls, func(old Finding) bool { return old.Call == l.call })
		if l.Rule == "" || !isNew || !f.stands(t, l) {
			continue
		}
		finding, ok := f.present(t, l)
		if ok && l.call == nil {
			return []Finding{finding}
		} else if ok {
			atCalls = append(atCalls, finding)
		}
	}
	return append(atCalls, f.silence(t))
}

// certainly returns the finding of a target that the invariants show to fail, if it can be reached.
func (f *finder) certainly(t *target) (Finding, bool) {
	if t.certain == nil {
		return Finding{}, false
	}
	finding := *t.certain
	for _, l := range t.leads {
		// If what the callers establish leaves only negative numbers to get there, it may take a wrap to make one.
		isFarFetched := l.OnState || l.Excuse == blame.HugeArgument || l.OnNegative && len(t.owner.Context) > 0
		if shown, ok := f.present(t, l); ok && l.part == finding.Part && (!isFarFetched || finding.Detail != blame.Always) {
			finding.Example = shown.Example
			if l.Pos == finding.Pos {
				finding.Passed, finding.Tighten = l.Passed, l.Tighten
			}
			return finding, true
		}
	}
	// If no run has got there, it may be that none can.
	return finding, finding.Detail != blame.Always || t.Instr.Block().Index == 0 && len(t.leads) == 0
}

// silence returns the finding of a target that is no bug.
func (f *finder) silence(t *target) Finding {
	finding := Finding{Check: t.Verdict}
	switch {
	case !t.isSearched:
		return finding
	case len(t.reachedBy) == 0:
		finding.Silence = NotReached
	case len(t.leads) == 0:
		finding.Silence = NotBroken
	case t.leads[0].Rule != "":
		finding.Silence = NotByCallers
	default:
		finding.Silence, finding.Excuse = Excused, t.leads[0].Excuse
	}
	if i := slices.IndexFunc(t.leads, func(l *lead) bool { return l.IsPublic }); i >= 0 {
		if shown, ok := f.present(t, t.leads[i]); ok {
			finding.Example, finding.Part, finding.ByOne = shown.Example, shown.Part, shown.ByOne
		}
	}
	return finding
}

// A support is what the callers of a function have to say to a lead in it.
type support int

const (
	refuted   support = iota // their runs come to the check, and do not break it
	undecided                // none comes there
	borneOut
)

// stands reports whether a lead with a cause is evidence enough.
func (f *finder) stands(t *target, l *lead) bool {
	if l.IsPublic || !l.OnCallers && !l.OnState && !f.mayBeRecovered(l.campaign.root) {
		return true
	}
	if slices.ContainsFunc(t.leads, func(other *lead) bool { return other.IsPublic && l.Rule == blame.Contradiction }) {
		return true
	}
	switch f.supportOf(t, l, map[*prove.Function]bool{}) {
	case borneOut:
		return true
	case undecided:
		// What a closure is given is up to the code around it.
		needsCallers := l.NeedsCallers || l.campaign.root.Parent() != nil && l.Rule != blame.Contradiction && l.Detail != blame.Operand
		return !needsCallers && !f.mayBeRecovered(l.campaign.root)
	}
	return false
}

// supportOf follows a lead up through the callers.
func (f *finder) supportOf(t *target, l *lead, seen map[*prove.Function]bool) support {
	root := l.campaign.root
	seen[root] = true
	isEntry := f.isCalledFromOutside(root)
	if public := f.campaigns[campaignKey{root, true}]; l.OnState && public != nil && public != l.campaign && public.reached[t] {
		return refuted
	} else if isEntry && !l.OnState || !l.OnCallers && !l.OnState {
		return borneOut
	}
	best, isAsked := refuted, false
	for _, caller := range f.callers[root] {
		if seen[caller] {
			continue
		}
		isAsked = true
		c := f.campaigns[campaignKey{caller, false}]
		if c == nil {
			c = f.campaigns[campaignKey{caller, true}]
		}
		above, isReached := t.leadOf(c), c != nil && c.reached[t]
		isOnGuess := above != nil && above.Excuse == blame.MadeUpResult // as a text is that is compiled in
		switch {
		case (!isReached || isOnGuess) && f.passesOnlyOwnTexts(caller, root):
		case !isReached:
			best = max(best, undecided)
		case above == nil || above.Excuse == blame.HugeArgument || above.Excuse == blame.MaybeChecked:
		case above.Rule != "" || l.Rule == blame.Contradiction || l.Detail == blame.ZeroQuotient:
			best = max(best, f.supportOf(t, &lead{Judgement: withCause(above.Judgement, l.Cause), campaign: c}, seen))
		}
	}
	if !isAsked {
		best = undecided
	}
	// State that is made up has to give way to what public runs have found there.
	isSafeInPublic := slices.ContainsFunc(t.reachedBy, func(c *campaign) bool { return c.caller.IsPublic && t.leadOf(c) == nil })
	if best == undecided && isSafeInPublic && (l.OnState || l.Rule != blame.Contradiction) {
		return refuted
	}
	return best
}

func withCause(j blame.Judgement, cause blame.Cause) blame.Judgement {
	j.Cause = cause
	return j
}

// mayBeRecovered reports whether fn is not for callers outside, and each way to it passes a function that recovers.
func (f *finder) mayBeRecovered(fn *prove.Function) bool {
	seen, isRecovered := map[*prove.Function]bool{fn: true}, false
	for pending := []*prove.Function{fn}; len(pending) > 0; pending = pending[1:] {
		g := pending[0]
		if g != fn && f.defersRecover(g.Function) {
			isRecovered = true
			continue
		} else if f.catalogue.IsEntry(g.Function) {
			return false
		}
		for _, caller := range f.callers[g] {
			if !seen[caller] {
				seen[caller], pending = true, append(pending, caller)
			}
		}
	}
	return isRecovered
}

// present runs a lead again, on as small an input as will do, and writes its example.
// It returns false if the lead does not hold up against what has been learned since.
func (f *finder) present(t *target, l *lead) (Finding, bool) {
	shown := l
	// A public run shows a bug best, even if it takes a local one to see the cause.
	if i := slices.IndexFunc(t.leads, func(other *lead) bool { return other.IsPublic && other.part == l.part }); i >= 0 && !l.IsPublic && l.call == nil {
		shown = t.leads[i]
	}
	if _, _, again := l.campaign.repeat(t, l, l.input); again == nil {
		return Finding{}, false
	}
	c := shown.campaign
	smallest := shown.input
	if l.Rule != "" || t.certain != nil {
		smallest = search.Shrink(shown.input, func(in run.Input) bool { _, _, again := c.repeat(t, shown, in); return again != nil })
	}
	trace, broken, again := c.repeat(t, shown, smallest)
	if again == nil {
		return Finding{}, false
	}
	finding := Finding{
		Check: t.Verdict, Cause: l.Cause, Part: broken.Part, Call: l.call, HasWrapped: again.HasWrapped,
		ByOne: broken.Goal.Relation == run.NonNegative && broken.Goal.Value == -1,
		Example: example.Of(example.Run{
			Program: f.machine.Program, Caller: c.caller, Trace: trace, Goal: again.Nodes, Path: again.Deciding,
			IsCapacityExact: t.isOnCapacity(broken.Part) || c.asksCapacity,
		}),
	}
	if shown == l {
		finding.Cause = again.Cause
	}
	finding.Frame = nil
	return finding, true
}

// repeat returns nil unless a run on some input breaks a target as a lead has.
func (c *campaign) repeat(t *target, l *lead, in run.Input) (*run.Trace, run.Break, *lead) {
	trace := c.execute(in)
	for _, b := range trace.Breaks {
		if c.targetOf(b) != t || b.Part != l.part || !b.Fits && trace.Ending != run.Panicked {
			continue
		}
		again := c.judge(t, trace, b)
		if again.Rule == l.Rule && again.call == l.call && again.rank() >= l.rank() {
			return trace, b, again
		}
	}
	return trace, run.Break{}, nil
}
