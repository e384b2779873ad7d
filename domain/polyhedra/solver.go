package polyhedra

import "github.com/polyan/polyan/plp"

// A Solver runs the operations whose cost can be exponential. They fail only with [ErrLimit] or the error of
// their context. The zero value has no limit. A Solver serves one goroutine at a time.
//
// Results depend only on the operands. Whether the limit is hit, and Stats, depend on the settings too, but not on Workers.
type Solver struct {
	// Method is how to eliminate the variables that no equality determines.
	Method Method

	// MaxSteps, unless 0, limits the steps of one operation on one group of linked variables. A step is a region
	// of a parametric linear program, a vertex, or a facet that comes from costly Fourier-Motzkin elimination.
	MaxSteps int

	// Workers is how many goroutines may share a large parametric linear program, and 0 stands
	// for GOMAXPROCS. With MaxSteps set there is only one.
	Workers int

	// Stats counts the work done so far.
	Stats Stats

	kept *workspace
}

// A Method is a way to eliminate variables. Hulls, sums and assignments come down to that too.
type Method int

// The methods.
const (
	// Automatic lets the next two take turns. In a projection the turn goes to the one that seems to have less work
	// left. In a hull or a sum, Fourier-Motzkin may take larger steps as more regions give the same facet.
	Automatic Method = iota

	// FourierMotzkin eliminates one variable at a time, and minimizes after each.
	FourierMotzkin

	// Parametric eliminates all variables at once, by parametric linear programming.
	Parametric

	// ParametricFirst is Parametric for the many small, sparse systems of a program analysis. A variable
	// that is bounded on one side only needs no solver, and rows without an eliminated variable stay out of it.
	// Fourier-Motzkin steps are taken only if many regions give the same facet. The Solver keeps its storage.
	ParametricFirst
)

// ErrLimit says that an operation needs more than [Solver.MaxSteps] steps.
var ErrLimit = plp.ErrLimit

// Stats counts operations by the algorithm that did them.
type Stats struct {
	Substitutions       int // variables eliminated through an equality
	FourierMotzkin      int // variables eliminated by a Fourier-Motzkin step
	ProjectionsPLP      int // projections by parametric linear programming
	HullsIncluded       int // hulls that were one of the operands, once common factors were set aside
	HullsPLP            int // hulls and sums by parametric linear programming
	HullsFourierMotzkin int // hulls and sums by substitution and Fourier-Motzkin steps alone
	Widenings           int
	Steps               int // as for [Solver.MaxSteps]

	// Only ParametricFirst tells these apart from the work of Fourier-Motzkin.
	OneSided    int // variables eliminated by dropping their rows, which all bound them on one side
	HullsDirect int // hulls and sums by substitution and such dropping alone
}

// Add adds the counts of other to s.
func (s *Stats) Add(other Stats) {
	s.Substitutions += other.Substitutions
	s.FourierMotzkin += other.FourierMotzkin
	s.ProjectionsPLP += other.ProjectionsPLP
	s.HullsIncluded += other.HullsIncluded
	s.HullsPLP += other.HullsPLP
	s.HullsFourierMotzkin += other.HullsFourierMotzkin
	s.Widenings += other.Widenings
	s.Steps += other.Steps
	s.OneSided += other.OneSided
	s.HullsDirect += other.HullsDirect
}
