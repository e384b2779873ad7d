package numeric

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

const testVars = 3

type point [testVars]int64

// values are those that the tests give a variable. The large ones stay out of polyhedra.
func values() []int64 { return []int64{-1 << 30, -3, -2, -1, 0, 1, 2, 3, 4, 1 << 30} }

func testFunc() *ir.Func {
	fn := new(ir.Func)
	for v := range testVars {
		fn.NewVar(ir.VarInfo{Range: interval.Signed(40), Quotient: v == testVars-1})
	}
	return fn
}

func (p point) eval(e ir.Expr) int64 {
	sum, _ := e.Const.Int64()
	for _, t := range e.Terms {
		sum += t.Coeff * p[t.Var]
	}
	return sum
}

func (p point) meets(c ir.Constraint) bool {
	switch value := p.eval(c.Expr); c.Relation {
	case ir.Zero:
		return value == 0
	case ir.NonZero:
		return value != 0
	default:
		return value >= 0
	}
}

func (p point) satisfies(f Facts) bool {
	for _, c := range f.Congruences {
		if modulus, _ := c.Modulus.Int64(); p.eval(c.Expr)%modulus != 0 {
			return false
		}
	}
	for _, zero := range f.Zeros {
		if zero.Eval([]exact.Rat{exact.NewRat(p[0], 1), exact.NewRat(p[1], 1), exact.NewRat(p[2], 1)}).Sign() != 0 {
			return false
		}
	}
	return !slices.ContainsFunc(f.Linear, func(c ir.Constraint) bool { return !p.meets(c) })
}

// A sample is a state with points that the laws say it must hold.
type sample[S any] struct {
	state  S
	points map[point]bool
}

// A lawyer builds samples by random operations, and requires each result to keep its points.
type lawyer[S any] struct {
	*testing.T
	*rand.Rand
	Domain[S]
	pool     []sample[S]
	answered int // questions to which the domain said yes
}

func (l *lawyer[S]) expr() (e ir.Expr) {
	for _, v := range l.Perm(testVars)[:l.IntN(testVars+1)] {
		e = e.Add(ir.Expr{Terms: []ir.Term{{Var: ir.Var(v), Coeff: []int64{-2, -1, -1, 1, 1, 3}[l.IntN(6)]}}})
	}
	return e.Plus(values()[l.IntN(len(values()))])
}

func (l *lawyer[S]) constraint() ir.Constraint {
	return ir.Constraint{Expr: l.expr(), Relation: []ir.Relation{ir.NonNegative, ir.NonNegative, ir.Zero, ir.NonZero}[l.IntN(4)]}
}

func (l *lawyer[S]) pick() sample[S] { return l.pool[l.IntN(len(l.pool))] }

func where(points map[point]bool, keep func(point) bool) map[point]bool {
	kept := maps.Clone(points)
	maps.DeleteFunc(kept, func(p point, _ bool) bool { return !keep(p) })
	return kept
}

func both(a, b map[point]bool) map[point]bool {
	all := maps.Clone(a)
	maps.Copy(all, b)
	return all
}

// anyValue returns the points with v given each of the values.
func anyValue(points map[point]bool, v ir.Var) map[point]bool {
	all := maps.Clone(points)
	for p := range points {
		for _, p[v] = range values() {
			all[p] = true
		}
	}
	return all
}

// operate applies a random operation to samples of the pool.
func (l *lawyer[S]) operate() (name string, s S, ok bool, points map[point]bool) {
	a, b, v := l.pick(), l.pick(), ir.Var(l.IntN(testVars))
	switch l.IntN(13) {
	case 0:
		e, r := l.expr(), interval.Of(-l.Int64N(4), l.Int64N(4))
		s, ok = l.Clamp(a.state, e, r)
		return "Clamp", s, ok, where(a.points, func(p point) bool { return r.Has(interval.FromInt64(p.eval(e))) })
	case 1, 2:
		moves := []ir.Move{{Dst: v, Src: l.expr()}, {Dst: (v + 1) % testVars, Src: l.expr()}}[:1+l.IntN(2)]
		points = map[point]bool{}
		for p := range a.points {
			q := p
			for _, m := range moves {
				q[m.Dst] = p.eval(m.Src)
			}
			if slices.Min(q[:]) >= -1<<39 && slices.Max(q[:]) < 1<<39 {
				points[q] = true
			}
		}
		s, ok = l.Assign(a.state, moves)
		return "Assign", s, ok, points
	case 3:
		return "Forget", l.Forget(a.state, func(w ir.Var) bool { return w == v }), true, anyValue(a.points, v)
	case 4:
		s, ok = l.Reduce(a.state)
		return "Reduce", s, ok, a.points
	case 5:
		s, ok = l.Meet(a.state, b.state)
		return "Meet", s, ok, where(a.points, func(p point) bool { return b.points[p] })
	case 6, 7:
		return "Join", l.Join(a.state, b.state), true, both(a.points, b.points)
	case 8:
		likely := &Thresholds{[]interval.Int{interval.FromInt64(l.Int64N(9) - 4)}, ir.Conj{{Expr: l.expr()}}}
		return "Widen", l.Widen(a.state, []S{b.state}, l.IntN(lastRelationalRound+2), likely), true, both(a.points, b.points)
	case 9:
		c := l.pick()
		s, ok = l.Narrow(a.state, []S{b.state, c.state})
		return "Narrow", s, ok, where(a.points, func(p point) bool { return b.points[p] || c.points[p] })
	case 10:
		learner, isLearner := l.Domain.(Learner[S])
		if !isLearner {
			break
		}
		facts := Facts{Congruences: []Congruence{{l.expr(), interval.FromInt64(2 + l.Int64N(8))}}}
		if l.IntN(2) == 0 {
			facts = Facts{Zeros: []exact.Polynomial{l.expr().Polynomial().Mul(l.expr().Polynomial()).Sub(v.Expr().Polynomial())}}
		}
		s, ok = learner.Learn(a.state, facts)
		return "Learn", s, ok, where(a.points, func(p point) bool { return p.satisfies(facts) })
	}
	c, k := l.constraint(), l.constraint()
	s, ok = l.Assume(a.state, ir.Conj{c, k})
	return "Assume", s, ok, where(a.points, func(p point) bool { return p.meets(c) && p.meets(k) })
}

// question holds the answers about a sample to its points.
func (l *lawyer[S]) question(operation string, s sample[S]) {
	facts, c, depth, other := l.Describe(s.state), l.constraint(), Depth(l.IntN(3)), l.pick()
	entailed, bounds, included := l.Entails(s.state, c, depth), l.Bounds(s.state, c.Expr, depth), l.Includes(other.state, s.state)
	if entailed || included {
		l.answered++
	}
	outer := l.Describe(other.state)
	for p := range s.points {
		switch {
		case !p.satisfies(facts):
			l.Fatalf("%s loses %v: %v", operation, p, facts)
		case entailed && !p.meets(c):
			l.Fatalf("%v entails %v, which is false at %v", facts, c, p)
		case !bounds.Has(interval.FromInt64(p.eval(c.Expr))):
			l.Fatalf("%v bounds %v by %v, which is false at %v", facts, c.Expr, bounds, p)
		case included && !p.satisfies(outer):
			l.Fatalf("%v includes %v, but not its point %v", outer, facts, p)
		}
	}
}

// fill starts the pool again, with everything and with a few single points.
func (l *lawyer[S]) fill() {
	l.pool = []sample[S]{{l.Top(), anyValue(anyValue(anyValue(map[point]bool{{}: true}, 0), 1), 2)}}
	for range 4 {
		var p point
		var moves []ir.Move
		for v := range p {
			p[v] = l.Int64N(8) - 3
			moves = append(moves, ir.Move{Dst: ir.Var(v), Src: ir.Const(p[v])})
		}
		s, _ := l.Assign(l.Top(), moves)
		l.pool = append(l.pool, sample[S]{s, map[point]bool{p: true}})
	}
}

func (l *lawyer[S]) noPointIsLost() {
	for l.fill(); len(l.pool) < 30; {
		operation, s, ok, points := l.operate()
		if !ok && len(points) > 0 {
			l.Fatalf("%s leaves nothing of %d points", operation, len(points))
		} else if ok && 0 < len(points) && len(points) <= 2000 {
			l.question(operation, sample[S]{s, points})
			l.pool = append(l.pool, sample[S]{s, points})
		}
	}
}

// wideningEnds runs a loop whose body is a few random paths.
func (l *lawyer[S]) wideningEnds() {
	var guards []ir.Conj
	var moves [][]ir.Move
	for v := range ir.Var(testVars) {
		guards, moves = append(guards, ir.Conj{l.constraint()}), append(moves, []ir.Move{{Dst: v, Src: v.Expr().Add(l.expr())}})
	}
	likely := &Thresholds{Relations: ir.Conj{{Expr: l.expr()}}}
	invariant := l.pick().state
	for round := range 60 {
		var escaping []S
		for i, guard := range guards {
			s, ok := l.Assume(invariant, guard)
			if ok {
				s, ok = l.Assign(s, moves[i])
			}
			if ok && !l.Includes(invariant, s) {
				escaping = append(escaping, s)
			}
		}
		if escaping == nil {
			return
		}
		invariant = l.Widen(invariant, escaping, round, likely)
	}
	l.Fatalf("widening does not end; it is at %v", l.Describe(invariant))
}

func testLaws[S any](t *testing.T, name string, newDomain func(*ir.Func, *Meter) Domain[S]) {
	t.Run(name, func(t *testing.T) {
		l := &lawyer[S]{T: t, Rand: rand.New(rand.NewPCG(1, 2))}
		for trial := range 160 {
			// Every fourth trial is over budget, where operations are weaker.
			l.Domain = newDomain(testFunc(), NewMeter(trial%4*1_000_000))
			l.noPointIsLost()
			l.wideningEnds()
		}
		if l.answered < 400 {
			t.Errorf("only %d questions got a yes", l.answered)
		}
	})
}

func TestLaws(t *testing.T) {
	testLaws(t, "intervals", NewIntervals)
	testLaws(t, "polyhedra", NewPolyhedra)
	testLaws(t, "congruences", func(fn *ir.Func, meter *Meter) Domain[Congruent[Box]] {
		return NewCongruences(NewIntervals(fn, meter), meter, 24)
	})
	testLaws(t, "quadratics", newQuadratics)
}

func newQuadratics(fn *ir.Func, meter *Meter) Domain[Quadratic[Congruent[Polyhedron]]] {
	tracked := fn.NewVarSet()
	for v := range fn.Vars {
		tracked.Add(ir.Var(v))
	}
	return NewQuadratics(NewCongruences(NewPolyhedra(fn, meter), meter, 12), fn, meter, tracked)
}

// joinOf returns the join of some points of the first two variables.
func joinOf[S any](d Domain[S], points ...[2]int64) (joined S) {
	for i, p := range points {
		s, _ := d.Assign(d.Top(), []ir.Move{{Dst: 0, Src: ir.Const(p[0])}, {Dst: 1, Src: ir.Const(p[1])}})
		if i > 0 {
			s = d.Join(joined, s)
		}
		joined = s
	}
	return joined
}

func TestJoinsFindWhatPointsShare(t *testing.T) {
	d := newQuadratics(testFunc(), NewMeter(1_000_000))
	// The second coordinate is the square of the first, so their sum is even.
	facts := d.Describe(joinOf(d, [2]int64{0, 0}, [2]int64{1, 1}, [2]int64{2, 4}, [2]int64{-3, 9}, [2]int64{5, 25}))
	if facts.Linear = nil; facts.String() != "(v0 + v1) % 2 == 0, v0^2 - v1 == 0" {
		t.Errorf("got %v", facts)
	}
}

func TestHullsAreParametric(t *testing.T) {
	meter := NewMeter(1_000_000)
	d, x, y := NewPolyhedra(testFunc(), meter), ir.Var(0).Expr(), ir.Var(1).Expr()
	square := func(corner int64) Polyhedron {
		side := interval.Of(corner, corner+1)
		s, _ := d.Assume(d.Top(), slices.Concat(ir.Within(x, side), ir.Within(y, side)))
		return s
	}
	hull := d.Join(square(0), square(5))
	if got := d.Bounds(hull, x.Sub(y), Usual); got != interval.Of(-1, 1) {
		t.Errorf("x - y is in %v on %v", got, d.Describe(hull))
	}
	if stats := meter.Stats(); stats.HullsPLP != 1 || stats.FourierMotzkin != 0 {
		t.Errorf("got %+v", stats)
	}
}
