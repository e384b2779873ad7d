package polyhedra

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/polyan/polyan/internal/lp/bitset"
	"github.com/polyan/polyan/internal/lp/matrix"
	"github.com/polyan/polyan/plp"
)

// This file shares a projection between the two methods, by forecasts of their work. The unit
// is testing one entry of a row against one facet. The numbers are fitted to measurements, and affect only time.

// byForecast is run for [Automatic] projection.
//
// Fourier-Motzkin steps go on while they promise to finish first. Then parametric linear programming starts from the
// best system so far. The longer that takes, the more it is likely to have left, and so further steps may be
// taken on the side. Neither method loses its work when the other has a turn, and the first to finish wins.
func (e *elimination) byForecast(columns []int) error {
	c := contest{elimination: e, columns: columns, growth: 1.5, hardship: 1}
	rows := &e.system.Inequalities
	if hasLongNumbers(rows) {
		c.hardship = 4
	}
	var program *workspace
	for least := rows.Len(); len(c.columns) > 0; {
		best, added := cheapestColumn(rows, c.columns)
		if !isTrifling(rows, c.columns[best], added) {
			simplest := program == nil || rows.Len() <= least
			if simplest {
				c.walk, least = forecastWalk(rows, c.columns), rows.Len()
			}
			pays := c.stepPays(c.walk.cells * c.walk.perCell)
			if simplest && (added > 0 || !pays) {
				program = cmp.Or(program, new(workspace))
				e.pose(program, c.columns, false)
			}
			if !pays {
				return c.walkAlongside(program)
			}
		}
		if err := c.step(); err != nil {
			return err
		}
	}
	return nil
}

// isTrifling reports whether a step that adds some rows costs less than a forecast, and leaves no harder problem.
func isTrifling(rows *matrix.Matrix, column, added int) bool {
	lower, upper := countBounds(rows, column)
	return lower*upper == 0 || added <= cheapGrowth && !looksGeneric(rows)
}

// hasLongNumbers reports whether the combinations of some rows are likely to be too much for floating point.
func hasLongNumbers(rows *matrix.Matrix) bool {
	bits := 0
	for i := range rows.Len() {
		bits += rows.Bits(i)
	}
	return bits > 12*rows.Len()
}

// A contest is a projection that both methods work on.
type contest struct {
	*elimination
	columns []int // that Fourier-Motzkin has left
	walk    walkForecast

	next, rest float64 // the forecasts for its next step and for all, or 0 if they are yet to be made
	growth     float64 // the work of a step over that of the one before
	hardship   float64 // a factor on the work of every step
	spent      float64
}

func (c *contest) step() error {
	rows := &c.system.Inequalities
	best, _ := cheapestColumn(rows, c.columns)
	before := rows.Len()
	err := c.fourierMotzkin(c.columns[best], len(c.columns) > 1)
	if c.next > 0 {
		ratio := min(max(float64(rows.Len())/float64(before), 1), 2)
		c.growth = ratio * ratio * math.Sqrt(ratio)
	}
	c.columns, c.spent, c.next, c.rest = slices.Delete(c.columns, best, best+1), c.spent+c.next, 0, 0
	return err
}

// stepPays reports whether Fourier-Motzkin seems to have less work left than is given.
// What it has spent counts too, which limits the loss if its forecasts keep being wrong.
func (c *contest) stepPays(rival float64) bool {
	if c.rest == 0 {
		c.forecastSteps()
	}
	return c.rest+c.spent/2 <= rival
}

func (c *contest) forecastSteps() {
	rows := &c.system.Inequalities
	best, _ := cheapestColumn(rows, c.columns)
	lowers, uppers := boundsOn(rows, c.columns[best], nil, nil)
	old, bounds, pairs := float64(rows.Len()), float64(len(lowers)+len(uppers)), float64(len(lowers))*float64(len(uppers))
	candidates := float64(pairs * c.contacts.shareMeeting(lowers, uppers, rows.Len()))
	dimension := float64(len(rows.UsedColumns(make([]int, 0, 32))) - 2)
	facets := old - bounds + min(candidates, 0.45*bounds*dimension)
	c.next = 400 + float64(candidates*facets*dimension*c.hardship) + float64(pairs*old)/64

	const horizon = 6 // systems stop growing once few variables are left
	cost := c.next
	for range min(len(c.columns), horizon) {
		c.rest, cost = c.rest+cost, float64(cost*c.growth)
	}
}

// shareMeeting estimates how many of the pairs of some rows, of n in all, [contacts.mayMeet] would let through.
func (c *contacts) shareMeeting(lowers, uppers []int, n int) float64 {
	pairs := len(lowers) * len(uppers)
	samples := min(pairs, 16+n/2)
	if c.sets.Len() == 0 || samples == 0 {
		return 1
	}
	common, meeting := make(bitset.Set, 0, 16), 0.5
	for k := range samples {
		a, b := lowers[k%len(lowers)], uppers[(k+k/len(lowers)*7)%len(uppers)]
		common = append(common[:0], c.sets.At(a)...)
		if common.Intersect(c.sets.At(b)); !c.sets.HasSuperset(common, n, a, b) {
			meeting++
		}
	}
	return min(meeting/float64(samples), 1)
}

// A walkForecast is the size of a parametric linear program.
type walkForecast struct{ cells, perCell float64 }

// forecastWalk uses that the cells are few if either the variables that go or those that stay are.
func forecastWalk(rows *matrix.Matrix, columns []int) walkForecast {
	used := rows.UsedColumns(make([]int, 0, 32))[1:]
	byGone, byKept, kept := 1.5*float64(rows.Len()), 2.5, 0.0
	for _, column := range used {
		if slices.Contains(columns, column) {
			byGone = min(byGone*2.7, 1e12)
		} else {
			byKept, kept = min(byKept*3, 1e12), kept+1
		}
	}
	tableauRows := max(float64(rows.Len()-len(used))+kept, 1)
	return walkForecast{min(byGone, byKept), 13 * tableauRows * max(kept, 1)}
}

// errOvertaken says that Fourier-Motzkin finished first.
var errOvertaken = errors.New("overtaken")

// walkAlongside solves a posed program, and takes Fourier-Motzkin steps in between whenever they seem to pay.
func (c *contest) walkAlongside(program *workspace) error {
	const early = 256 // the cells up to which one goroutine does all, so that the count of facets repeats from run to run
	repetition := 1.0
	err := c.walkWatched(program, func(cells, facets int) error {
		if err := c.charge(1); err != nil {
			return err
		}
		if cells <= early {
			repetition = min(float64(cells+8)/float64(facets+8), 2)
		}
		n := float64(cells)
		left := max(float64(repetition*repetition*c.walk.cells)-n, n*repetition/2)
		for c.stepPays(left * c.walk.perCell) {
			if err := c.step(); err != nil {
				return err
			} else if len(c.columns) == 0 {
				return errOvertaken
			}
		}
		return nil
	})
	if errors.Is(err, errOvertaken) {
		return nil
	}
	return err
}

// walkWatched is walk for a whole system, with a function in place of its limits. See [plp.Projection.Watch].
func (e *elimination) walkWatched(w *workspace, watch func(cells, facets int) error) error {
	problem := plp.Projection{Rows: &w.rows, Kept: w.kept, Workers: e.Workers, Watch: watch}
	if e.MaxSteps > 0 {
		problem.Workers = 1
	}
	facets, _, err := w.projector.Project(e.ctx, problem)
	if err != nil {
		return err
	}
	return e.adopt(w, facets)
}
