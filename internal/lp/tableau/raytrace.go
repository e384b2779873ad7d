package tableau

import (
	"math"
	"slices"

	"github.com/polyan/polyan/internal/lp/matrix"
)

// This file follows Maréchal and Périn, "Efficient Elimination of Redundancies in Polyhedra by Raytracing",
// and Clarkson, "More output-sensitive geometric algorithms". The first row that a ray from inside meets is
// needed. Every other row is tested against the rows met so far: either they imply it, or the test aims a new ray.

// heavy reports whether exact pivots would be slow, for the number of open rows or the size of their minors.
func (s *sieve) heavy() bool {
	open, bits, dimension := 0, 0, len(s.columns)-1
	for i, verdict := range s.verdicts {
		if verdict == Undecided {
			open++
			bits += s.rows.Bits(i)
		}
	}
	return open >= 48+2*dimension || open >= 6 && dimension > 1 && bits*dimension > 66*open
}

// A tracer sees the rows from the center of its bundle, scaled to be 1 there.
// Its sketch has a row for each coordinate, the objective, and then the rows met.
type tracer struct {
	bundle
	unit      float64
	met       []int     // rows that stay, unless the exact simplex method finds otherwise
	loaded    int       // how many of those the sketch has
	settled   []bool    // whether a row is met or known to be redundant
	witnesses []witness // for the rows that a ray met alone
	points    []float64

	point matrix.Matrix // scratch space for exact checks
	signs []int8
}

// A witness is a ball in which one row is negative and all others are positive.
type witness struct {
	row, at int // at is where the center starts in points
	radius  float64
}

// raytrace settles the verdicts that floating point can find exact evidence for.
// It reports whether it found a point at which all rows are positive.
//
// Each test costs more as more rows are met. So if the rows are coprime and many are met, it tries their generators.
func (s *sieve) raytrace(coprime bool) (open bool) {
	if s.tracer == nil {
		s.tracer = new(tracer)
	}
	tr, b := s.tracer, &s.tracer.bundle
	b.approximate(s.rows, s.columns, s.verdicts)
	radius := b.findBall()
	if !s.holdsNear(b.center, radius, -1) {
		return false
	}
	tr.begin(radius)
	for i, id := range b.ids {
		if s.verdicts[id] == Needed {
			tr.meet(i)
		}
	}
	untried := coprime
	byGenerators := func() bool {
		due := untried && len(tr.met) >= manyFacets
		untried = untried && !due
		return due && s.judgeByGenerators()
	}
	// Rays along the normals are cheap, so they go on while they meet new rows.
	direction := append(make([]float64, 0, 32), b.center...)
	for i, credit := 0, 2; i < len(b.ids) && credit > 0 && !closed(s.Done); i++ {
		if byGenerators() {
			return true
		}
		if !tr.settled[i] {
			copy(direction, b.row(i)[1:])
			scale(direction, -1)
			if credit--; tr.cast(direction, false) {
				credit += 2
			}
		}
	}
	support := make([]int, 0, 32)
	for i := 0; i < len(b.ids) && !closed(s.Done); {
		switch {
		case byGenerators():
			return true
		case tr.settled[i]:
			i++
		case tr.escapes(i, direction):
			if !tr.cast(direction, true) {
				tr.meet(i)
			}
		case s.follows(b.ids[i], tr.support(support)):
			tr.settled[i] = true
			s.drop(b.ids[i])
		default:
			tr.meet(i)
		}
	}
	for _, w := range tr.witnesses {
		if !closed(s.Done) && s.holdsNear(tr.points[w.at:][:b.width-1], w.radius, b.ids[w.row]) {
			s.verdicts[b.ids[w.row]] = Needed
		}
	}
	return true
}

// holdsNear checks exactly that at a point near x the given row is negative, and all others that remain are positive.
func (s *sieve) holdsNear(x []float64, radius float64, negative int) bool {
	full := append(make([]float64, 0, 32), make([]float64, s.rows.Width()-1)...)
	for k, column := range s.columns[1:] {
		full[column-1] = x[k]
	}
	if !roundNear(&s.tracer.point, full, radius) {
		return false
	}
	s.tracer.signs = s.rows.SignsAt(&s.tracer.point, s.tracer.signs[:0])
	for i, sign := range s.tracer.signs {
		if s.verdicts[i] != Redundant && (sign == 0 || sign < 0 != (i == negative)) {
			return false
		}
	}
	return true
}

// follows checks exactly that the supporting rows imply the target.
func (s *sieve) follows(target int, support []int) bool {
	t := &s.tableau
	t.Reset(len(s.columns)-1, Auxiliary, s.scale)
	goal := t.AddColumns(s.rows, target, s.columns, Free)
	for _, i := range support {
		t.AddColumns(s.rows, i, s.columns, NonNegative)
	}
	for row := len(support); row > 0; row-- {
		column := t.liveColumn(row)
		if column == 0 || !t.columnKind(column).unrestricted() {
			return false
		}
		t.Pivot(row, column)
	}
	column, _ := t.entering(t.Place(goal), -1, false)
	return column == 0 && t.Cells.Cell(t.Place(goal), 0) >= 0
}

// begin measures lengths in radii, from a point off center, since
// rays from the center of a regular shape tend to meet several rows at once.
func (tr *tracer) begin(radius float64) {
	b, center := &tr.bundle, tr.center
	for k := range center {
		_, wobble := math.Modf(math.Sqrt(float64(k+2) * math.Pi))
		center[k] += float64((wobble - 0.5) * radius / math.Sqrt(float64(len(center))))
	}
	for i := range b.ids {
		r := b.row(i)
		scale(r[1:], radius/(r[0]+dot(r[1:], center)))
		r[0] = 1
	}
	likely := min(len(b.ids), 32)
	tr.unit, tr.settled, tr.met = radius, zeroed(tr.settled, len(b.ids)), slices.Grow(tr.met[:0], likely)
	tr.witnesses, tr.points = slices.Grow(tr.witnesses[:0], likely), slices.Grow(tr.points[:0], likely*b.width)
	tr.restart()
}

// restart goes back to the center, which sheds the rounding errors of all pivots.
func (tr *tracer) restart() {
	lp := &tr.lp
	lp.reset(tr.width-1, tr.width)
	tr.loaded = 0
	for k := 1; k < tr.width; k++ {
		lp.add(-1, Free)[k] = 1
	}
	lp.add(-1, Free)
}

func (tr *tracer) meet(i int) { tr.met, tr.settled[i] = append(tr.met, i), true }

// express writes row i in the present basis.
func (tr *tracer) express(dst []float64, i int) {
	clear(dst)
	dst[0] = 1
	for k, x := range tr.row(i)[1:] {
		addScaled(dst, x, tr.lp.row(k))
	}
}

// escapes reports whether the rows met allow row i to be negative, and if so aims direction at such a point.
func (tr *tracer) escapes(i int, direction []float64) bool {
	lp, objective := &tr.lp, tr.width-1
	for fresh := false; ; fresh = true {
		for ; tr.loaded < len(tr.met); tr.loaded++ {
			tr.express(lp.add(tr.met[tr.loaded], NonNegative), tr.met[tr.loaded])
		}
		if fresh || lp.pivots < 256 && lp.makeFeasible() {
			break
		}
		tr.restart()
	}
	r := lp.row(objective)
	tr.express(r, i)
	column, step := 0, 0.0
	if r[0] >= -tolerance {
		var sense float64
		if column, sense = lp.advance(objective, -1, pastZero); column == 0 {
			return false
		}
		row, room := lp.leaving(column, sense, objective)
		if row < 0 {
			room = (r[0] + 1) / math.Abs(r[column])
		}
		step = sense * room
	}
	for k := range direction {
		direction[k] = lp.row(k)[0] + float64(step*lp.row(k)[column])
	}
	return true
}

// support appends the exact rows that seem to imply the one that did not escape.
func (tr *tracer) support(ids []int) []int {
	for k, weight := range tr.lp.row(tr.width - 1) {
		if l := tr.lp.nonbasic[k]; l.kind == NonNegative && weight > tolerance/1024 {
			ids = append(ids, tr.ids[l.id])
		}
	}
	return ids
}

// cast follows a ray to the first row, or to the first unsettled one if past is set, and reports whether that is new.
func (tr *tracer) cast(direction []float64, past bool) bool {
	// A row that falls faster along the ray is met sooner.
	first, fastest, second := -1, 0.0, 0.0
	for i := range tr.ids {
		fall := -dot(direction, tr.row(i)[1:])
		if fall > fastest && !(past && tr.settled[i]) {
			first, fastest, fall = i, fall, fastest
		}
		second = max(second, fall)
	}
	if first < 0 || tr.settled[first] {
		return false
	}
	tr.meet(first)
	if second = max(second, fastest/2); second < fastest {
		// Midway between the two rows, none is nearer to zero than this gap. None changes by more than 2 in a unit.
		distance, gap := 2/(fastest+second), (fastest-second)/(fastest+second)
		tr.witnesses = append(tr.witnesses, witness{first, len(tr.points), gap * tr.unit / 2})
		tr.points = append(tr.points, tr.center...)
		addScaled(tr.points[len(tr.points)-len(direction):], distance*tr.unit, direction)
	}
	return true
}
