package simplex

import (
	"context"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/internal/lp/sparse"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// A Rule chooses the pivots. Every rule ends on every problem, with the same status and value.
type Rule int

// The rules.
const (
	// Steepest is the fastest. It takes the largest coefficient, turns to Bland's rule when it stalls,
	// and on a large problem starts from the basis that floating point finds optimal.
	Steepest Rule = iota

	// Bland takes the least variable, as in Bland, "New finite pivoting rules for the simplex method".
	Bland

	// Lexicographic takes the largest coefficient and breaks ties by a symbolic perturbation, as in
	// Allamigeon and Katz, "A formalization of convex polyhedra based on the simplex method".
	Lexicographic
)

// The number of cells from which floating point goes first, and from which there is no exact tableau at all.
const (
	guessFrom  = 400
	sparseFrom = 2000
)

// A Program holds constraints together with the basis that its last question ended in, from which the next one
// starts. It serves one goroutine at a time. Its methods fail only with the error of their context, and it stays usable.
type Program struct {
	rule        Rule
	constraints []exact.Constraint
	dimension   int

	tableau *tableau.Tableau // nil before the first question, and after new variables appear
	slacks  []slack          // for the constraints that the tableau has
	row     matrix.Matrix    // scratch space
	pivots  int              // in earlier tableaux

	sparse sparse.Solver // takes the place of the tableau on a large problem
}

// A slack is a variable of the tableau that equals scale times a form.
type slack struct {
	variable int
	scale    exact.Rat
}

// New returns the program of the constraints. Variables are unrestricted unless a constraint restricts them.
func New(constraints []exact.Constraint, rule Rule) *Program {
	p := &Program{rule: rule}
	p.Add(constraints...)
	return p
}

// Add adds constraints after the others. The basis is kept, unless they bring in a variable higher than all before.
func (p *Program) Add(constraints ...exact.Constraint) {
	p.constraints = append(p.constraints, constraints...)
	for _, c := range constraints {
		p.cover(c.Form)
	}
}

// Pivots returns the number of exact pivots so far.
func (p *Program) Pivots() int {
	if p.tableau == nil {
		return p.pivots + p.sparse.Pivots
	}
	return p.pivots + p.sparse.Pivots + p.tableau.Pivots
}

// Minimize finds the least value of the objective.
func (p *Program) Minimize(ctx context.Context, objective exact.Affine) (Solution, error) {
	cold := p.cover(objective)
	if p.isLarge() {
		return p.minimizeSparsely(ctx, objective)
	}
	goal := p.prepare(ctx, objective)
	t := p.tableau
	defer t.Undo()
	if cold && p.rule == Steepest && t.Cells.Len()*t.Columns() >= guessFrom {
		t.Guess(goal.variable, -1)
	}
	conflict, feasible := t.MakeFeasible()
	var ray tableau.Ray
	bounded := false
	if feasible {
		t.Anchor()
		ray, bounded = t.Optimize(goal.variable, -1)
	}
	switch {
	case ctx.Err() != nil:
		return Solution{}, ctx.Err()
	case !feasible:
		return Solution{Status: Infeasible, Multipliers: p.farkas(conflict)}, nil
	case !bounded:
		direction := exact.NewRat(int64(ray.Direction), 1)
		along := func(v int) exact.Rat { return t.Rate(v, ray.Variable).Mul(direction) }
		return Solution{Status: Unbounded, Point: vector(p.dimension, t.Value), Ray: vector(p.dimension, along)}, nil
	}
	return Solution{
		Status: Optimal,
		Value:  t.Value(goal.variable).Quo(goal.scale),
		Point:  vector(p.dimension, t.Value),
		Multipliers: vector(len(p.slacks), func(i int) exact.Rat {
			return t.Rate(goal.variable, p.slacks[i].variable).Mul(p.slacks[i].scale).Quo(goal.scale)
		}),
	}, nil
}

// Entails reports whether every solution meets c, which is so if there are none.
// Unless the problem is large, it stops as soon as the sign of c's form is known, often well before its optimum.
func (p *Program) Entails(ctx context.Context, c exact.Constraint) (bool, error) {
	if p.cover(c.Form); p.isLarge() {
		return p.entailsSparsely(ctx, c)
	}
	goal := p.prepare(ctx, c.Form).variable
	t := p.tableau
	defer t.Undo()
	_, feasible := t.MakeFeasible()
	broken := feasible && (t.CanReach(goal, -1) || c.Equality && t.CanReach(goal, 1))
	if err := ctx.Err(); err != nil {
		return false, err
	}
	return !broken, nil
}

// cover makes room for the variables of f, and reports whether the next question starts afresh.
func (p *Program) cover(f exact.Affine) (cold bool) {
	if n := matrix.WidthOf(f) - 1; n > p.dimension {
		p.dimension, p.pivots, p.tableau, p.slacks, p.sparse = n, p.Pivots(), nil, nil, sparse.Solver{}
	}
	return p.tableau == nil
}

// prepare brings the tableau up to date, and adds the objective as its newest variable.
func (p *Program) prepare(ctx context.Context, objective exact.Affine) slack {
	if p.tableau == nil {
		p.tableau = tableau.New(p.dimension, tableau.Free, max(len(p.constraints)-p.dimension, min(len(p.constraints), 16))+1)
		switch p.rule {
		case Bland:
			p.tableau.Rule = tableau.Bland
		case Lexicographic:
			p.tableau.Rule = tableau.Lexicographic
		}
	}
	p.tableau.Done = ctx.Done()
	for _, c := range p.constraints[len(p.slacks):] {
		s, ok := p.restrict(c)
		if !ok && c.Equality {
			s = p.define(c.Form, tableau.Zero)
		} else if !ok {
			s = p.define(c.Form, tableau.NonNegative)
		}
		p.slacks = append(p.slacks, s)
	}
	return p.define(objective, tableau.Free)
}

// restrict takes a constraint k*x >= 0 on an unrestricted variable as its sign, which saves a row.
func (p *Program) restrict(c exact.Constraint) (slack, bool) {
	if c.Equality || c.Form.NumTerms() != 1 || c.Form.Const().Sign() != 0 {
		return slack{}, false
	}
	v := matrix.WidthOf(c.Form) - 2
	k := c.Form.Coeff(exact.Var(v))
	if k.Sign() < 0 || p.tableau.Kind(v) != tableau.Free {
		return slack{}, false
	}
	p.tableau.SetKind(v, tableau.NonNegative)
	return slack{v, exact.Fraction(k.Den(), k.Num())}, true
}

func (p *Program) define(f exact.Affine, kind tableau.Kind) slack {
	p.row.Reset(p.dimension + 1)
	scale := p.row.AppendForm(f, matrix.Numbered)
	return slack{p.tableau.Define(&p.row, 0, kind), scale.Rat()}
}

// farkas uses that the conflicting slack, less its own row, is that row's constant.
func (p *Program) farkas(conflict tableau.Conflict) []exact.Rat {
	sign := exact.NewRat(int64(conflict.Sign), 1)
	return vector(len(p.slacks), func(i int) exact.Rat {
		s := p.slacks[i]
		if s.variable == conflict.Variable {
			return s.scale.Mul(sign)
		}
		return p.tableau.Rate(conflict.Variable, s.variable).Mul(s.scale).Mul(sign).Neg()
	})
}

func vector(n int, entry func(int) exact.Rat) []exact.Rat {
	v := make([]exact.Rat, n)
	for i := range v {
		v[i] = entry(i)
	}
	return v
}
