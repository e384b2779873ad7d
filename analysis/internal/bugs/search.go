package bugs

import (
	"go/token"
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/prove"
	"github.com/polyan/polyan/domain/interval"
)

// Limits on one search. Work is counted in instructions run and constraints looked at.
const (
	maxRuns           = 80
	baseWork          = 1500
	workPerCheck      = 700
	maxPackageWork    = 3_000_000 // shared out among the functions that have a check left
	minWork           = 600
	maxWork           = 9000
	stepsPerRun       = 10
	maxRoundsCovered  = 3 // later rounds of a loop count as the same
	maxTriesOfBranch  = 2
	maxTriesOfCheck   = 6
	maxViolationsSeen = 4 // of one check
)

// A search looks for inputs of one function that break checks, in it or in its callees.
//
// It runs the function, and solves the constraints along that path for inputs that break a check
// or take a branch that no run has taken (Godefroid, Levin and Molnar, "Automated Whitebox Fuzz Testing").
type search struct {
	*finder
	root   *prove.Function
	wanted map[*target]bool
	tree   *node

	useful       map[*ssa.BasicBlock]bool // of the root: those from which a wanted check can be reached
	asksCapacity bool
	onTheWay     map[*ssa.Function]bool // the callees that lead to a wanted check
	orders       map[*ssa.BasicBlock][]ssa.Instruction
	patterns     map[string]*pattern
	frames       [maxDepth + 1]map[ssa.Value]value
	trends       map[*ssa.Phi]int

	work       int
	covered    map[outcomeKey]bool
	tries      map[outcomeKey]int
	violations map[*target]int
	seen       map[sighting]int
	results    map[*target]*lead
}

// A sighting tells apart the ways in which runs break a check.
type sighting struct {
	*target
	part, terms, events int
	constant            interval.Int
}

// An outcomeKey names one way in which an event can go, in one round.
type outcomeKey struct {
	instr, call ssa.Instruction
	pos         token.Pos
	taken       int
	round       int
	flip        int
}

func (s *search) argument(i int, t types.Type) *node {
	return s.tree.child(step{kind: toArgument, index: i}, t)
}

func (s *search) leadsOn(b *ssa.BasicBlock) bool { return s.useful[b] }

// takesAnything reports whether the function may be called in ways that the package does not show, by
// code that knows no more of it than its signature.
func (s *search) takesAnything() bool {
	f := s.root
	if f.Parent() != nil && s.isPassedTo(f, func(call *ssa.Call, i int) bool {
		callee := s.Callee(call.Common())
		return bodyOverPieces(call) != nil || !lower.IsLoopBody(f.Function) && callee.Callback(i) != nil
	}) {
		return false
	}
	return f.Public || f.Taken
}

// registers returns an empty map for the values of a frame at some depth. Growing a new one each time costs too much.
func (s *search) registers(depth int) map[ssa.Value]value {
	if s.frames[depth] == nil {
		s.frames[depth] = map[ssa.Value]value{}
	}
	clear(s.frames[depth])
	return s.frames[depth]
}

// isOpen reports whether it is still worth trying to break a part of a check.
func (s *search) isOpen(t *target, part int) bool {
	return s.wanted[t] && (t.Parts == nil || t.Missing == nil || slices.Contains(t.Missing, part))
}

func (s *search) explore() {
	// An input is solved for only when its turn comes, which for most it never does.
	queue, budget := []func() input{func() input { return input{} }}, min(baseWork+workPerCheck*len(s.wanted), s.workPerSearch)
	var tried []input
	for len(queue) > 0 && len(tried) < maxRuns && s.work < budget && len(s.wanted) > 0 {
		in := queue[0]()
		if queue = queue[1:]; in == nil || slices.ContainsFunc(tried, func(old input) bool { return maps.Equal(old, in) }) {
			continue
		}
		tried = append(tried, in)
		m := &machine{search: s, input: in, supplies: map[*node]value{}, bytes: map[byteKey]integer{}, globals: map[*ssa.Global]*cell{},
			outcomes: map[ssa.Instruction]int{}, operands: map[*node][]ir.Var{}, typeArgs: map[*types.TypeParam]types.Type{},
			forced: map[*node]bool{}, converted: map[ssa.Value]integer{}, dynamic: map[*node]types.Type{}, answers: map[question]value{}}
		m.run()
		s.work += m.steps + stepsPerRun
		urgent, others := s.successors(m)
		queue = slices.Concat(urgent, queue, others)
	}
}

// successors returns inputs on which some event of a run goes another way.
func (s *search) successors(m *machine) (urgent, others []func() input) {
	keys, rounds := make([]outcomeKey, len(m.trace)), map[outcomeKey]int{}
	for i, e := range m.trace {
		key := outcomeKey{instr: e.instr, call: e.frame.call, pos: e.pos}
		if e.kind != guard {
			key.taken = e.taken
		}
		rounds[key]++
		key.round, key.taken = min(rounds[key]-1, maxRoundsCovered), e.taken
		keys[i], s.covered[key] = key, true
	}
	for i, e := range m.trace {
		key, limit := keys[i], maxTriesOfBranch
		if branch, ok := e.instr.(*ssa.If); ok {
			key.taken = 1 - key.taken
			if s.covered[key] && s.tries[key] > 0 || e.frame.caller.fn == nil && !s.useful[branch.Block().Succs[key.taken]] {
				continue
			}
		} else if e.urgent && !s.wanted[e.check] {
			continue
		} else if e.urgent || i == len(m.trace)-1 {
			limit = maxTriesOfCheck
		} else {
			limit = 1
		}
		for k, w := range e.flips {
			if key.flip = k; s.tries[key] >= limit {
				continue
			}
			s.tries[key]++
			next := func() input {
				if e.urgent && !s.wanted[e.check] {
					return nil
				}
				return m.fulfil(w, i)
			}
			if e.urgent || e.kind != guard && i == len(m.trace)-1 {
				urgent = append(urgent, next)
			} else {
				others = append(others, next)
			}
		}
	}
	return urgent, others
}

// fulfil returns an input that meets a wish at an event, or nil.
func (m *machine) fulfil(w wish, event int) input {
	if w.goal == nil {
		return m.changed(nil, w.edits)
	} else if w.blind {
		event = -1
	}
	values, ok := m.solve(w.goal, event, true)
	if !ok && slices.ContainsFunc(m.expanded(), func(k pathConstraint) bool { return k.pin && k.event < event }) {
		values, ok = m.solve(w.goal, event, false)
	}
	if !ok {
		return nil
	}
	return m.changed(values, nil)
}

// violated is told that a run breaks a part of a check.
func (s *search) violated(m *machine, t *target, part int, goal condition) {
	if !s.wanted[t] || goal.marks&wrappedWide != 0 || m.recovers() {
		return
	}
	// The same goal after as many events is most likely the same path again.
	way := sighting{t, part, len(goal.Terms), len(m.trace), goal.Const}
	if s.seen[way]++; s.seen[way] > 2 {
		return
	} else if s.seen[way] == 1 {
		s.violations[t]++
	}
	l := m.blame(t, part, goal)
	if t.Wraps != nil && !m.anyOfClass(goal.AppendVars(nil), data) {
		l.Rule, l.fromArguments = 0, true // it takes a huge number, which a caller may yet read from data
	}
	if old := s.results[t]; old == nil || old.rank() < l.rank() {
		s.results[t] = l
	}
	if l.Rule != 0 && !l.needsCallers || l.Rule != 0 && s.violations[t] > 1 || s.violations[t] >= maxViolationsSeen {
		delete(s.wanted, t)
	}
}

// orderOf returns the instructions of b that a run carries out, in the order of the compiler.
func (s *search) orderOf(b *ssa.BasicBlock) []ssa.Instruction {
	if s.orders[b] == nil {
		s.orders[b] = s.Memory.CompilerOrder(b, func(ref *ssa.DebugRef) bool { return s.targets[ref] != nil })
	}
	return s.orders[b]
}
