package numeric

import (
	"github.com/polyan/polyan/domain/polyhedra"
)

// A Meter counts the work of the domains that share it. Past its budget, they use cheaper and weaker operations.
// It counts steps, never time, so results repeat.
type Meter struct {
	Budget int
	Steps  int // of all operations, but for the regions of parametric linear programs

	regions int // those that are charged for
	stats   Stats
	solver  polyhedra.Solver
}

// NewMeter returns a meter with a budget.
func NewMeter(budget int) *Meter {
	return &Meter{Budget: budget, solver: polyhedra.Solver{Method: polyhedra.ParametricFirst, MaxSteps: maxRegions}}
}

// OverBudget reports whether the budget is spent.
func (m *Meter) OverBudget() bool { return m.Steps+stepsPerRegion*m.regions > m.Budget }

// Stats returns the counts so far.
func (m *Meter) Stats() Stats {
	stats := m.stats
	stats.Stats = m.solver.Stats
	return stats
}

// Release frees the storage that the solver keeps between operations.
func (m *Meter) Release() {
	m.solver = polyhedra.Solver{Method: m.solver.Method, MaxSteps: m.solver.MaxSteps, Stats: m.solver.Stats}
}

// spend charges for one operation on p.
func (m *Meter) spend(p polyhedra.Polyhedron) { m.Steps += 4 + p.NumConstraints() }

// chargeRegions charges for the regions that the solver has visited since it had taken some steps, but for a few.
// It returns for how many.
func (m *Meter) chargeRegions(before, free int) int {
	charged := max(m.solver.Stats.Steps-before-free, 0)
	m.regions += charged
	return charged
}

// Stats counts operations by the algorithm that did them.
type Stats struct {
	polyhedra.Stats
	HandelmanGoals, Linearizations int
	WeakJoins, WeakProjections     int
}

// Add adds the counts of other to s.
func (s *Stats) Add(other Stats) {
	s.Stats.Add(other.Stats)
	s.HandelmanGoals += other.HandelmanGoals
	s.Linearizations += other.Linearizations
	s.WeakJoins += other.WeakJoins
	s.WeakProjections += other.WeakProjections
}
