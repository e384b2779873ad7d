package revised

import "math"

// A pricer chooses the entering variable. It takes the steepest edge, with lengths measured on a reference
// set of variables, as in Forrest and Goldfarb, "Steepest-edge simplex algorithms for linear programming".
type pricer struct {
	infeasible int       // how many variables break a bound
	cost       []float64 // while some do, the slope of the total by which they do so
	reduced    []float64

	weights    []float64 // the squared length of each variable's edge
	referenced []bool
	lengthsOff bool // whether rounding has spoiled the weights

	rowWeights, edge []float64 // scratch space by row
	pivotRow         []float64 // by variable; 0 between uses
}

func newPricer(rows, variables int) pricer {
	byVariable := func() []float64 { return make([]float64, variables) }
	return pricer{cost: byVariable(), reduced: byVariable(), weights: byVariable(), pivotRow: byVariable(),
		referenced: make([]bool, variables), lengthsOff: true, rowWeights: make([]float64, rows), edge: make([]float64, rows)}
}

// breach returns -1 for a variable below its bounds, 1 for one above, and else 0.
func (s *solver) breach(v int32) float64 {
	switch x := s.x[v]; {
	case x < s.lower[v]-tolerance(s.lower[v]):
		return -1
	case x > s.upper[v]+tolerance(s.upper[v]):
		return 1
	}
	return 0
}

func tolerance(bound float64) float64 { return primalTolerance + float64(1e-12*math.Abs(bound)) }

// price chooses the costs for the present point, and reduces them.
func (s *solver) price() {
	clear(s.cost)
	s.infeasible = 0
	for _, v := range s.basis {
		if s.cost[v] = s.breach(v); s.cost[v] != 0 {
			s.infeasible++
		}
	}
	if s.infeasible == 0 {
		copy(s.cost, s.Cost)
	}
	for row, v := range s.basis {
		s.rowWeights[row] = -s.cost[v]
	}
	copy(s.reduced, s.cost)
	s.addRows(s.reduced, s.rowWeights)
}

// addRows adds to a vector the rows of the tableau, with the given weights, which it uses up.
func (s *solver) addRows(vector, weights []float64) {
	s.solveTransposed(weights)
	for row, weight := range weights {
		if math.Abs(weight) > negligible {
			vector[len(s.Columns)+row] += weight
			for _, e := range s.byRows[row] {
				vector[e.Index] += float64(weight * e.Value)
			}
		}
	}
}

// entering returns the variable whose edge lowers the cost most steeply, or -1.
func (s *solver) entering() int32 {
	if s.lengthsOff {
		for v, place := range s.places {
			s.weights[v], s.referenced[v] = 1, place != Basic
		}
		s.lengthsOff = false
	}
	best, steepest := -1, 0.0
	for v, d := range s.reduced {
		if d*d <= steepest*s.weights[v] || !(math.Abs(d) > dualTolerance) {
			continue
		}
		place := s.places[v]
		blocked := place == AtLower && d > 0 || place == AtUpper && d < 0 || s.lower[v] == s.upper[v]
		if place != Basic && !blocked {
			best, steepest = v, d*d/s.weights[v]
		}
	}
	return int32(best)
}

// reprice updates the reduced costs and the weights for a pivot that is about to be made.
// It reports whether the pivot's row and column agree on its value.
func (s *solver) reprice(entering, row int32) (accurate bool) {
	clear(s.rowWeights)
	s.rowWeights[row] = 1
	s.addRows(s.pivotRow, s.rowWeights)
	pivot := s.dense[row]
	accurate = math.Abs(s.pivotRow[entering]-pivot) <= 1e-7*math.Abs(pivot)

	length := s.measureEdge(entering)
	shift := s.reduced[entering] / pivot
	for v, entry := range s.pivotRow {
		if entry == 0 {
			continue
		}
		if s.pivotRow[v] = 0; s.places[v] == Basic || s.lower[v] == s.upper[v] && s.infeasible == 0 {
			continue
		}
		s.reduced[v] -= float64(shift * entry)
		overlap, ratio := 0.0, entry/pivot
		if v < len(s.Columns) {
			overlap = dot(s.Columns[v], s.edge)
		} else {
			overlap = s.edge[v-len(s.Columns)]
		}
		least := leastWeight
		if s.referenced[v] {
			least = 1
		}
		if s.weights[v] += float64(ratio * (float64(ratio*length) - 2*overlap)); !(s.weights[v] > least) {
			s.weights[v] = least
		}
	}
	leaving := s.basis[row]
	s.reduced[entering], s.reduced[leaving], s.weights[leaving] = 0, -shift, max(length/(pivot*pivot), leastWeight)
	return accurate
}

const leastWeight = 1e-6

// measureEdge returns the squared length of the entering edge, and sets s.edge
// so that its product with a column is that of the two edges.
func (s *solver) measureEdge(entering int32) (length float64) {
	if s.referenced[entering] {
		length = 1
	}
	clear(s.edge)
	for _, e := range s.column {
		if s.referenced[s.basis[e.Index]] {
			s.edge[e.Index] = e.Value
			length += float64(e.Value * e.Value)
		}
	}
	s.solveTransposed(s.edge)
	s.lengthsOff = !(math.Abs(length-s.weights[entering]) <= (1+length)/2)
	return length
}
