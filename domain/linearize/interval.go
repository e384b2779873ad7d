package linearize

import (
	"context"
	"slices"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// Interval is the method that keeps one variable of each product and replaces the others by
// their ranges, after Miné, "Symbolic Methods to Enhance the Precision of Numerical Abstract Domains".
// It keeps the variable with the widest range, which need not be bounded.
type Interval struct{}

// Linearize implements [Method].
func (Interval) Linearize(ctx context.Context, p polyhedra.Polyhedron, guard exact.Polynomial) (Result, error) {
	return linearize(ctx, p, guard, func(d *derivation) (study, bool, error) {
		intervalize(d)
		return d, false, nil
	})
}

// An end is a bound of a quantity, and the fact that says so.
type end struct {
	exists bool
	value  exact.Rat
	fact   int
}

// A quantity is a polynomial with its range, which is more than a point.
type quantity struct {
	poly         exact.Polynomial
	lower, upper end
}

// A corner is an end of a range, or a direction in which it has none. With the weights of all its
// corners, which are not negative, 1 is the sum of height*weight and the quantity that of value*weight.
type corner struct {
	height, value exact.Rat
	weight        Product
}

func (q quantity) corners() []corner {
	by := func(k exact.Rat, e end) Product { return Product{Coeff: k, Facts: []int{e.fact}} }
	switch {
	case q.lower.exists && q.upper.exists:
		scale := one().Quo(q.upper.value.Sub(q.lower.value))
		return []corner{{one(), q.lower.value, by(scale, q.upper)}, {one(), q.upper.value, by(scale, q.lower)}}
	case q.lower.exists:
		return []corner{{one(), q.lower.value, Product{Coeff: one()}}, {exact.Rat{}, one(), by(one(), q.lower)}}
	case q.upper.exists:
		return []corner{{one(), q.upper.value, Product{Coeff: one()}}, {exact.Rat{}, one().Neg(), by(one(), q.upper)}}
	}
	return nil
}

// majorant finds the least c such that c + slope*v - k*u*v cannot be negative.
//
// Soundness: the expression is bilinear, so it is the sum of its values at the pairs of corners times their weights.
func (d *derivation) majorant(k exact.Rat, u, v quantity, slope exact.Rat) (c end) {
	var pairs []corner
	for _, a := range u.corners() {
		for _, b := range v.corners() {
			value := slope.Mul(a.height).Sub(k.Mul(a.value)).Mul(b.value)
			weight := Product{Coeff: a.weight.Coeff.Mul(b.weight.Coeff), Facts: slices.Concat(a.weight.Facts, b.weight.Facts)}
			pair := corner{a.height.Mul(b.height), value, weight}
			switch pairs = append(pairs, pair); {
			case pair.height.Sign() == 0 && value.Sign() < 0:
				return end{}
			case pair.height.Sign() != 0 && (!c.exists || value.Neg().Cmp(c.value) > 0):
				c = end{exists: true, value: value.Neg()}
			}
		}
	}
	if !c.exists {
		return end{}
	}
	poly := c.value.Polynomial().Add(v.poly.Scale(slope)).Sub(u.poly.Mul(v.poly).Scale(k))
	c.fact = d.lemma(poly, func() (sum Sum) {
		for _, pair := range pairs {
			pair.weight.Coeff = pair.weight.Coeff.Mul(c.value.Mul(pair.height).Add(pair.value))
			sum.Products = append(sum.Products, pair.weight)
		}
		return sum
	})
	return c
}

func (d *derivation) times(u, v quantity) quantity {
	lower := d.majorant(one().Neg(), u, v, exact.Rat{})
	lower.value = lower.value.Neg()
	return quantity{u.poly.Mul(v.poly), lower, d.majorant(one(), u, v, exact.Rat{})}
}

// square returns the square of a variable that takes both signs.
func (d *derivation) square(v quantity) quantity {
	form, _ := v.poly.Affine()
	q := d.times(v, v)
	q.lower = end{exists: true, fact: d.lemma(q.poly, func() Sum {
		return Sum{Products: []Product{{Coeff: one(), Squares: []exact.Affine{form}}}}
	})}
	return q
}

func (q quantity) takesBothSigns() bool {
	return (!q.lower.exists || q.lower.value.Sign() < 0) && (!q.upper.exists || q.upper.value.Sign() > 0)
}

// wider reports whether q is a better variable to keep than r.
func (q quantity) wider(r quantity) bool {
	bounded := func(q quantity) bool { return q.lower.exists && q.upper.exists }
	return bounded(r) && (!bounded(q) || q.upper.value.Sub(q.lower.value).Cmp(r.upper.value.Sub(r.lower.value)) > 0)
}

// A plane is an affine form that is at least some term of the guard, and the product that makes up the difference.
type plane struct {
	form    exact.Affine
	surplus Product
}

// planes returns affine bounds of k*m: the one that is closest where the kept variable is least,
// the one that is closest where it is greatest, and a constant. Each is there only if it exists.
func (d *derivation) planes(k exact.Rat, m exact.Monomial, vars map[exact.Var]quantity) (planes []plane) {
	var parts []quantity
	kept := -1
	for v, n := range m.Powers() {
		for ; n >= 2 && vars[v].takesBothSigns(); n -= 2 {
			parts = append(parts, d.square(vars[v]))
		}
		for range n {
			if parts = append(parts, vars[v]); kept < 0 || vars[v].wider(parts[kept]) {
				kept = len(parts) - 1
			}
		}
	}
	var v quantity
	if kept >= 0 {
		v = parts[kept]
		parts = slices.Delete(parts, kept, kept+1)
	}
	rest := parts[0]
	for _, q := range parts[1:] {
		rest = d.times(rest, q)
	}
	top, bottom := rest.upper, rest.lower
	if k.Sign() < 0 {
		top, bottom = bottom, top
	}
	if kept < 0 {
		if !top.exists {
			return nil
		}
		size := k.Mul(exact.NewRat(int64(k.Sign()), 1))
		return []plane{{exact.NewAffine(k.Mul(top.value)), Product{Coeff: size, Facts: []int{top.fact}}}}
	}
	variable, _ := v.poly.Affine()
	for _, slope := range []end{top, bottom, {exists: true}} {
		if c := d.majorant(k, rest, v, k.Mul(slope.value)); slope.exists && c.exists {
			form := variable.Scale(k.Mul(slope.value)).Add(exact.NewAffine(c.value))
			planes = append(planes, plane{form, Product{Coeff: one(), Facts: []int{c.fact}}})
		}
	}
	return planes
}

// intervalize adds a cut for each of the three kinds of plane.
func intervalize(d *derivation) {
	guard := d.withoutConstants()
	multiplied := multipliedVars(guard)
	spans, _ := d.spans(multiplied)
	vars := map[exact.Var]quantity{}
	endOf := func(l limit) end {
		if !l.exists {
			return end{}
		}
		return end{true, l.value, d.limit(l)}
	}
	for _, v := range multiplied {
		vars[v] = quantity{v.Polynomial(), endOf(spans[v].lower), endOf(spans[v].upper)}
	}
	linear, _ := guard.Affine()
	forms, sums := [3]exact.Affine{linear, linear, linear}, [3]Sum{}
	for m, k := range guard.Terms() {
		if m.Degree() < 2 {
			break
		}
		planes := d.planes(k, m, vars)
		if len(planes) == 0 {
			return
		}
		for i := range forms {
			plane := planes[min(i, len(planes)-1)]
			forms[i], sums[i].Products = forms[i].Add(plane.form), append(sums[i].Products, plane.surplus)
		}
	}
	for i, form := range forms {
		d.cut(form, func() Sum { return sums[i] })
	}
}
