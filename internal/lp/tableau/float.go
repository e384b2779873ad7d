package tableau

import (
	"math"
	"slices"
)

// A sketch is a tableau in floating point. Nothing is concluded from it: it proposes, and exact arithmetic checks.
// Products are rounded explicitly, since fused operations would make the proposals differ between processors.
type sketch struct {
	width    int
	cells    []float64 // rows of a constant and coefficients
	basic    []label
	nonbasic []label // index 0, the constant, is unused
	pivots   int
}

// A label says which variable a row or column of a sketch stands for.
type label struct {
	id   int32
	kind Kind
}

// tolerance is the size under which a number of a well-scaled sketch counts as zero.
const tolerance = 1e-9

// reset starts again with n free variables and no rows, and makes room for some.
func (s *sketch) reset(n, rows int) {
	s.width, s.pivots = n+1, 0
	s.cells, s.basic = slices.Grow(s.cells[:0], s.width*rows), slices.Grow(s.basic[:0], rows)
	s.nonbasic = zeroed(s.nonbasic, s.width)
}

// zeroed returns n zero values, in the storage of list if it has room.
func zeroed[T float64 | bool | label](list []T, n int) []T { return append(list[:0], make([]T, n)...) }

func (s *sketch) row(i int) []float64 { return s.cells[i*s.width:][:s.width] }

// add appends a row of zeros and returns it.
func (s *sketch) add(id int, kind Kind) []float64 {
	s.cells = append(s.cells, make([]float64, s.width)...)
	s.basic = append(s.basic, label{int32(id), kind})
	return s.row(len(s.basic) - 1)
}

func addScaled(dst []float64, factor float64, src []float64) {
	for k, x := range src[:len(dst)] {
		dst[k] += float64(factor * x)
	}
}

func dot(a, b []float64) (sum float64) {
	for k, x := range b[:len(a)] {
		sum += float64(a[k] * x)
	}
	return sum
}

func scale(row []float64, factor float64) {
	for k := range row {
		row[k] *= factor
	}
}

func (s *sketch) pivot(row, column int) {
	s.pivots++
	p := s.row(row)
	factor := -1 / p[column]
	p[column] = -1
	scale(p, factor)
	for i := range s.basic {
		if r := s.row(i); i != row && r[column] != 0 {
			factor, r[column] = r[column], 0
			addScaled(r, factor, p)
		}
	}
	s.basic[row], s.nonbasic[column] = s.nonbasic[column], s.basic[row]
}

// advance is [Tableau.advance] for a row. A search that seems to go round in circles ends as if it were optimal.
func (s *sketch) advance(own int, toward float64, g goal) (column int, direction float64) {
	r := s.row(own)
	for range 20 * (len(s.basic) + s.width) {
		column = 0
		steepest := tolerance
		for k := 1; k < s.width; k++ {
			gain := r[k] * toward
			if kind := s.nonbasic[k].kind; kind == Zero {
				continue
			} else if kind.unrestricted() {
				gain = math.Abs(gain)
			}
			if gain > steepest {
				column, steepest = k, gain
			}
		}
		if column == 0 {
			break
		}
		direction = math.Copysign(1, r[column]*toward)
		row, step := s.leaving(column, direction, own)
		after := float64(r[0]*toward) + float64(steepest*step)
		if row < 0 || g == toZero && after >= 0 || g == pastZero && after > tolerance {
			return column, direction
		}
		s.pivot(row, column)
	}
	return 0, 0
}

// leaving returns the feasible row that first stops a column, or -1, and how far the column moves.
// A little slack makes ties go to the largest pivot.
func (s *sketch) leaving(column int, direction float64, own int) (best int, step float64) {
	best, room, speed := -1, 1.0, 0.0
	for i, l := range s.basic {
		fall, constant := -direction*s.cells[i*s.width+column], s.cells[i*s.width]
		if fall > tolerance && l.kind == NonNegative && i != own && constant > -tolerance {
			if slack := max(constant, 0) + tolerance/1024; slack*speed < room*fall {
				best, room, speed = i, slack, fall
			}
		}
	}
	if best < 0 {
		return -1, 0
	}
	return best, max(s.cells[best*s.width], 0) / speed
}

// makeFeasible is [Tableau.MakeFeasible] for a sketch.
func (s *sketch) makeFeasible() bool {
	for i := range s.basic {
		if s.basic[i].kind != Zero {
			continue
		}
		best, largest := 0, tolerance
		for k, x := range s.row(i) {
			if k > 0 && s.nonbasic[k].kind != Zero && math.Abs(x) > largest {
				best, largest = k, math.Abs(x)
			}
		}
		if best > 0 {
			s.pivot(i, best)
		}
	}
	for range 2 * len(s.basic) {
		worst, least := -1, -tolerance
		for i, l := range s.basic {
			if constant := s.cells[i*s.width]; l.kind == NonNegative && constant < least {
				worst, least = i, constant
			}
		}
		if worst < 0 {
			return true
		}
		column, _ := s.advance(worst, 1, toZero)
		if column == 0 {
			break
		}
		s.pivot(worst, column)
	}
	return false
}

// Guess pivots straight to the basis at which floating point finds the objective furthest toward a sign.
// Exact phases I and II then have nothing to do if the guess is right, and put it right if not.
func (t *Tableau) Guess(objective, toward int) {
	s := t.sketch()
	if s.makeFeasible() {
		s.advance(t.Place(objective), float64(toward), toEnd)
	}
	wanted := make([]bool, len(t.variables))
	for _, l := range s.nonbasic[1:] {
		wanted[l.id] = true
	}
	t.MoveTo(func(v int) bool { return wanted[v] })
}

// sketch returns t with each row, and then each column, scaled to a largest coefficient of 1.
func (t *Tableau) sketch() *sketch {
	s := new(sketch)
	s.reset(len(t.nonbasic)-1, len(t.basic))
	for column := 1; column < s.width; column++ {
		s.nonbasic[column] = label{t.nonbasic[column], t.columnKind(column)}
	}
	largest := make([]float64, s.width)
	for i := range t.basic {
		r, size := s.add(t.Basic(i), t.rowKind(i)), 0.0
		t.Cells.Floats(i, r)
		for _, x := range r[1:] {
			size = max(size, math.Abs(x))
		}
		if size > 0 {
			scale(r, 1/size)
		}
		for k, x := range r {
			largest[k] = max(largest[k], math.Abs(x))
		}
	}
	for i := range t.basic {
		for k := 1; k < s.width; k++ {
			if largest[k] > 0 {
				s.row(i)[k] /= largest[k]
			}
		}
	}
	return s
}
