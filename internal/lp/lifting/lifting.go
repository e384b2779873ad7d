// Package lifting solves sparse square systems of linear equations exactly.
//
// It follows Dixon, "Exact solution of linear equations using p-adic expansions". The matrix is factored once, modulo
// a prime. Each solve with the factors gives one more digit of the solution in that base, and fractions are recovered
// from enough digits. So the time depends on the size of the solution, and not on that of any number on the way.
package lifting

import (
	"math/big"
	"math/bits"
)

// An Entry is a number of a sparse vector, other than 0. It is never modified.
type Entry struct {
	Index int
	Value *big.Int
}

// A System is a square matrix that is not singular, ready for right-hand sides.
type System struct {
	columns, rows []equation
	lu            factorization
	done          <-chan struct{}
}

// New factors a matrix. That is quickest if elimination down its diagonal fills in little. It tries the given number of
// primes, and fails if all divide the determinant. Once done is closed, it and every solve fail soon.
func New(columns [][]Entry, primes int, done <-chan struct{}) (*System, bool) {
	s := &System{columns: make([]equation, len(columns)), rows: make([]equation, len(columns)), done: done}
	for j, column := range columns {
		for _, e := range column {
			s.columns[j].add(e.Index, e.Value)
			s.rows[e.Index].add(j, e.Value)
		}
	}
	for f := newField(firstPrime); primes > 0 && !closed(done); f, primes = f.next(), primes-1 {
		var ok bool
		if s.lu, ok = factor(columns, f, done); ok {
			return s, true
		}
	}
	return nil, false
}

// A Vector is numerators over one positive denominator.
type Vector struct {
	Num []big.Int
	Den *big.Int
}

// Solve returns the weights under which the columns add up to b.
func (s *System) Solve(b []big.Int) (Vector, bool) { return s.lift(s.rows, s.lu.solve, b) }

// SolveTransposed returns the weights under which the rows add up to c.
func (s *System) SolveTransposed(c []big.Int) (Vector, bool) {
	return s.lift(s.columns, s.lu.solveTransposed, c)
}

// lift solves equations with the right-hand side b, given a function that does so modulo the prime.
//
// Soundness: a solution is returned only once it has been put into every equation. The digits
// converge to the only solution, so that is found when they are twice as long as its numbers.
func (s *System) lift(equations []equation, solve func(x, b []uint64), b []big.Int) (Vector, bool) {
	n, f := len(b), s.lu.field
	rest, digits, expansion := make([]big.Int, n), make([]big.Int, n), make([]big.Int, n)
	for i := range b {
		rest[i].Set(&b[i])
	}
	residues, solution := make([]uint64, n), make([]uint64, n)
	power := big.NewInt(1)
	var term, remainder big.Int
	for count, nextTry := 1, 1; !closed(s.done); count++ {
		for i := range rest {
			residues[i] = f.reduce(&rest[i])
		}
		solve(solution, residues)
		for j, digit := range solution {
			if digits[j].SetUint64(digit); digit != 0 {
				expansion[j].Add(&expansion[j], term.Mul(power, &digits[j]))
			}
		}
		power.Mul(power, f.wide)
		if count == nextTry {
			if x, ok := fractions(expansion, power); ok && solves(equations, x, b) {
				return x, true
			}
			nextTry += 1 + count/4
		}
		for i := range equations {
			rest[i].Sub(&rest[i], equations[i].shortSum(solution, &term, &remainder))
			subtractDot(&rest[i], equations[i].long, digits, &term)
			rest[i].QuoRem(&rest[i], f.wide, &remainder)
		}
	}
	return Vector{}, false
}

// An equation is the entries of a row or a column. Most are short, so that their products with digits add up in two words.
type equation struct {
	all, long []Entry
	short     []shortEntry
}

type shortEntry struct {
	index int
	value int64
}

func (q *equation) add(index int, value *big.Int) {
	// With digits of 62 bits, these limits keep the sum below 2^127.
	const mostBits, mostEntries = 48, 1 << 16
	if q.all = append(q.all, Entry{index, value}); value.BitLen() <= mostBits && len(q.short) < mostEntries {
		q.short = append(q.short, shortEntry{index, value.Int64()})
	} else {
		q.long = append(q.long, Entry{index, value})
	}
}

// shortSum sets sum to the product of the short entries with digits, and returns it.
func (q *equation) shortSum(digits []uint64, sum, scratch *big.Int) *big.Int {
	var high, low, carry uint64
	for _, e := range q.short {
		digit := digits[e.index]
		productHigh, productLow := bits.Mul64(uint64(e.value), digit)
		low, carry = bits.Add64(low, productLow, 0)
		high += productHigh + carry - uint64(e.value>>63)&digit
	}
	return sum.Add(sum.Lsh(scratch.SetInt64(int64(high)), 64), scratch.SetUint64(low))
}

func subtractDot(from *big.Int, entries []Entry, vector []big.Int, scratch *big.Int) {
	for _, e := range entries {
		if x := &vector[e.Index]; x.Sign() != 0 {
			from.Sub(from, scratch.Mul(e.Value, x))
		}
	}
}

func solves(equations []equation, x Vector, b []big.Int) bool {
	var gap, scratch big.Int
	for i, equation := range equations {
		if subtractDot(gap.Mul(&b[i], x.Den), equation.all, x.Num, &scratch); gap.Sign() != 0 {
			return false
		}
	}
	return true
}
