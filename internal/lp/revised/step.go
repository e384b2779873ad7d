package revised

import (
	"cmp"
	"math"
	"slices"
)

// These constants get the method past degenerate vertices.
const (
	patience      = 20   // the steps that may go nowhere before the bounds are widened at random
	firstWidening = 1e-6 // by about how much
	cleanings     = 4    // how often to restore the bounds and go on
)

// A stop is where a step ends.
type stop struct {
	row    int32 // of the variable that leaves, or else one of the two below
	place  Place // where that variable then stands
	length float64
}

const (
	ownBound = -1 // the entering variable crosses to its other bound
	endless  = -2
)

// step moves along an edge, and reports whether there may be more to do.
func (s *solver) step() bool {
	fresh := len(s.updates.heads) == 0
	entering := s.entering()
	if entering < 0 {
		if !fresh {
			s.refresh()
		}
		return !fresh
	}
	sense := -math.Copysign(1, s.reduced[entering])
	if s.loadColumn(entering); !(sense*s.reduced[entering] < -dualTolerance) {
		s.reduced[entering] = 0
		return true
	}
	end := s.findStop(entering, sense)
	switch {
	case end.row == endless && !fresh:
		s.refresh()
		return true
	case end.row == endless && s.infeasible == 0:
		return false
	case end.row == endless:
		s.reduced[entering] = 0 // the total breach cannot fall for ever, so this is a rounding error
		return true
	case end.row == ownBound:
		s.move(entering, sense*end.length)
		s.places[entering] = end.place
	case !s.reprice(entering, end.row) && !fresh:
		s.refresh()
		return true
	default:
		s.move(entering, sense*end.length)
		s.exchange(entering, end)
	}
	s.settle(end.length)
	return true
}

// loadColumn solves the column of a variable, which also gives its reduced cost more accurately.
func (s *solver) loadColumn(v int32) {
	clear(s.dense)
	s.addColumn(s.dense, v, 1)
	s.solve(s.dense)
	s.column, s.reduced[v] = s.column[:0], s.cost[v]
	for row, x := range s.dense {
		if math.Abs(x) > negligible {
			s.column = append(s.column, Entry{int32(row), x})
			s.reduced[v] -= float64(x * s.cost[s.basis[row]])
		}
	}
}

// A breakpoint is where a variable that breaks a bound comes to meet it.
type breakpoint struct {
	stop
	speed float64
}

// ahead returns the bound that a basic variable would break by moving at a speed, and the room up to it.
// It returns an infinite room if the variable has broken that bound already.
func (s *solver) ahead(v int32, speed float64) (place Place, room float64) {
	if place, room = AtUpper, s.upper[v]-s.x[v]; speed < 0 {
		place, room = AtLower, s.x[v]-s.lower[v]
	}
	if s.infeasible > 0 && s.cost[v]*speed > 0 {
		room = math.Inf(1)
	}
	return place, room
}

// findStop is the ratio test of Harris, "Pivot selection methods of the Devex LP code":
// of the variables that reach a bound before any passes its tolerance, the fastest leaves.
func (s *solver) findStop(entering int32, sense float64) stop {
	longest := math.Inf(1)
	for _, e := range s.column {
		if speed := math.Abs(e.Value); speed > pivotTolerance {
			_, room := s.ahead(s.basis[e.Index], -sense*e.Value)
			if room += primalTolerance / 2; room < longest*speed {
				longest = max(room, 0) / speed
			}
		}
	}
	end, fastest := stop{row: endless, length: math.Inf(1)}, pivotTolerance
	if span := s.upper[entering] - s.lower[entering]; span <= longest && !math.IsInf(span, 0) {
		end, fastest = stop{ownBound, AtLower + AtUpper - s.places[entering], span}, math.Inf(1)
	}
	for _, e := range s.column {
		if speed := math.Abs(e.Value); speed > fastest {
			if place, room := s.ahead(s.basis[e.Index], -sense*e.Value); max(room, 0) <= longest*speed && !math.IsInf(room, 0) {
				end, fastest = stop{e.Index, place, max(room, 0) / speed}, speed
			}
		}
	}
	if s.infeasible > 0 {
		return s.passBreakpoints(entering, sense, end)
	}
	return end
}

// passBreakpoints shortens a step to where the total breach stops falling.
func (s *solver) passBreakpoints(entering int32, sense float64, end stop) stop {
	s.breakpoints = s.breakpoints[:0]
	for _, e := range s.column {
		v, speed := s.basis[e.Index], math.Abs(e.Value)
		if s.cost[v]*sense*e.Value <= pivotTolerance {
			continue
		}
		b := breakpoint{stop{e.Index, AtLower, (s.lower[v] - s.x[v]) / speed}, speed}
		if s.cost[v] > 0 {
			b.stop = stop{e.Index, AtUpper, (s.x[v] - s.upper[v]) / speed}
		}
		if b.length <= end.length {
			s.breakpoints = append(s.breakpoints, b)
		}
	}
	slices.SortFunc(s.breakpoints, func(a, b breakpoint) int { return cmp.Compare(a.length, b.length) })
	fall, fastest := math.Abs(s.reduced[entering]), 0.0
	var last stop
	for _, b := range s.breakpoints {
		// A slow variable would make a poor pivot, so the step ends at an earlier one.
		if fastest = max(fastest, b.speed); b.speed >= fastest/100 {
			last = b.stop
		}
		if fall -= b.speed; fall <= dualTolerance {
			return last
		}
	}
	if end.row == endless && len(s.breakpoints) > 0 {
		return last
	}
	return end
}

func (s *solver) move(entering int32, by float64) {
	s.x[entering] += by
	for _, e := range s.column {
		s.x[s.basis[e.Index]] -= float64(by * e.Value)
	}
}

func (s *solver) exchange(entering int32, end stop) {
	leaving := s.basis[end.row]
	bound := &s.lower[leaving]
	if end.place == AtUpper {
		bound = &s.upper[leaving]
	}
	// The variable may be a little past its bound. Moving the bound keeps the point consistent.
	if end.length == 0 && *bound != s.x[leaving] {
		if s.lower[leaving] == s.upper[leaving] {
			s.lower[leaving], s.upper[leaving] = s.x[leaving], s.x[leaving]
		}
		*bound, s.widened = s.x[leaving], true
	}
	s.replace(end.row, s.column, s.dense[end.row])
	s.basis[end.row], s.places[entering], s.places[leaving] = entering, Basic, end.place
	if s.infeasible > 0 && s.cost[leaving] != 0 {
		s.reduced[leaving] -= s.cost[leaving]
		s.cost[leaving] = 0
		if s.infeasible--; s.infeasible == 0 {
			s.price()
		}
	}
}

// settle brings the bounds, the factors and the costs up to date after a step.
func (s *solver) settle(length float64) {
	if s.stalled++; length > primalTolerance {
		s.stalled = 0
	}
	if s.stalled >= patience {
		s.widen()
	}
	switch {
	case s.stale():
		s.refresh()
	case s.infeasible > 0 && slices.ContainsFunc(s.column, s.changedSides):
		s.price()
	}
}

func (s *solver) changedSides(e Entry) bool {
	v := s.basis[e.Index]
	return s.breach(v) != s.cost[v]
}

// widen moves the bounds at which basic variables stand outward, each by its own small amount.
func (s *solver) widen() {
	for _, v := range s.basis {
		if s.lower[v] == s.upper[v] || s.breach(v) != 0 {
			continue
		}
		by := float64(s.widening*(1+s.random.Float64())) * (1 + float64(1e-3*math.Abs(s.x[v])))
		if s.x[v]-s.lower[v] < s.widening/2 {
			s.lower[v] -= by
		}
		if s.upper[v]-s.x[v] < s.widening/2 {
			s.upper[v] += by
		}
	}
	s.stalled, s.widened = 0, true
}
