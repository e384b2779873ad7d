package fixpoint

import (
	"github.com/polyan/polyan/analysis/internal/ir"
)

// An Invariant holds in every execution at one point of a function. The zero value says nothing.
type Invariant struct {
	known       knowledge // nil if nothing is known
	unreachable bool
	values      []ir.Expr // of a probe
	scratch     ir.Var    // the first of as many variables that the function does not use
}

// knowledge is a union of states of any domain.
type knowledge interface {
	proves(c ir.Constraint) bool
	given(c ir.Conj) Invariant
	cases() []ir.Conj

	// image is cases for the variables that the moves set, which are consecutive.
	image(moves []ir.Move) []ir.Conj
}

// Unreachable reports whether no execution gets here.
func (i Invariant) Unreachable() bool { return i.unreachable }

// Proves reports whether c always holds here.
func (i Invariant) Proves(c ir.Constraint) bool {
	return i.unreachable || i.known != nil && i.known.proves(c)
}

// Given returns the invariant of the executions in which c holds too.
func (i Invariant) Given(c ...ir.Constraint) Invariant {
	if i.known != nil {
		narrowed := i.known.given(c)
		i.known, i.unreachable = narrowed.known, narrowed.unreachable
	}
	return i
}

// Cases returns conjunctions over the variables of the function, of which one holds here.
func (i Invariant) Cases() []ir.Conj {
	if i.known != nil {
		return i.known.cases()
	} else if i.unreachable {
		return nil
	}
	return []ir.Conj{nil}
}

// Values is Cases for the values of a probe: variable k stands for its value k.
func (i Invariant) Values() []ir.Conj {
	if i.known == nil {
		return i.Cases()
	}
	moves := make([]ir.Move, len(i.values))
	for k, e := range i.values {
		moves[k] = ir.Move{Dst: i.scratch + ir.Var(k), Src: e}
	}
	cases := i.known.image(moves)
	for k, c := range cases {
		cases[k] = c.Map(func(e ir.Expr) ir.Expr { return e.Rename(func(v ir.Var) ir.Var { return v - i.scratch }) })
	}
	return cases
}

// states is knowledge in one domain.
type states[S any] struct {
	unions[S]
	members []S
}

func (u unions[S]) invariant(members []S) Invariant {
	if len(members) == 0 {
		return Invariant{unreachable: true}
	}
	return Invariant{known: &states[S]{u, members}}
}

func (u *states[S]) proves(c ir.Constraint) bool { return u.allEntail(u.members, c) }

func (u *states[S]) given(c ir.Conj) Invariant { return u.invariant(u.meeting(u.members, c)) }

func (u *states[S]) cases() []ir.Conj { return u.describe(u.members) }

func (u *states[S]) image(moves []ir.Move) []ir.Conj {
	isOther := func(v ir.Var) bool { return len(moves) == 0 || v < moves[0].Dst || v > moves[len(moves)-1].Dst }
	var images []S
	for _, s := range u.members {
		s, ok := u.domain.Assign(s, moves)
		if ok {
			s, ok = u.domain.Reduce(s)
		}
		if ok {
			images = append(images, u.domain.Forget(s, isOther))
		}
	}
	return u.describe(images)
}
