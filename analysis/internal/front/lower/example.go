package lower

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// maxRepairs limits the search for a value that meets the clauses of a record.
const maxRepairs = 200

// An example gives a value to each variable of a record's clauses. Those that it leaves out are 0.
type example map[ir.Var]interval.Int

// CanBeMet reports whether it finds a value of a record that meets all of its clauses, which have no When.
// It starts from zero, and moves one field at a time just far enough to meet a clause.
func (p *Package) CanBeMet(clauses []*Clause) bool {
	x := example{}
	for range maxRepairs {
		i := slices.IndexFunc(clauses, func(c *Clause) bool { return x.slack(c).Sign() < 0 })
		if i < 0 {
			return true
		}
		terms := clauses[i].Holds.Terms
		t := terms[max(slices.IndexFunc(terms, func(t ir.Term) bool { return t.Coeff > 0 }), 0)]
		move := x.slack(clauses[i]).Floor(max(t.Coeff, -t.Coeff))
		if t.Coeff > 0 {
			move = move.Neg()
		}
		if x[t.Var] = x[t.Var].Add(move); x[t.Var].BitLen() > maxExampleBits || !p.fieldRange(clauses[i].Record, t.Var).Has(x[t.Var]) {
			return false
		}
	}
	return false
}

// maxExampleBits keeps the arithmetic on an example exact.
const maxExampleBits = 40

// fieldRange returns the values that a variable of a clause can have in every instance of a record.
func (p *Package) fieldRange(r *memory.Record, v ir.Var) interval.Interval {
	field, m := FieldOf(v)
	if m == number {
		return p.commonRange(r.Struct.Field(field).Type())
	}
	return p.slotRange(r.Struct.Field(field).Type(), m)
}

func (x example) valueOf(e ir.Expr) interval.Int {
	sum := e.Const
	for _, t := range e.Terms {
		sum = sum.Add(x[t.Var].Mul(interval.FromInt64(t.Coeff)))
	}
	return sum
}

// slack returns by how much x meets c. A size that might wrap is taken to be too large for any slice.
func (x example) slack(c *Clause) interval.Int {
	if c.Sized == nil {
		return x.valueOf(c.Holds.Expr)
	}
	const maxSizeBits = 30
	size, places := c.Sized.Size, example{}
	for i, place := range size.Places {
		value := x[FieldVar(place.Index, number)]
		if place.Root == summary.Computed {
			op := size.Operations[place.Index]
			value = places.valueOf(op.X).Mul(places.valueOf(op.Y))
		}
		if places[ir.Var(i)] = value; value.BitLen() > maxSizeBits {
			return interval.Pow2(2 * maxExampleBits).Neg()
		}
	}
	if total := places.valueOf(size.Expr); total.BitLen() <= maxSizeBits {
		return x.valueOf(c.Holds.Expr).Sub(total)
	}
	return interval.Pow2(2 * maxExampleBits).Neg()
}
