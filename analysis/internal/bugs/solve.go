package bugs

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// Limits on one problem.
const (
	maxSolverRounds  = 12 // of propagation
	maxSolverChoices = 40
	maxConstraints   = 80
	ordinaryBits     = 31 // of a number that is not data
)

// A problem asks for integers that meet constraints and are near their present values.
// Its variables are indexes into its lists.
type problem struct {
	atoms       []ir.Var
	present     []interval.Int
	constraints ir.Conj
	choices     int
	goalFirst   bool // fix the variables of the goal first, rather than leave them the most room
}

// solve returns values of atoms that meet a goal, and keep the run on its path up to an event.
func (m *machine) solve(goal ir.Conj, upTo int, pinned bool) (map[ir.Var]interval.Int, bool) {
	var p problem
	var domains []interval.Interval
	add := func(k ir.Constraint) {
		for _, t := range k.Terms {
			if !slices.Contains(p.atoms, t.Var) {
				p.atoms, p.present = append(p.atoms, t.Var), append(p.present, m.atoms[t.Var].value)
				domains = append(domains, m.domain(m.atoms[t.Var], upTo < 0))
			}
		}
		k.Expr = k.Rename(func(v ir.Var) ir.Var { return ir.Var(slices.Index(p.atoms, v)) })
		p.constraints = append(p.constraints, k)
	}
	for _, k := range goal.Map(m.expand) {
		add(k)
	}
	// Only the constraints that are linked to the goal can be affected.
	rest := slices.Clone(m.expanded()[:m.constraintsBefore(max(upTo, 0))])
	for before := -1; before < len(p.atoms) && len(p.constraints) < maxConstraints; {
		before = len(p.atoms)
		rest = slices.DeleteFunc(rest, func(k pathConstraint) bool {
			linked := slices.ContainsFunc(k.Terms, func(t ir.Term) bool { return slices.Contains(p.atoms, t.Var) })
			if linked && (pinned || !k.pin) {
				add(k.Constraint)
			}
			return linked
		})
	}
	m.search.work += len(p.constraints) + len(rest)/8
	solution := p.choose(slices.Clone(domains))
	if solution == nil && p.choices > maxSolverChoices {
		p.choices, p.goalFirst = 0, true
		solution = p.choose(domains)
	}
	if solution == nil {
		return nil, false
	}
	values := map[ir.Var]interval.Int{}
	for i, v := range p.atoms {
		values[v] = solution[i].Lo
	}
	return values, true
}

// domain returns the values that an atom may be given.
func (m *machine) domain(a atom, wide bool) interval.Interval {
	switch {
	case a.isLength || a.class != data && a.adjust != nil:
		return a.limits.Meet(interval.Of(-1, maxLength/4))
	case a.class == data || a.node == nil || wide:
		return a.limits
	}
	return a.limits.Meet(interval.Signed(ordinaryBits).Join(interval.Point(a.value)))
}

type pathConstraint struct {
	ir.Constraint
	event int
	pin   bool
}

// expanded returns the constraints of the trace, without counters.
func (m *machine) expanded() []pathConstraint {
	if m.path == nil {
		for i, e := range m.trace {
			for _, k := range e.holds {
				if k.Expr = m.expand(k.Expr); !k.IsConst() {
					m.path = append(m.path, pathConstraint{k, i, e.kind == pin})
				}
			}
		}
	}
	return m.path
}

func (m *machine) constraintsBefore(event int) int {
	n, _ := slices.BinarySearchFunc(m.expanded(), event, func(k pathConstraint, event int) int { return k.event - event })
	return n
}

// choose fixes one variable after another, each as near to its present value as the others allow.
func (p *problem) choose(domains []interval.Interval) []interval.Interval {
	if p.choices++; p.choices > maxSolverChoices+len(domains) || !p.propagate(domains) {
		return nil
	}
	// The variables of the goal come first in the list.
	i := -1
	for k, d := range domains {
		if !d.IsPoint() && (i < 0 || !p.goalFirst) {
			i = k
		}
	}
	if i < 0 {
		return domains
	}
	d := domains[i]
	near := p.present[i].Max(d.Lo).Min(d.Hi)
	for _, part := range []interval.Interval{interval.Point(near), {Lo: near.Plus(1), Hi: d.Hi}, {Lo: d.Lo, Hi: near.Plus(-1)}} {
		if !part.IsEmpty() {
			narrowed := slices.Clone(domains)
			narrowed[i] = part
			if solution := p.choose(narrowed); solution != nil {
				return solution
			}
		}
	}
	return nil
}

// propagate narrows the domains by each constraint in turn, and returns false if one cannot be met.
func (p *problem) propagate(domains []interval.Interval) bool {
	for range maxSolverRounds {
		changed := false
		for _, k := range p.constraints {
			r := interval.Point(k.Const)
			for _, t := range k.Terms {
				r = r.Add(domains[t.Var].Scale(t.Coeff))
			}
			if k.Relation == ir.NonZero {
				if r == (interval.Interval{}) {
					return false
				}
				continue
			}
			if r.Hi.Sign() < 0 || k.Relation == ir.Zero && r.Lo.Sign() > 0 {
				return false
			}
			for _, t := range k.Terms {
				d := tighten(domains[t.Var], t.Coeff, r.Hi)
				if k.Relation == ir.Zero {
					d = d.Meet(tighten(domains[t.Var], -t.Coeff, r.Lo.Neg()))
				}
				if d.IsEmpty() {
					return false
				}
				changed, domains[t.Var] = changed || d != domains[t.Var], d
			}
		}
		if !changed {
			return true
		}
	}
	// Bounds that still creep are a sign of a cycle that nothing meets.
	p.choices += maxSolverChoices / 4
	return slices.ContainsFunc(domains, func(d interval.Interval) bool { return !d.IsPoint() })
}

// tighten returns the values in d whose multiple is at most slack below its greatest.
func tighten(d interval.Interval, coeff int64, slack interval.Int) interval.Interval {
	if coeff > 0 {
		d.Lo = d.Lo.Max(d.Hi.Sub(slack.Floor(coeff)))
	} else {
		d.Hi = d.Hi.Min(d.Lo.Add(slack.Floor(-coeff)))
	}
	return d
}
