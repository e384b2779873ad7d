package simplex

import (
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/proof/claim"
)

// Certify returns a certificate that s is the outcome of p, which package cert and "polyan verify" check
// without a solver. It fails if the witness in s does not show that.
func Certify(p Problem, s Solution) ([]byte, error) {
	below := func(bound exact.Rat) exact.Affine { return exact.NewAffine(bound).Sub(p.Objective) }
	implies := func(label string, goal exact.Affine) string {
		return claim.Implication(label, [][]claim.Condition{claim.Conditions(p.Constraints...)}, []exact.Affine{goal},
			func(scope claim.Scope, _ int, facts []claim.Fact, _ int, denial exact.Polynomial) string {
				if s.Status == Infeasible {
					denial = exact.Polynomial{}
				}
				return scope.Contradiction(claim.Combine(facts, s.Multipliers).Add(denial))
			})
	}
	feasible := claim.Halves(p.Constraints...)
	switch s.Status {
	case Optimal:
		return claim.File(implies("the objective is no less", below(s.Value).Neg()),
			claim.Example("the objective is attained", s.Point, append(feasible, below(s.Value))))
	case Unbounded:
		return claim.File(claim.Descent("the objective has no least value", s.Point, s.Ray, feasible, p.Objective))
	}
	return claim.File(implies("there is no point", exact.Form(-1)))
}
