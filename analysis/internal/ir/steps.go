package ir

import (
	"maps"
	"slices"

	"github.com/polyan/polyan/domain/interval"
)

// A Recurrence says what one round of a loop may add to a variable of its head, if nothing wraps.
type Recurrence struct {
	Var   Var
	Steps []Expr // one for each way round, in variables that no wrap or merge in the loop sets; nil if there are too many
	First *Expr  // its value on entry, if there is one way in
}

// maxSteps limits the ways in which one variable can change.
const maxSteps = 12

// Recurrences returns one for each variable that the edges into the head of l set.
func (o *Order) Recurrences(l *Loop) (list []Recurrence) {
	values := map[Var][]Expr{}
	for _, b := range l.Blocks {
		if inner := o.LoopOf(b); inner.Head != b {
			for v, sources := range sourcesOf(b.Preds) {
				values[v] = expand(sources, values)
			}
		}
		for _, s := range b.Stmts {
			if w, ok := s.(*Wrap); ok {
				values[w.Dst] = expand([]Expr{w.Src}, values)
			}
		}
	}
	isBack := func(e *Edge) bool { return o.Holds(l, e.From) }
	entering := sourcesOf(slices.DeleteFunc(slices.Clone(l.Head.Preds), isBack))
	returning := sourcesOf(slices.DeleteFunc(slices.Clone(l.Head.Preds), func(e *Edge) bool { return !isBack(e) }))
	for _, v := range slices.Sorted(maps.Keys(returning)) {
		r := Recurrence{Var: v}
		for _, next := range expand(returning[v], values) {
			r.Steps = append(r.Steps, next.Sub(v.Expr()))
		}
		if len(entering[v]) == 1 {
			r.First = &entering[v][0]
		}
		list = append(list, r)
	}
	return list
}

// sourcesOf returns, by variable, what some edges move into it.
func sourcesOf(edges []*Edge) map[Var][]Expr {
	sources := map[Var][]Expr{}
	for _, e := range edges {
		for _, m := range e.Moves {
			sources[m.Dst] = append(sources[m.Dst], m.Src)
		}
	}
	return sources
}

// expand returns the distinct results of replacing variables by each of their values, or nil if there are too many.
func expand(work []Expr, values map[Var][]Expr) (expanded []Expr) {
	work = slices.Clone(work)
	for tried := 0; len(work) > 0; work, tried = work[1:], tried+1 {
		e := work[0]
		i := slices.IndexFunc(e.Terms, func(t Term) bool { return values[t.Var] != nil })
		if i < 0 && !slices.ContainsFunc(expanded, e.Equal) {
			expanded = append(expanded, e)
		}
		if len(expanded) > maxSteps || tried > maxSteps*maxSteps {
			return nil
		} else if i < 0 {
			continue
		}
		for _, value := range values[e.Terms[i].Var] {
			replaced, ok := e.Substitute(func(v Var) (Expr, bool) { return value, v == e.Terms[i].Var })
			if !ok {
				return nil
			}
			work = append(work, replaced)
		}
	}
	return expanded
}

// IsCounter reports whether every step is a constant, and all have one sign.
func (r Recurrence) IsCounter() bool {
	return len(r.Steps) > 0 && !slices.ContainsFunc(r.Steps, func(e Expr) bool {
		return !e.IsConst() || e.Const.Sign()*r.Steps[0].Const.Sign() <= 0
	})
}

// Loops returns all the loops, each before those inside it.
func (o *Order) Loops() (loops []*Loop) {
	for _, b := range o.Blocks {
		if l := o.LoopOf(b); l != nil && l.Head == b {
			loops = append(loops, l)
		}
	}
	return loops
}

// Sets reports whether one of some moves sets v.
func Sets(moves []Move, v Var) bool {
	return slices.ContainsFunc(moves, func(m Move) bool { return m.Dst == v })
}

// GCD returns the greatest common divisor, which is 0 only of two zeros.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// Range returns the values that e can have, for variables in their declared ranges.
func (f *Func) Range(e Expr) interval.Interval {
	sum := interval.Point(e.Const)
	for _, t := range e.Terms {
		sum = sum.Add(f.Vars[t.Var].Range.Scale(t.Coeff))
	}
	return sum
}
