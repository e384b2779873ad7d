package sparse

import (
	"math/big"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/lifting"
	"github.com/polyan/polyan/internal/lp/revised"
)

// A basis is a place for each variable of a model, with the exact solutions that follow from that.
// Its methods that solve fail only if they are cancelled.
type basis struct {
	*model
	places []revised.Place

	// A basic slack is just the value of its row. The other rows determine the other basic variables.
	variables, rows []int
	kernel          *lifting.System

	point  lifting.Vector // the value of each variable
	prices lifting.Vector // the reduced cost of each
}

// newBasis tries the given number of primes, and fails if it is cancelled or the basis seems singular.
func newBasis(m *model, s *sketch, places []revised.Place, primes int, done <-chan struct{}) (b *basis, ok bool) {
	b = &basis{model: m, places: places}
	if !b.isWellPlaced() {
		return nil, false
	}
	b.variables, b.rows = s.PivotOrder(places)
	position := make([]int, m.rows())
	for k, row := range b.rows {
		position[row] = k
	}
	columns := make([][]lifting.Entry, len(b.variables))
	for k, v := range b.variables {
		for _, e := range m.columns[v] {
			if places[len(m.columns)+e.Index] != revised.Basic {
				columns[k] = append(columns[k], lifting.Entry{Index: position[e.Index], Value: e.Value})
			}
		}
	}
	if b.kernel, ok = lifting.New(columns, primes, done); !ok {
		return nil, false
	}
	b.point, ok = b.complete(b.corner())
	return b, ok
}

// isWellPlaced checks what floating point proposed: each row has a basic variable, and the others are at real bounds.
func (b *basis) isWellPlaced() bool {
	basic := 0
	for v, place := range b.places {
		lower, upper := b.lower[v].present, b.upper[v].present
		switch {
		case place == revised.Basic:
			basic++
		case place == revised.AtLower && lower, place == revised.AtUpper && upper:
		case place != revised.AtZero || lower || upper:
			return false
		}
	}
	return basic == b.model.rows()
}

// corner returns the values of the variables that are not basic, and 0 for the others.
func (b *basis) corner() lifting.Vector {
	values, den := make([]exact.Rat, len(b.places)), exact.NewInt(1)
	for v, place := range b.places {
		switch place {
		case revised.AtLower:
			values[v] = b.lower[v].value
		case revised.AtUpper:
			values[v] = b.upper[v].value
		}
		den = lcm(den, values[v].Den())
	}
	x := lifting.Vector{Num: make([]big.Int, len(values)), Den: den.Big()}
	for v, value := range values {
		if value.Sign() != 0 {
			x.Num[v].Set(value.Mul(den.Rat()).Num().Big())
		}
	}
	return x
}

// complete gives the basic variables of x, which are 0, the values that make every slack equal its row.
func (b *basis) complete(x lifting.Vector) (lifting.Vector, bool) {
	own, sums := len(b.columns), b.rowsAt(x.Num)
	gaps := make([]big.Int, len(b.rows))
	for k, row := range b.rows {
		gaps[k].Sub(&x.Num[own+row], &sums[row])
	}
	solution, ok := b.kernel.Solve(gaps)
	if !ok {
		return x, false
	}
	for v := range x.Num[:own] {
		x.Num[v].Mul(&x.Num[v], solution.Den)
	}
	for k, v := range b.variables {
		x.Num[v].Set(&solution.Num[k])
	}
	return lifting.Vector{Num: append(x.Num[:own], b.rowsAt(x.Num)...), Den: new(big.Int).Mul(x.Den, solution.Den)}, true
}

func (m *model) rowsAt(x []big.Int) []big.Int {
	sums := make([]big.Int, m.rows())
	var term big.Int
	for v, column := range m.columns {
		for k := 0; k < len(column) && x[v].Sign() != 0; k++ {
			sum := &sums[column[k].Index]
			sum.Add(sum, term.Mul(column[k].Value, &x[v]))
		}
	}
	return sums
}

// reduce returns costs that are 0 on the basic variables, and give the same total as the given ones at every point.
// Of the slacks only basic ones may have a cost.
func (b *basis) reduce(cost []big.Int) (lifting.Vector, bool) {
	// Cost is moved between a slack and its row. shifted says how much each slack gains.
	own := len(b.columns)
	reduced, shifted := make([]big.Int, len(cost)), make([]big.Int, b.model.rows())
	for row := range shifted {
		shifted[row].Neg(&cost[own+row])
	}
	left := make([]big.Int, len(b.variables))
	for k, v := range b.variables {
		b.subtractColumn(left[k].Set(&cost[v]), v, shifted)
	}
	solution, ok := b.kernel.SolveTransposed(left)
	if !ok {
		return solution, false
	}
	for row := range shifted {
		shifted[row].Mul(&shifted[row], solution.Den)
	}
	for k, row := range b.rows {
		shifted[row].Set(&solution.Num[k])
		reduced[own+row].Set(&solution.Num[k])
	}
	for v, place := range b.places[:own] {
		if place != revised.Basic {
			b.subtractColumn(reduced[v].Mul(&cost[v], solution.Den), v, shifted)
		}
	}
	return lifting.Vector{Num: reduced, Den: solution.Den}, true
}

func (m *model) subtractColumn(from *big.Int, v int, weights []big.Int) {
	var term big.Int
	for _, e := range m.columns[v] {
		if weight := &weights[e.Index]; weight.Sign() != 0 {
			from.Sub(from, term.Mul(e.Value, weight))
		}
	}
}

// boundOn returns the lower bound of a variable for a negative side, and else the upper one.
func (m *model) boundOn(v, side int) bound {
	if side < 0 {
		return m.lower[v]
	}
	return m.upper[v]
}

// gap returns a bound less the value of its variable, as a fraction with a positive denominator.
func (b *basis) gap(v int, to bound) (num, den *big.Int) {
	num, den = to.value.Num().Big(), to.value.Den().Big()
	num.Mul(num, b.point.Den).Sub(num, new(big.Int).Mul(den, &b.point.Num[v]))
	return num, den.Mul(den, b.point.Den)
}

func (b *basis) distance(v int, to bound) magnitude { return quotientOf(b.gap(v, to)) }

// breach returns -1 for a variable below its bounds, 1 for one above, and else 0.
func (b *basis) breach(v int) int {
	for _, side := range [2]int{-1, 1} {
		if to := b.boundOn(v, side); to.present && b.places[v] == revised.Basic {
			if num, _ := b.gap(v, to); num.Sign() == -side {
				return side
			}
		}
	}
	return 0
}

// gain returns the direction in which a variable can leave its place and lower the total of reduced costs, or 0.
func (b *basis) gain(v int, reduced lifting.Vector) (direction int) {
	direction = -reduced.Num[v].Sign()
	if direction == 0 || b.places[v] == revised.AtZero {
		return direction
	}
	outward := b.places[v] == revised.AtUpper == (direction > 0)
	fixed := b.lower[v].present && b.upper[v].present && b.lower[v].value.Cmp(b.upper[v].value) == 0
	if outward || fixed {
		return 0
	}
	return direction
}
