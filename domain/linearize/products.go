package linearize

import (
	"encoding/binary"
	"slices"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/cone"
)

// A product multiplies factors of a stock. It is a column of the linear program.
type product struct {
	factors []int
	poly    exact.Polynomial
	free    bool // it is zero, so its weight may have either sign
}

// combine returns the system that asks for the products to add up to the terms of target from a degree up.
func combine(products []product, target exact.Polynomial, degree int) (cone.System, bool) {
	generators := make([]cone.Generator, len(products))
	for j, p := range products {
		generators[j] = cone.Generator{Poly: p.poly, Free: p.free}
	}
	return cone.New(generators, target, degree)
}

// A need asks for products in which a monomial has a coefficient of the given sign.
type need struct {
	monomial exact.Monomial
	sign     int
}

// A lead is a monomial of the highest degree in a factor.
type lead struct {
	need
	factor int
}

// A chooser picks products by the monomials that they must cancel. A product brings monomials
// of its own, which are further needs: those of a lower degree are met at once, and
// the others in the next round.
type chooser struct {
	factors  []factor
	leads    []lead
	products []product
	chosen   map[string]bool
	needs    []need
	known    map[need]bool
	met      map[need]bool
	room     int  // for how many more products
	patience int  // for how many more partial products, most of which may lead nowhere
	raised   int  // how many times the degree has been raised
	anyRest  bool // whether all factors of a product, and not just one, may be other than simple
}

// newChooser starts from the constant 1 and the factors on their own, which are to add up to target.
func newChooser(factors []factor, target exact.Polynomial, room int) *chooser {
	c := &chooser{factors: factors, chosen: map[string]bool{}, known: map[need]bool{}, met: map[need]bool{}}
	c.products = append(c.products, product{poly: one().Polynomial()})
	c.note(target, 1, false, exact.Monomial{})
	for i, f := range factors {
		for m, k := range f.poly.Terms() {
			if m.Degree() == f.poly.Degree() && m.Degree() > 0 {
				c.leads = append(c.leads, lead{need{m, k.Sign()}, i})
			}
		}
		c.products = append(c.products, product{[]int{i}, f.poly, f.equality})
		if f.square == nil {
			c.note(f.poly, -1, f.equality, exact.Monomial{})
		}
	}
	c.room, c.patience = room, 64*room
	return c
}

func (c *chooser) exhausted() bool { return c.room <= 0 || c.patience <= 0 }

// note records the need for sign times each nonlinear monomial of p. While products
// are few it leaves out the one that p was chosen for.
func (c *chooser) note(p exact.Polynomial, sign int, eitherSign bool, except exact.Monomial) {
	for m, k := range p.Terms() {
		if m.Degree() < 2 {
			break
		}
		if m != except || c.anyRest {
			c.want(need{m, sign * k.Sign()})
			if eitherSign {
				c.want(need{m, -sign * k.Sign()})
			}
		}
	}
}

func (c *chooser) want(n need) {
	if !c.known[n] {
		c.known[n] = true
		c.needs = append(c.needs, n)
	}
}

// round meets the open needs, and reports whether it added a product.
func (c *chooser) round() bool {
	before, top := len(c.products), 0
	for _, n := range c.needs {
		top = max(top, n.monomial.Degree())
	}
	for degree := top; degree >= 2; degree-- {
		for _, n := range c.needs {
			if n.monomial.Degree() == degree && !c.met[n] {
				c.met[n] = true
				c.cover(n.monomial, n, make([]int, 0, degree), -1)
			}
		}
	}
	return len(c.products) > before
}

// widen lets every factor multiply every other from now on.
func (c *chooser) widen() {
	c.anyRest = true
	clear(c.met)
}

// raise asks for the monomials one degree above those needed so far.
func (c *chooser) raise(vars []exact.Var) {
	c.raised++
	for _, n := range c.needs {
		for _, v := range vars {
			m := n.monomial.Mul(exact.NewMonomial(v))
			c.want(need{m, 1})
			c.want(need{m, -1})
		}
	}
}

// cover adds the products for a monomial that begin with the given factors and whose
// other factors' leads multiply to rest. A sign of 0 is met by any.
// The last factor given was taken for the variable previous.
func (c *chooser) cover(monomial exact.Monomial, rest need, factors []int, previous exact.Var) {
	c.patience--
	if rest.monomial.Degree() == 0 {
		if rest.sign >= 0 && len(factors) > 1 {
			c.choose(monomial, factors)
		}
		return
	}
	var first exact.Var
	for first = range rest.monomial.Powers() {
		break
	}
	simpleOnly := !c.anyRest && slices.ContainsFunc(factors, func(i int) bool { return !c.factors[i].simple })
	for _, l := range c.leads {
		f := c.factors[l.factor]
		if c.exhausted() || simpleOnly && !f.simple || l.monomial.Exponent(first) == 0 {
			continue
		}
		// Factors for one variable are taken in one order only.
		if first == previous && l.factor < factors[len(factors)-1] {
			continue
		}
		if quotient, ok := rest.monomial.Quo(l.monomial); ok {
			sign := rest.sign * l.sign
			if f.equality {
				sign = 0
			}
			c.cover(monomial, need{quotient, sign}, append(factors, l.factor), first)
		}
	}
}

func (c *chooser) choose(monomial exact.Monomial, factors []int) {
	p := product{factors: slices.Clone(factors)}
	slices.Sort(p.factors)
	key := make([]byte, 0, 16)
	for _, i := range p.factors {
		key = binary.AppendUvarint(key, uint64(i))
		p.free = p.free || c.factors[i].equality
	}
	if c.chosen[string(key)] {
		return
	}
	c.chosen[string(key)] = true
	p.poly = c.factors[factors[0]].poly
	for _, i := range factors[1:] {
		p.poly = p.poly.Mul(c.factors[i].poly)
	}
	c.room--
	c.products = append(c.products, p)
	c.note(p.poly, -1, p.free, monomial)
}

// next adds products, the cheapest kinds first, and reports whether it could. The stage counts from 0.
func (c *chooser) next(stage int, vars []exact.Var) bool {
	const thriftyStages = 2
	if stage < thriftyStages && c.round() {
		return true
	}
	if !c.anyRest {
		c.widen()
	}
	if c.round() {
		return true
	}
	if !c.exhausted() {
		c.raise(vars)
	}
	return c.round()
}

// saturate adds every product that there is a need for, up to some degrees above the first needs.
func (c *chooser) saturate(elevation int, vars []exact.Var) {
	for c.widen(); ; c.raise(vars) {
		for c.round() {
		}
		if c.raised == elevation || c.exhausted() {
			return
		}
	}
}
