package lower

import (
	"maps"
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

// CanBeMet reports whether it finds a value of a record that meets all of its clauses.
// It starts from zero, and moves one field at a time just far enough to meet a clause.
func (p *Package) CanBeMet(clauses []*Clause) bool {
	x := example{}
	for range maxRepairs {
		i := slices.IndexFunc(clauses, func(c *Clause) bool { return x.slack(c).Sign() < 0 })
		if i < 0 {
			return true
		}
		terms := slices.DeleteFunc(slices.Clone(clauses[i].Holds.Terms), func(t ir.Term) bool { return !slices.Contains(clauses[i].vars, t.Var) })
		if len(terms) == 0 {
			return false
		}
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

// fieldRange returns values that a variable of a clause can have in every instance of a record.
//
// Soundness (rule 10): one phantom must meet all that is assumed of it, so a part with other facts stays zero.
func (p *Package) fieldRange(r *memory.Record, v ir.Var) interval.Interval {
	field, m := FieldOf(v)
	if r.IsBoundElsewhere(field) {
		return interval.Interval{}
	} else if m == number {
		return p.commonRange(r.Parts[field].Type)
	}
	return p.slotRange(r.Parts[field].Type, m)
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
	x, small := x.with(c.Operations)
	meets := func(k ir.Constraint) bool { return k.Relation.HoldsOver(interval.Point(x.valueOf(k.Expr))) }
	switch {
	case !small:
		return interval.Pow2(2 * maxExampleBits).Neg()
	case slices.ContainsFunc(c.When, func(k ir.Constraint) bool { return !meets(k) }), c.Sized == nil && meets(c.Holds):
		return interval.Int{}
	case c.Holds.Relation != ir.NonNegative:
		return interval.FromInt64(-1)
	case c.Sized == nil:
		return x.valueOf(c.Holds.Expr)
	}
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

// maxSizeBits keeps a product within the range of every int.
const maxSizeBits = 30

// with returns x and the results of some operations, and whether those are all far from wrapping.
func (x example) with(operations []ir.Arith) (_ example, small bool) {
	if operations == nil {
		return x, true
	}
	x = maps.Clone(x)
	for _, op := range operations {
		a, b := x.valueOf(op.X), x.valueOf(op.Y)
		if a.BitLen() > maxSizeBits || b.BitLen() > maxSizeBits || op.Op != ir.Mul && b.Sign() == 0 {
			return x, false
		}
		if x[op.Dst] = a.Mul(b); op.Op == ir.Quo {
			x[op.Dst] = a.Quo(b)
		} else if op.Op == ir.Rem {
			x[op.Dst] = a.Sub(a.Quo(b).Mul(b))
		}
		if x[op.Dst].BitLen() > maxSizeBits {
			return x, false
		}
	}
	return x, true
}

// HoldsOfZero reports whether the zero value of its record meets c.
func (c *Clause) HoldsOfZero() bool { return example{}.slack(c).Sign() >= 0 }

// ZeroValues returns the values of the variables of c in the zero value of its record.
func (c *Clause) ZeroValues() []ir.Expr {
	values := make([]ir.Expr, c.numVars())
	results, _ := example{}.with(c.Operations)
	for v, value := range results {
		values[v].Const = value
	}
	if c.Sized != nil {
		values[c.Sized.Var].Const = c.Sized.Size.Expr.Const.Neg()
	}
	return values
}
