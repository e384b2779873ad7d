package search

import (
	"math"
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A solver finds changes to the atoms of one run that turn an event around and keep those before it.
//
// It changes as few atoms as it can, one at a time, and takes them to be independent. They are not,
// and numbers wrap, so a solution is only a good guess; the next run tells.
type solver struct {
	trace    *run.Trace
	facts    []fact              // by event
	uses     map[*run.Atom][]int // the events that mention each
	path     []run.Slot          // of the branches
	branches []int               // by event, how many are before it
	work     int
	fuel     int

	before     int      // the events before this one are to be kept
	isOrdinary bool     // numbers of the input are to stay positive
	tokens     []string // that the ways have put into texts
}

// A fact is a constraint with its form worked out.
type fact struct {
	form     *run.Form
	value    int64
	relation run.Relation
}

func factOf(c run.Constraint) fact { return fact{c.Form(), c.Value, c.Relation} }

// A change moves an atom to a value, and says which others would do as well.
type change struct {
	atom   *run.Atom
	to     int64
	within run.Range
}

// Limits on solving for one event.
const (
	maxSolutions = 3
	maxChanges   = 12
	maxFuel      = 14 // changes that are tried
	maxInputs    = 40
)

func (v *solver) prepare() {
	if v.facts != nil {
		return
	}
	v.facts, v.uses = make([]fact, len(v.trace.Events)), map[*run.Atom][]int{}
	for i, e := range v.trace.Events {
		if e.Kind == run.Failed {
			continue
		}
		v.facts[i] = factOf(e.Constraint)
		for _, t := range v.facts[i].form.All() {
			if !t.Atom.Kind.IsMark() {
				v.uses[t.Atom] = append(v.uses[t.Atom], i)
			}
		}
	}
	v.work += 3 * len(v.facts)
}

// flip returns inputs on which an event may go the other way, from up to limit solutions.
func (v *solver) flip(event, limit int) (inputs []run.Input) {
	v.prepare()
	goal := factOf(v.trace.Events[event].Not())
	v.fuel, v.before = maxFuel, event
	for _, first := range v.moves(goal, nil, event) {
		if changes, ok := v.repair(goal, first, event); ok {
			if inputs = append(inputs, v.inputs(changes)...); len(inputs) > 0 {
				limit--
			}
		}
		if limit == 0 {
			break
		}
	}
	return inputs
}

// flipOrdinarily is flip for a check whose numbers are to be positive, so that no caller can be said to have asked for it.
// If some are not, it returns the input in which they are, from which to start again.
func (v *solver) flipOrdinarily(event int) []run.Input {
	var raised []change
	hasNumbers := false
	for a := range run.Atoms(v.trace.Events[event].Plus, v.trace.Events[event].Minus) {
		if v.work++; isQuantity(a) {
			if hasNumbers = true; a.Value <= 0 {
				raised = append(raised, change{a, 1, run.Only(1)})
			}
		}
	}
	if !hasNumbers {
		return nil
	}
	v.isOrdinary = true
	inputs := v.flip(event, 1)
	v.isOrdinary = false
	if raised != nil {
		inputs = append(inputs, v.inputs(raised)...)
	}
	return inputs
}

// isQuantity reports whether an atom is an integer of the input, or the length of a list.
func isQuantity(a *run.Atom) bool {
	return a.Kind == run.Number && gotype.Integer(a.Node.Type.Underlying()) || a.Kind == run.Length && !a.Node.IsText
}

func (v *solver) limitsOf(a *run.Atom) run.Range {
	if v.isOrdinary && isQuantity(a) {
		return run.Range{Lo: 1, Hi: a.Limits.Hi}
	}
	return a.Limits
}

// repair adds changes until the goal and all earlier events hold.
func (v *solver) repair(goal fact, changes []change, before int) ([]change, bool) {
	broken, isBroken := v.firstBroken(goal, changes, before)
	if !isBroken {
		return changes, true
	} else if v.fuel--; v.fuel < 0 || len(changes) > maxChanges {
		return nil, false
	}
	for _, more := range v.moves(broken, changes, before) {
		if all, ok := v.repair(goal, slices.Concat(changes, more), before); ok {
			return all, true
		}
	}
	return nil, false
}

func (v *solver) firstBroken(goal fact, changes []change, before int) (fact, bool) {
	if !goal.relation.Holds(goal.under(changes)) {
		return goal, true
	}
	for _, c := range changes {
		for _, i := range v.earlier(c.atom, before) {
			if f := v.facts[i]; !f.relation.Holds(f.under(changes)) {
				return f, true
			}
		}
	}
	return fact{}, false
}

// earlier returns the events before one that mention an atom.
func (v *solver) earlier(a *run.Atom, before int) []int {
	end, _ := slices.BinarySearch(v.uses[a], before)
	v.work += 1 + end/3
	return v.uses[a][:end]
}

// under returns the value of f after some changes.
func (f fact) under(changes []change) int64 {
	value := f.value
	for _, c := range changes {
		value = plus(value, f.form.Coeff(c.atom)*(c.to-c.atom.Value))
	}
	return value
}

// plus returns x + y, or the nearest number that int64 has.
func plus(x, y int64) int64 {
	switch sum := x + y; {
	case y > 0 && sum < x:
		return math.MaxInt64
	case y < 0 && sum > x:
		return math.MinInt64 + 1
	}
	return x + y
}

// moves lists changes of further atoms that make f hold. Those that break no earlier event come first.
func (v *solver) moves(f fact, made []change, before int) (moves [][]change) {
	var others [][]change
	isFree := func(a *run.Atom) bool {
		return a.CanSteer() && !slices.ContainsFunc(made, func(c change) bool { return c.atom == a })
	}
	words := wordsOf(f.form, isFree)
	for _, w := range words {
		if changes, fits := w.moved(f, f.under(made)); fits {
			moves = append(moves, changes)
		}
	}
	for _, t := range slices.Backward(f.form.All()) {
		if !isFree(t.Atom) || slices.ContainsFunc(words, func(w word) bool { return slices.Contains(w.digits, t.Atom) }) {
			continue
		}
		allowed := values{Range: v.limitsOf(t.Atom)}
		allowed.restrict(t.Atom, f, made)
		if alone, ok := allowed.pick(t.Atom); ok {
			for _, i := range v.earlier(t.Atom, before) {
				allowed.restrict(t.Atom, v.facts[i], made)
			}
			if c, ok := allowed.pick(t.Atom); ok {
				moves = append(moves, []change{c})
			} else {
				others = append(others, []change{alone})
			}
		}
	}
	v.work += 4 + 2*len(f.form.All())
	return append(moves, others...)
}

// values are those that an atom may take.
type values struct {
	run.Range
	except []int64
}

// restrict keeps the values of a for which f holds, once some other atoms have changed.
func (s *values) restrict(a *run.Atom, f fact, made []change) {
	k, value := f.form.Coeff(a), f.under(made)
	// The root is where f is zero, if that is an integer, and otherwise the one before.
	root, isExact := plus(a.Value, floorDiv(-value, k)), value%k == 0
	switch {
	case f.relation == run.NonZero && isExact:
		s.except = append(s.except, root)
	case f.relation == run.NonZero:
	case f.relation == run.Zero && !isExact:
		s.Range = run.Range{Lo: 1, Hi: 0}
	case f.relation == run.Zero:
		s.Lo, s.Hi = max(s.Lo, root), min(s.Hi, root)
	case k < 0:
		s.Hi = min(s.Hi, root)
	case isExact:
		s.Lo = max(s.Lo, root)
	default:
		s.Lo = max(s.Lo, plus(root, 1))
	}
}

func floorDiv(x, y int64) int64 {
	q := x / y
	if x%y != 0 && (x < 0) != (y < 0) {
		q--
	}
	return q
}

// pick returns the change to the nearest value. For a byte that has to differ from some, that is a letter.
func (s *values) pick(a *run.Atom) (change, bool) {
	start := a.Value
	if a.Kind == run.Byte && slices.Contains(s.except, a.Value) {
		start = 'a'
	}
	start = s.Nearest(start)
	for step := range int64(len(s.except) + 1) {
		for _, to := range [...]int64{plus(start, step), plus(start, -step)} {
			if !s.Has(to) || slices.Contains(s.except, to) {
				continue
			}
			// The range that the atom is steered to has to leave out its present value, and come nearest to it at to.
			within := s.Range
			if to > a.Value {
				within.Lo = to
			} else {
				within.Hi = to
			}
			return change{a, to, within}, true
		}
	}
	return change{}, false
}

// gambles returns inputs that pay no heed to earlier events: those that make the numbers of an event
// extreme, so that something may wrap, and if asked for one that merely turns the event around.
func (v *solver) gambles(event int, isBlind bool) (inputs []run.Input) {
	goal := factOf(v.trace.Events[event].Not())
	isFree := (*run.Atom).CanSteer
	v.before = 0
	var bets [][]change
	words := wordsOf(goal.form, isFree)
	for _, w := range words {
		top := uint64(1) << (8*len(w.digits) - 1)
		wrapped, _ := w.moved(goal, goal.value)
		bets = append(bets, wrapped, w.set(math.MaxUint64), w.set(top-1), w.set(top))
	}
	if len(words) > 1 {
		// A sum of several wraps only if each is large.
		var all []change
		for _, w := range words {
			all = append(all, w.set(1<<(8*len(w.digits)-1)-1)...)
		}
		bets = slices.Insert(bets, 0, all)
	}
	for _, t := range goal.form.All() {
		a := t.Atom
		isInWord := slices.ContainsFunc(words, func(w word) bool { return slices.Contains(w.digits, a) })
		isNarrow := a.Limits.Hi < math.MaxInt64 || a.Node != nil && a.Node.Origin == run.Data
		if !isInWord && (a.Kind == run.Byte || a.Kind == run.Parsed || a.Kind == run.Number && isNarrow) {
			for _, to := range [...]int64{a.Limits.Hi, a.Limits.Hi/2 + 1, a.Limits.Lo} {
				bets = append(bets, []change{{a, to, run.Only(to)}})
			}
		}
	}
	if isBlind {
		blind := v.moves(goal, nil, 0)
		bets = append(bets, blind[:min(len(blind), 1)]...)
	}
	for _, changes := range bets[:min(len(bets), maxChanges)] {
		if some := v.inputs(changes); len(some) > 0 {
			inputs = append(inputs, some[0])
		}
	}
	return inputs
}
