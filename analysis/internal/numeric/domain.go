// Package numeric holds the abstract domains of the analysis: ways to describe many states of an [ir.Func] at once.
//
// [Intervals] bounds each variable on its own. [Polyhedra] adds linear relations between variables.
// [Congruences] and [Quadratics] each add one more kind of fact to another domain.
// Package fixpoint knows them only as a [Domain].
package numeric

import (
	"fmt"
	"strings"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

// A Domain computes with states of type S. A state stands for a set of points, each of which gives every
// variable an integer in its declared range. States are immutable. A false second result means that no point is left.
//
// Every proof rests on the first law of each method, which says that no point is lost. A result may
// hold more points than it must, and a test may fail to see what is true. TestLaws holds each domain to these laws.
type Domain[S any] interface {
	// Top holds every point.
	Top() S

	// Assume holds each point of s that meets c.
	Assume(s S, c ir.Conj) (S, bool)

	// Clamp holds each point of s at which e is in r. It only tightens ranges, so it is cheaper than Assume.
	Clamp(s S, e ir.Expr, r interval.Interval) (S, bool)

	// Assign holds each point that the moves, made at once, give from one of s.
	Assign(s S, moves []ir.Move) (S, bool)

	// Forget holds each point that differs from one of s only in the chosen variables.
	Forget(s S, chosen func(ir.Var) bool) S

	// Reduce holds each point of s. It lets the parts of a state learn from each other.
	Reduce(s S) (S, bool)

	// Meet holds each point that is in both a and b.
	Meet(a, b S) (S, bool)

	// Join holds each point of a and of b.
	Join(a, b S) S

	// Widen holds each point of old and of next, which is not empty. If old is the last result and the
	// round counts up, then whatever next is, there comes a round in which old Includes all of it.
	Widen(old S, next []S, round int, likely *Thresholds) S

	// Narrow holds each point of s that is also in one of arrivals, which is not empty.
	Narrow(s S, arrivals []S) (S, bool)

	// Includes is true only if a holds each point of b.
	Includes(a, b S) bool

	// Entails is true only if each point of s meets c.
	Entails(s S, c ir.Constraint, depth Depth) bool

	// Bounds holds the value of e at each point of s.
	Bounds(s S, e ir.Expr, depth Depth) interval.Interval

	// Describe returns facts that are true at each point of s.
	Describe(s S) Facts

	// Distance guesses how much Join would lose. It has no law.
	Distance(a, b S) int
}

// A Learner is a domain that has a use for facts which are not linear.
type Learner[S any] interface {
	Domain[S]

	// Learn holds each point of s at which the facts are true.
	Learn(s S, facts Facts) (S, bool)
}

// A Depth says how much work a question is worth.
type Depth uint8

// The depths.
const (
	Glance   Depth = iota // look at the range of each variable alone
	Usual                 // use relations too
	Thorough              // and large bounds, and that variables are integers
)

// Facts describe a state.
type Facts struct {
	Linear      ir.Conj // the bounds that are tighter than the declared ranges, and then the relations
	Congruences []Congruence
	Zeros       []exact.Polynomial // with integer coefficients, over variables as from [ir.Expr.Polynomial]
}

// A Congruence says that an expression is a multiple of a positive number.
type Congruence struct {
	ir.Expr
	Modulus interval.Int
}

func (f Facts) String() string {
	text := f.Linear.String()
	for _, c := range f.Congruences {
		text += fmt.Sprintf(", (%v) %% %v == 0", c.Expr, c.Modulus)
	}
	for _, p := range f.Zeros {
		text += ", " + strings.ReplaceAll(p.String(), "x", "v") + " == 0"
	}
	return strings.TrimPrefix(text, "true, ")
}
