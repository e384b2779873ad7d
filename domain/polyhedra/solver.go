package polyhedra

import (
	"context"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/parametric"
	"github.com/polyan/polyan/internal/tableau"
)

// A Solver runs the operations whose cost can be exponential. They fail only with [ErrLimit] or
// the error of their context. The zero value has no limit. A Solver serves one goroutine at a time.
type Solver struct {
	// MaxSteps, unless 0, limits how many bases one parametric linear program may visit.
	MaxSteps int

	// Stats counts the work done so far.
	Stats Stats
}

// ErrLimit says that an operation needs more than [Solver.MaxSteps] steps.
var ErrLimit = parametric.ErrLimit

// Stats counts operations by the algorithm that did them.
type Stats struct {
	Substitutions  int // variables eliminated through an equality
	FourierMotzkin int // variables eliminated by a Fourier-Motzkin step
	ProjectionsPLP int // projections by parametric linear programming
	HullsIncluded  int // hulls that were one of the operands, once common factors were set aside
	HullsPLP       int // hulls by parametric linear programming
	Widenings      int
	Steps          int // bases visited by parametric linear programs
}

// Add adds the counts of other to s.
func (s *Stats) Add(other Stats) {
	s.Substitutions += other.Substitutions
	s.FourierMotzkin += other.FourierMotzkin
	s.ProjectionsPLP += other.ProjectionsPLP
	s.HullsIncluded += other.HullsIncluded
	s.HullsPLP += other.HullsPLP
	s.Widenings += other.Widenings
	s.Steps += other.Steps
}

// A farkasProgram describes the inequalities that hold on a polyhedron as combinations of known rows.
type farkasProgram struct {
	rows      []tableau.Row // what each multiplier contributes; nil if nothing
	free      []int         // the multipliers of equalities, which may be negative
	equations []tableau.Row // forms in the multipliers that must vanish
	inner     tableau.Row   // a point inside the polyhedron
}

// facets returns the facets of the polyhedron that p describes.
//
// Combinations are normalized to be 1 at the inner point, and the objective is their value at the
// parameters. Then the pieces of the optimum are the facets and nothing else (Theorem 1 of the paper).
// Parameters are measured from the inner point, which makes all regions cones.
func (s *Solver) facets(ctx context.Context, p farkasProgram) ([]tableau.Row, error) {
	n, width := len(p.rows), len(p.inner)
	t := tableau.New(n, tableau.NonNegative, len(p.equations)+width+2)
	for _, v := range p.free {
		t.SetKind(v, tableau.Free)
	}
	for _, r := range p.equations {
		t.Add(r, tableau.Zero)
	}
	form := make(tableau.Row, n+1)
	add := func(kind tableau.Kind, entry func(tableau.Row) exact.Int) int {
		for j, r := range p.rows {
			if r != nil {
				form[j+1] = entry(r)
			}
		}
		return t.Add(form, kind)
	}
	form[0] = exact.NewInt(-1)
	add(tableau.Zero, p.inner.Dot)
	form[0] = exact.Int{}
	first := add(tableau.Free, func(tableau.Row) exact.Int { return exact.Int{} })
	for k := 1; k < width; k++ {
		add(tableau.Free, func(r tableau.Row) exact.Int { return r[k] })
	}
	constant := add(tableau.Free, func(r tableau.Row) exact.Int { return r[0] })
	t.MakeFeasible() // cannot fail: the combination 1 >= 0 is always there

	program := parametric.Program{Tableau: t, FirstCost: first, Start: make(tableau.Row, width), MaxBases: s.MaxSteps}
	program.Start[0] = exact.NewInt(1)
	var found []tableau.Row
	outcome, err := parametric.Walk(ctx, program, func(t *tableau.Tableau) {
		if slope := program.Optimum(t); slope.NumTerms() > 0 {
			r := make(tableau.Row, width)
			r.Fill(slope.Add(exact.NewAffine(t.Value(constant))), tableau.Numbered)
			r.Reduce()
			found = append(found, r)
		}
	})
	s.Stats.Steps += outcome.Bases
	return distinct(found), err
}
