package cert

import (
	"cmp"
	"io"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
)

// An Obligation says that some facts imply a goal.
type Obligation struct {
	Name     string
	Integers bool // variables are integers, and not reals

	// Facts are those that the witness cites, or all that a claim about polyhedra is given. None is a conjunction.
	Facts []Formula
	Goal  Formula

	// Witness refutes these facts, from f0 up, and after them the negation of the goal.
	Witness Witness
}

// A Formula compares a polynomial with zero, or combines other formulas.
type Formula struct {
	Operator   string // ">=" or ">" for Terms; "and" or "or" for Parts
	Terms      []Term
	Parts      []Formula
	Assumption string // of a fact: its name, if it is taken on trust
}

// A Term is a multiple of a product of variables, or of facts.
type Term struct {
	Coefficient *big.Int
	Factors     []string
}

// A Witness is a rule with its argument, and a witness for each case that it leaves.
type Witness struct {
	Rule     string // "sum", "split", "branch" or "square"
	Argument []Term
	Cases    []Witness
}

// Obligations hands each obligation of a certificate to another checker, and checks no witness itself: the report
// has nothing in Verified. The error is as for [Verify], where an obligation fails if it cannot be stated, or if check says so.
func Obligations(r io.Reader, check func(Obligation) error) (*Report, error) {
	c := &checker{}
	c.discharge = func(name string, goal formula, w *witness) error {
		o := Obligation{Name: cmp.Or(c.label, strings.TrimSuffix(name, ",")), Integers: c.integers, Goal: c.exported(goal)}
		kept := c.cited(w)
		if !c.integers {
			kept = make([]int, len(c.facts))
			for i := range kept {
				kept[i] = i
			}
		}
		for _, i := range kept {
			//polyan:assume 0 <= i && i < len(c.facts) // only facts that exist are kept
			o.Facts = append(o.Facts, c.exported(c.facts[i]))
		}
		o.Witness = c.renumbered(w, kept)
		return check(o)
	}
	if err := c.check(r); err != nil {
		return nil, err
	}
	c.report.Uncertified, c.report.Assumptions = slices.Sorted(maps.Keys(c.uncertified)), Link(&c.report).Assumptions
	return &c.report, nil
}

func (w *witness) citesFacts() bool { return w.rule == "sum" || w.rule == "split" }

// cited returns, in increasing order, the numbers of the present facts that a witness cites.
func (c *checker) cited(w *witness) (numbers []int) {
	for pending := []*witness{w}; len(pending) > 0; pending = append(pending[1:], pending[0].cases...) {
		if !pending[0].citesFacts() {
			continue
		}
		for _, name := range pending[0].argument.vars() {
			if _, err := c.fact(name); err == nil {
				i, _ := factNumber(name)
				numbers = append(numbers, i)
			}
		}
	}
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// renumbered returns a witness as it reads once only some of the present facts are kept.
func (c *checker) renumbered(w *witness, kept []int) Witness {
	result := Witness{Rule: w.rule, Argument: exportedTerms(w.argument)}
	for _, t := range result.Argument {
		for j, name := range t.Factors {
			if i, ok := factNumber(name); ok && w.citesFacts() {
				place, _ := slices.BinarySearch(kept, i)
				t.Factors[j] = "f" + strconv.Itoa(place+max(i-len(c.facts), 0))
			}
		}
	}
	for _, inner := range w.cases {
		result.Cases = append(result.Cases, c.renumbered(inner, kept))
	}
	return result
}

func (c *checker) exported(f formula) Formula {
	c.spend(1 + len(f.poly))
	operator := [...]string{nonNegative: ">=", positive: ">", allOf: "and", anyOf: "or"}[f.kind]
	result := Formula{Operator: operator, Terms: exportedTerms(f.poly.collected()), Assumption: f.source.name}
	for _, part := range f.parts {
		result.Parts = append(result.Parts, c.exported(part))
	}
	return result
}

func exportedTerms(p polynomial) (terms []Term) {
	for _, t := range p {
		terms = append(terms, Term{new(big.Int).Set(t.coeff), slices.Clone(t.vars)})
	}
	return terms
}
