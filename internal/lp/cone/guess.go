package cone

import (
	"math"
	"slices"
)

// Products here are converted explicitly so that no compiler fuses them, and all machines guess alike.

type entry struct {
	row   int
	value float64
}

// scaled returns the columns of the equations, and last their targets. Each has norm 1, once the rows have been
// scaled so that the logarithms of the entries are as small as they can be.
func (s System) scaled() (columns [][]entry) {
	columns = make([][]entry, len(s.generators)+1)
	for i, e := range s.equations {
		for _, t := range e.terms {
			columns[t.Var] = append(columns[t.Var], entry{i, approximate(t.Coeff)})
		}
		if e.target.Sign() != 0 {
			columns[len(s.generators)] = append(columns[len(s.generators)], entry{i, approximate(e.target)})
		}
	}
	shifts := make([]float64, len(s.equations))
	for range 8 {
		sums, counts := make([]float64, len(shifts)), make([]float64, len(shifts))
		for _, column := range columns {
			mean := 0.0
			for _, e := range column {
				mean += (math.Logb(e.value) - shifts[e.row]) / float64(len(column))
			}
			for _, e := range column {
				sums[e.row], counts[e.row] = sums[e.row]+math.Logb(e.value)-mean, counts[e.row]+1
			}
		}
		for i := range shifts {
			shifts[i] = sums[i] / counts[i]
		}
	}
	for _, column := range columns {
		norm := 0.0
		for i, e := range column {
			column[i].value = math.Ldexp(e.value, -int(math.Round(shifts[e.row])))
			norm += float64(column[i].value * column[i].value)
		}
		for i := range column {
			column[i].value /= math.Sqrt(norm)
		}
	}
	return columns
}

// guess reports whether the system seems to have a solution, and which generators one does without. It is the
// non-negative least squares of Lawson and Hanson, "Solving Least Squares Problems", which degeneracy does not stall.
func (s System) guess() (unused []bool, feasible bool) {
	columns := s.scaled()
	fit := leastSquares{rows: len(s.equations), target: columns[len(s.generators)]}
	fit.restart(nil, nil)
	var active []int
	weights, barred := make([]float64, len(s.generators)), make([]bool, len(s.generators))
	for range 4*len(s.equations) + 10 {
		distance := math.Sqrt(dot(fit.residual, fit.residual))
		if feasible = distance < 1e-10; feasible {
			break
		}
		best, steepest := -1, 1e-9*distance
		for j, g := range s.generators {
			gain := 0.0
			for _, e := range columns[j] {
				gain += float64(e.value * fit.residual[e.row])
			}
			if g.Free {
				gain = math.Abs(gain)
			}
			if gain > steepest && !barred[j] && weights[j] == 0 {
				best, steepest = j, gain
			}
		}
		if best < 0 {
			break
		}
		if barred[best] = true; fit.add(columns[best]) {
			active = s.descend(&fit, columns, append(active, best), weights)
			barred[best] = weights[best] == 0
		}
	}
	unused = make([]bool, len(weights))
	for j, w := range weights {
		unused[j] = math.Abs(w) < 1e-13
	}
	return unused, feasible
}

// descend moves the weights of the active columns to their best fit, and drops each that reaches zero on the way.
func (s System) descend(fit *leastSquares, columns [][]entry, active []int, weights []float64) []int {
	for {
		goal, step, leaving := fit.solution(), 1.0, -1
		for i, j := range active {
			if room := weights[j] / (weights[j] - goal[i]); goal[i] < 0 && !s.generators[j].Free && room <= step {
				step, leaving = room, i
			}
		}
		for i, j := range active {
			weights[j] += float64(step * (goal[i] - weights[j]))
		}
		if leaving < 0 {
			return active
		}
		weights[active[leaving]] = 0
		active = fit.restart(columns, slices.Delete(active, leaving, leaving+1))
	}
}

// leastSquares fits a target by columns, which it keeps as Q*R by the modified Gram-Schmidt process.
type leastSquares struct {
	rows     int
	target   []entry
	q, r     [][]float64 // by columns
	along    []float64   // the target in the basis q
	residual []float64
}

func (f *leastSquares) dense(column []entry) []float64 {
	x := make([]float64, f.rows)
	for _, e := range column {
		x[e.row] = e.value
	}
	return x
}

// restart fits by the chosen columns alone, and returns those that are independent.
func (f *leastSquares) restart(columns [][]entry, chosen []int) []int {
	f.q, f.r, f.along, f.residual = nil, nil, nil, f.dense(f.target)
	return slices.DeleteFunc(chosen, func(j int) bool { return !f.add(columns[j]) })
}

// add takes in a column, unless it depends on the others.
func (f *leastSquares) add(column []entry) bool {
	x, r := f.dense(column), make([]float64, len(f.q)+1)
	for i, q := range f.q {
		r[i] = takeOut(x, q)
	}
	norm := math.Sqrt(dot(x, x))
	if !(norm > 1e-11) {
		return false
	}
	for i := range x {
		x[i] /= norm
	}
	r[len(f.q)] = norm
	f.q, f.r, f.along = append(f.q, x), append(f.r, r), append(f.along, takeOut(f.residual, x))
	return true
}

func (f *leastSquares) solution() []float64 {
	x := slices.Clone(f.along)
	for j, r := range slices.Backward(f.r) {
		x[j] /= r[j]
		for i := range j {
			x[i] -= float64(r[i] * x[j])
		}
	}
	return x
}

// takeOut removes from x its component along a unit vector, and returns the length of that.
func takeOut(x, unit []float64) float64 {
	k := dot(x, unit)
	for i, u := range unit {
		x[i] -= float64(k * u)
	}
	return k
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += float64(x * b[i])
	}
	return sum
}
