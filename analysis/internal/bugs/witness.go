// Package bugs decides which unproved checks are bugs in the code at hand, and finds inputs that show it.
//
// A bug needs a feasible path and a cause. The path comes from running go/ssa on inputs that a
// search solves for. The cause comes from the constraints along that path: see [Rule].
package bugs

import (
	"go/token"
	"go/types"
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/prove"
)

// A Rule is a kind of cause.
type Rule uint8

// The rules.
const (
	Always      Rule = iota + 1 // the check fails whenever it is reached
	FirstStep                   // it fails in the first round of a loop
	LastStep                    // it fails in the last round of a loop
	OwnLoop                     // a loop runs over the very thing that is too short for it
	SelfMade                    // the code itself produces the numbers
	WeakGuard                   // a test bounds them, but not enough
	StaleGuard                  // a test was right, but then they changed
	WrongGuard                  // a test is the wrong way round, or of another object
	IgnoredTest                 // a test has found them bad, and the code goes on
	LateGuard                   // the test comes after the use
	Wrapped                     // they wrap, which defeats a test
	Remainder                   // the code takes the remainder of a number that it has made negative
	Unhandled                   // a documented result of a callee is not handled
	FromInput                   // they are read from input data
)

// A Bug is a check that fails, and why.
type Bug struct {
	Check *prove.Verdict
	Rule  Rule
	Part  int  // the constraint of the goal that is violated
	ByOne bool // it misses by the least amount

	// Call, if set, is where the fault lies: a call that leads to the check.
	Call *site.Site

	// Cause is the test, or the call whose result is at fault, if there is one.
	Cause token.Pos

	// These describe a test. Passed is its value. Tighten says that making it stricter by one cures the bug.
	IsLoop, Passed, Tighten bool

	Example *Example
}

// An Example is an input that triggers a bug.
type Example struct {
	Text string // for people

	// Statements, if set, is Go code that passes the input, and Imports lists the packages that it names.
	Statements string
	Imports    []string
}

// A target is a check that is not proved.
type target struct {
	*prove.Verdict
	owner *prove.Function
}

// A lead is a way to break a check.
type lead struct {
	Bug
	target        *target
	stack         []ssa.Instruction // the calls that lead to it, outermost first
	fields        []*types.Var      // of the arguments, on which it depends
	fromArguments bool              // whether it can happen depends on the callers
	needsCallers  bool              // and they are all known, so one of them must bear it out
}

func (l *lead) rank() int {
	switch {
	case l.Rule != 0 && !l.needsCallers:
		return 3
	case l.Rule != 0:
		return 2
	case l.fromArguments:
		return 1
	}
	return 0
}

// Limits on how far the checks of a function are followed into its callers.
const (
	maxBlamedDepth   = 4
	maxUnblamedDepth = 2
	maxInherited     = 40
)

type finder struct {
	*prove.Package
	targets map[ssa.Instruction][]*target
	owned   map[*prove.Function][]*target

	workPerSearch int

	mu     sync.Mutex                  // guards the rest
	passed map[*prove.Function][]*lead // that its callers should try
	bugs   map[*prove.Function][]Bug
}

// Find returns the bugs among the checks of the wanted kinds. The function run does some work on a function.
func Find(p *prove.Package, wanted func(site.Kind) bool, run func(*ssa.Function, func())) (bugs []Bug) {
	f := &finder{Package: p, targets: map[ssa.Instruction][]*target{}, owned: map[*prove.Function][]*target{},
		passed: map[*prove.Function][]*lead{}, bugs: map[*prove.Function][]Bug{}}
	for _, fn := range p.Functions {
		for i := range fn.Verdicts {
			if v := &fn.Verdicts[i]; !v.Proved && !v.Site.Phantom && v.Site.Kind != site.Float && !isTruncation(v.Instr) && wanted(v.Site.Kind) {
				t := &target{v, fn}
				f.targets[v.Instr], f.owned[fn] = append(f.targets[v.Instr], t), append(f.owned[fn], t)
			}
		}
	}
	f.workPerSearch = min(max(maxPackageWork/(len(f.owned)+1), minWork), maxWork)
	p.CalleesFirst(func(fn *prove.Function) {
		if !f.expectsPanic(fn) {
			run(fn.Function, func() { f.examine(fn) })
		}
	})
	for _, fn := range p.Functions {
		bugs = append(bugs, f.bugs[fn]...)
	}
	return distinct(bugs)
}

// examine searches fn for inputs that break its own checks, or those that its callees have passed up.
func (f *finder) examine(fn *prove.Function) {
	s := &search{finder: f, root: fn, wanted: map[*target]bool{}, tree: new(node), onTheWay: map[*ssa.Function]bool{}, useful: map[*ssa.BasicBlock]bool{},
		orders: map[*ssa.BasicBlock][]ssa.Instruction{}, patterns: map[string]*pattern{}, trends: map[*ssa.Phi]int{},
		covered: map[outcomeKey]bool{}, tries: map[outcomeKey]int{}, seen: map[sighting]int{}, violations: map[*target]int{}, results: map[*target]*lead{}}
	var order []*target
	want := func(t *target, at *ssa.BasicBlock) {
		if markUseful(at, s.useful); !s.wanted[t] {
			s.wanted[t], order = true, append(order, t)
		}
	}
	for _, t := range f.owned[fn] {
		if t.Requirement == nil || t.Requirement.Declared || f.Of(t.Callee) == nil {
			want(t, t.Instr.Block())
		}
	}
	for _, b := range fn.Blocks {
		for _, instr := range b.Instrs {
			if call, ok := instr.(*ssa.Call); ok {
				s.asksCapacity = s.asksCapacity || call.Call.Value.Name() == "cap"
				for _, l := range f.inherited(call) {
					if len(order) < maxInherited {
						want(l.target, b)
						s.onTheWay[l.target.owner.Function] = true
						for _, call := range l.stack {
							s.onTheWay[call.Parent()] = true
						}
					}
				}
			}
		}
	}
	s.explore()

	var bugs []Bug
	var passed []*lead
	for _, t := range order {
		l := s.results[t]
		if t.owner == fn && !f.defersRecover(fn.Function) {
			l = withCertainty(l, t)
		}
		switch {
		case l == nil:
		case l.rank() == 3:
			bugs = append(bugs, s.locate(l))
		case l.rank() == 2 && len(l.stack) < maxBlamedDepth, l.rank() == 1 && len(l.stack) < maxUnblamedDepth:
			passed = append(passed, l)
		}
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.bugs[fn], f.passed[fn] = bugs, passed
}

func markUseful(b *ssa.BasicBlock, useful map[*ssa.BasicBlock]bool) {
	if !useful[b] {
		useful[b] = true
		for _, pred := range b.Preds {
			markUseful(pred, useful)
		}
	}
}

// inherited returns the leads of a callee, less those that a proof at this call rules out.
func (f *finder) inherited(call *ssa.Call) []*lead {
	callee, _ := f.Memory.Callee(call.Common())
	f.mu.Lock()
	defer f.mu.Unlock()
	if body := bodyOverPieces(call); body != nil {
		return f.passed[f.Of(body)]
	}
	return slices.DeleteFunc(slices.Clone(f.passed[f.Of(callee)]), func(l *lead) bool {
		return len(l.stack) == 0 && l.target.Needs != nil && f.targets[call] == nil || l.Rule == 0 && !mayAffect(call, l)
	})
}

// mayAffect reports whether the caller has a hand in the fields that a lead depends on, if there are any.
func mayAffect(call *ssa.Call, l *lead) bool {
	return l.fields == nil || hasInstruction(call.Parent(), func(instr ssa.Instruction) bool {
		addr, ok := instr.(*ssa.FieldAddr)
		return ok && slices.Contains(l.fields, gotype.StructOf(gotype.Pointee(addr.X.Type())).Field(addr.Field).Origin())
	})
}

func hasInstruction(fn *ssa.Function, chosen func(ssa.Instruction) bool) bool {
	return slices.ContainsFunc(fn.Blocks, func(b *ssa.BasicBlock) bool { return slices.ContainsFunc(b.Instrs, chosen) })
}

// locate puts a bug in the innermost function that was enough to show a cause.
func (s *search) locate(l *lead) Bug {
	f := s.finder
	f.mu.Lock()
	defer f.mu.Unlock()
	for depth := len(l.stack); depth > 0; depth-- {
		fn := l.target.owner
		if depth < len(l.stack) {
			fn = f.Of(l.stack[depth].Parent())
		}
		// Any other function may or may not have been searched by now.
		if !s.onTheWay[fn.Function] {
			continue
		}
		if i := slices.IndexFunc(f.passed[fn], func(inner *lead) bool { return inner.target == l.target && inner.Rule != 0 }); i >= 0 {
			inner := *f.passed[fn][i]
			inner.Example, l = l.Example, &inner
			break
		}
	}
	if len(l.stack) > 0 {
		l.Call = f.Sites.At(l.stack[0].Pos(), site.Call)
	}
	return l.Bug
}

// distinct leaves one bug for each place, and drops those that only follow an earlier one with the same cause.
func distinct(bugs []Bug) (kept []Bug) {
	place := func(b Bug) token.Pos {
		if b.Call != nil {
			return b.Call.Pos
		}
		return b.Check.Site.Pos
	}
	slices.SortStableFunc(bugs, func(a, b Bug) int { return int(place(a) - place(b)) })
	for _, b := range bugs {
		if !slices.ContainsFunc(kept, func(earlier Bug) bool {
			x, y := earlier.Check.Instr.Block(), b.Check.Instr.Block()
			return place(earlier) == place(b) || b.Cause.IsValid() && earlier.Cause == b.Cause && x.Parent() == y.Parent() && x.Dominates(y)
		}) {
			kept = append(kept, b)
		}
	}
	return kept
}
