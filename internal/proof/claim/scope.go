package claim

import (
	"fmt"
	"strings"

	"github.com/polyan/polyan/exact"
)

// A Scope is the number of facts that the checker has at one step of a witness.
//
// Witnesses are polynomials in those facts. The file has integer coefficients only, so the checker's facts
// are multiples of the caller's; what this package hands out makes up for that.
type Scope int

// A Fact stands for a condition in a witness. Below, for its negation, is set only for an equality.
type Fact struct{ Above, Below exact.Polynomial }

// Times stands for k times the condition, where k may be negative for an equality.
func (f Fact) Times(k exact.Rat) exact.Polynomial {
	if k.Sign() < 0 && f.Below.NumTerms() > 0 {
		return f.Below.Scale(k.Neg())
	}
	return f.Above.Scale(k)
}

// Combine stands for the sum of facts, so weighted.
func Combine(facts []Fact, multipliers []exact.Rat) (sum exact.Polynomial) {
	for i, k := range multipliers[:min(len(multipliers), len(facts))] {
		sum = sum.Add(facts[i].Times(k))
	}
	return sum
}

func (s Scope) assume(conditions ...Condition) (Scope, []Fact) {
	facts := make([]Fact, len(conditions))
	for i, c := range conditions {
		next := func() exact.Polynomial {
			s++
			return exact.Var(s - 1).Polynomial().Scale(exact.NewRat(1, 1).Quo(denominator(c.Poly)))
		}
		if facts[i].Above = next(); c.Equality {
			facts[i].Below = next()
		}
	}
	return s, facts
}

// Contradiction returns the witness that is a sum.
func (s Scope) Contradiction(sum exact.Polynomial) string { return "sum " + integralText(sum, "f") }

// Derive returns a witness that makes a sum a fact, and goes on with it.
func (s Scope) Derive(sum exact.Polynomial, then func(Scope, Fact) string) string {
	inner, facts := s.assume(Condition{Poly: sum})
	return fmt.Sprintf("%s (%s)", s.Contradiction(sum), then(inner, facts[0]))
}

// Squares returns a witness that makes the square of each polynomial a fact, and goes on with those.
func (s Scope) Squares(list []exact.Polynomial, then func(Scope, []Fact) string) string {
	var steps []string
	squares, made := make([]Fact, len(list)), map[string]Fact{}
	for i, p := range list {
		if _, ok := made[p.String()]; !ok {
			var facts []Fact
			s, facts = s.assume(Condition{Poly: p})
			made[p.String()] = Fact{Above: facts[0].Times(exact.NewRat(1, 1).Quo(denominator(p)))}
			steps = append(steps, "square "+integralText(p, "x")+" (")
		}
		squares[i] = made[p.String()]
	}
	return strings.Join(steps, "") + then(s, squares) + strings.Repeat(")", len(steps))
}

// Branch returns a witness that goes on with p >= 0, and with -p > 0.
func (s Scope) Branch(p exact.Polynomial, above, below func(Scope, Fact) string) string {
	inner, facts := s.assume(Condition{Poly: p})
	return fmt.Sprintf("branch %s (%s) (%s)", integralText(p, "x"), above(inner, facts[0]), below(inner, facts[0]))
}
