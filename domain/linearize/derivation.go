package linearize

import (
	"slices"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/plp/simplex"
)

// A derivation is given facts, a guard among them, and the lemmas that a method has drawn from them.
// Most lemmas turn out to be redundant, so their sums are worked out only on demand.
type derivation struct {
	facts []Hypothesis
	given int
	guard int
	sums  []func() Sum // for facts[given:]
}

func newDerivation(facts []Hypothesis, guard int) *derivation {
	return &derivation{facts: slices.Clip(facts), given: len(facts), guard: guard}
}

// lemma adds the fact poly >= 0, to which sum expands, and returns its number.
func (d *derivation) lemma(poly exact.Polynomial, sum func() Sum) int {
	d.facts, d.sums = append(d.facts, Hypothesis{Poly: poly}), append(d.sums, sum)
	return len(d.facts) - 1
}

func (d *derivation) limit(l limit) int {
	return d.lemma(l.form.Polynomial(), func() Sum { return l.sum })
}

// cut adds the lemma form >= 0, where form is the guard plus what surplus expands to.
func (d *derivation) cut(form exact.Affine, surplus func() Sum) {
	d.lemma(form.Polynomial(), func() Sum {
		sum := surplus()
		sum.add(one(), d.guard, false)
		return sum
	})
}

// withoutConstants makes the guard free of the variables that have only one value, so that
// no range is a single point, and returns it.
func (d *derivation) withoutConstants() exact.Polynomial {
	guard, before := d.facts[d.guard].Poly, d.guard
	var r reduction
	reduced := guard
	for i, f := range d.facts[:d.given] {
		if vars := f.Poly.Vars(); f.Equality && len(vars) == 1 {
			constant := definition{i, vars[0], f.Poly.Coeff(exact.NewMonomial(vars[0])), f.Poly}
			r.definitions = append(r.definitions, constant)
			reduced = reduced.Substitute(constant.variable, constant.value())
		}
	}
	if !reduced.Equal(guard) {
		d.guard = d.lemma(reduced, func() Sum {
			return Sum{[]Product{{Coeff: one(), Facts: []int{before}}}, r.multiples(reduced.Sub(guard), d.facts)}
		})
	}
	return reduced
}

// spans returns the range of each of vars, or false if the affine facts have no solution.
func (d *derivation) spans(vars []exact.Var) (map[exact.Var]span, bool) {
	l := newLinearPart(d.facts[:d.given], vars)
	if _, contradictory := l.contradiction(); contradictory {
		return nil, false
	}
	spans := map[exact.Var]span{}
	for _, v := range vars {
		spans[v] = l.span(v)
	}
	return spans, true
}

// affine returns the affine facts and their numbers.
func (d *derivation) affine() (constraints []exact.Constraint, numbers []int) {
	for i, f := range d.facts {
		if form, ok := f.Poly.Affine(); ok {
			constraints, numbers = append(constraints, exact.Constraint{Form: form, Equality: f.Equality}), append(numbers, i)
		}
	}
	return constraints, numbers
}

func (d *derivation) enclosure() polyhedra.Polyhedron {
	constraints, _ := d.affine()
	return polyhedra.New(constraints...)
}

func (d *derivation) prove(form exact.Affine) Proof {
	constraints, numbers := d.affine()
	solution := simplex.Solve(simplex.Problem{Objective: form, Constraints: constraints})
	var sum Sum
	for i, k := range solution.Multipliers {
		sum.add(k, numbers[i], constraints[i].Equality)
	}
	if solution.Status == simplex.Optimal && solution.Value.Sign() != 0 {
		sum.Products = append(sum.Products, Product{Coeff: solution.Value})
	}
	var proof Proof
	proof.Sum = d.gather(sum, &proof, map[int]int{})
	return proof
}

// gather moves the lemmas that sum rests on into proof, and returns sum with their new numbers.
func (d *derivation) gather(sum Sum, proof *Proof, numbers map[int]int) Sum {
	sum.Products = slices.Clone(sum.Products)
	for i, p := range sum.Products {
		facts := slices.Clone(p.Facts)
		for j, fact := range facts {
			if fact < d.given {
				continue
			}
			if _, ok := numbers[fact]; !ok {
				lemma := d.gather(d.sums[fact-d.given](), proof, numbers)
				numbers[fact], proof.Lemmas = d.given+len(proof.Lemmas), append(proof.Lemmas, lemma)
			}
			facts[j] = numbers[fact]
		}
		sum.Products[i].Facts = facts
	}
	return sum
}
