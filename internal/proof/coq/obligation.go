package coq

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/polyan/polyan/cert"
)

// AddObligations adds a theorem for each obligation in the certificate of a package or of polyhedra.
// After an error the file is as it was.
func (f *File) AddObligations(name string, certificate io.Reader) error {
	theorems, overIntegers := &obligations{names: names{}, proved: map[string]string{}}, false
	report, err := cert.Obligations(certificate, func(o cert.Obligation) error {
		overIntegers = o.Integers
		return theorems.add(o)
	})
	if err != nil {
		return err
	}
	if report.Package == "" && !overIntegers {
		f.addModule("Polyhedra "+name, reals, "R_scope", theorems.String())
		return nil
	}
	var head strings.Builder
	for _, path := range slices.Sorted(maps.Keys(report.Sources)) {
		fmt.Fprintln(&head, comment("source "+path+" "+report.Sources[path]))
	}
	for _, check := range report.Uncertified {
		fmt.Fprintln(&head, comment("not certified: "+check))
	}
	f.addModule("Package "+report.Package, integers, "Z_scope", head.String()+theorems.String())
	return nil
}

var article = regexp.MustCompile(`\b(the|an?) `)

// obligations is the text of a module's theorems.
type obligations struct {
	strings.Builder
	names  names
	proved map[string]string // the first theorem that has each proof
}

func (out *obligations) add(o cert.Obligation) error {
	title, domain := "claim "+o.Name, "R"
	if o.Integers {
		title, domain = "shows "+article.ReplaceAllString(o.Name, ""), "Z"
	}
	t := theorem{places: map[string]int{}}
	var lines, trees []string
	for _, fact := range withEquations(o.Facts) {
		if fact.Assumption != "" {
			lines = append(lines, comment("assumed: "+fact.Assumption))
		}
		hypothesis := t.formula(fact, false)
		lines, trees = append(lines, hypothesis.text+" ->"), append(trees, hypothesis.tree)
	}
	goal := t.formula(o.Goal, false)
	lines, trees = append(lines, goal.text+"."), append(trees, goal.tree)
	count, binder := len(t.variables), ""
	if count > 0 {
		binder = " forall " + strings.Join(t.variables, " ") + " : " + domain + ","
	}
	witness, err := t.witness(o.Witness)
	if err != nil {
		return err
	}
	// Over half of a package's obligations are an earlier one with other variables.
	name, proof := out.names.fresh(title), fmt.Sprintf("replay %d%%Z %s %s%%Z", count, nestRight("Imp", trees), witness)
	if earlier, ok := out.proved[proof]; ok {
		proof = "exact " + earlier
	} else {
		out.proved[proof] = name
	}
	fmt.Fprintf(out, "\n%s\nTheorem %s :%s\n  %s\nProof. %s. Qed.\n", comment(o.Name), name, binder, strings.Join(lines, "\n  "), proof)
	return nil
}

// withEquations joins each pair of facts that an equation has become.
func withEquations(facts []cert.Formula) (joined []cert.Formula) {
	for len(facts) > 0 {
		if len(facts) > 1 && areOpposite(facts[:2], ">=") && facts[0].Assumption == facts[1].Assumption {
			joined, facts = append(joined, cert.Formula{Operator: "and", Parts: facts[:2], Assumption: facts[0].Assumption}), facts[2:]
		} else {
			joined, facts = append(joined, facts[0]), facts[1:]
		}
	}
	return joined
}

// areOpposite reports whether some formulas are a comparison of a polynomial, and the same of its negative.
func areOpposite(pair []cert.Formula, operator string) bool {
	if len(pair) != 2 || pair[0].Operator != operator || pair[1].Operator != operator {
		return false
	}
	return slices.EqualFunc(pair[0].Terms, pair[1].Terms, func(s, t cert.Term) bool {
		return slices.Equal(s.Factors, t.Factors) && new(big.Int).Neg(s.Coefficient).Cmp(t.Coefficient) == 0
	})
}

// A theorem numbers its variables in the order in which it mentions them.
type theorem struct {
	variables []string
	places    map[string]int
}

func (t *theorem) variable(name string) phrase {
	place, ok := t.places[name]
	if !ok {
		place, t.places[name] = len(t.variables), len(t.variables)
		t.variables = append(t.variables, variable(name))
	}
	return phrase{t.variables[place], apply("V", strconv.Itoa(place))}
}

func (t *theorem) formula(f cert.Formula, nested bool) phrase {
	switch {
	case f.Operator == ">=":
		return t.comparison(f.Terms, "Ge", ">=")
	case f.Operator == ">":
		return t.comparison(f.Terms, "Gt", ">")
	case f.Operator == "and" && areOpposite(f.Parts, ">="):
		return t.comparison(f.Parts[0].Terms, "Eq", "=")
	case f.Operator == "or" && areOpposite(f.Parts, ">"):
		return t.comparison(f.Parts[0].Terms, "Ne", "<>")
	}
	constructor, symbol, empty := "And", ` /\ `, phrase{"True", "Top"}
	if f.Operator == "or" {
		constructor, symbol, empty = "Or", ` \/ `, phrase{"False", "Bottom"}
	}
	if len(f.Parts) == 0 {
		return empty
	}
	parts := make([]phrase, len(f.Parts))
	for i, part := range f.Parts {
		parts[i] = t.formula(part, true)
	}
	texts, trees := split(parts)
	text := strings.Join(texts, symbol)
	if nested {
		text = "(" + text + ")"
	}
	return phrase{text, nestRight(constructor, trees)}
}

// comparison puts the negative terms on the right, and the constant last.
func (t *theorem) comparison(terms []cert.Term, constructor, symbol string) phrase {
	if len(terms) > 0 && len(terms[0].Factors) == 0 {
		terms = slices.Concat(terms[1:], terms[:1])
	}
	var positive, negative []cert.Term
	for _, term := range terms {
		if term.Coefficient.Sign() > 0 {
			positive = append(positive, term)
		} else {
			negative = append(negative, cert.Term{Coefficient: new(big.Int).Neg(term.Coefficient), Factors: term.Factors})
		}
	}
	left, right := t.polynomial(positive), t.polynomial(negative)
	return phrase{left.text + " " + symbol + " " + right.text, apply(constructor, left.tree, right.tree)}
}

func (t *theorem) polynomial(terms []cert.Term) phrase {
	if len(terms) == 0 {
		return phrase{"0", "(K 0)"}
	}
	products := make([]phrase, len(terms))
	for i, term := range terms {
		var factors []phrase
		if k := integer(term.Coefficient); k != "1" || len(term.Factors) == 0 {
			factors = append(factors, phrase{k, apply("K", k)})
		}
		for _, name := range term.Factors {
			factors = append(factors, t.variable(name))
		}
		texts, trees := split(factors)
		products[i] = phrase{strings.Join(texts, " * "), nestLeft("Mul", trees)}
	}
	texts, trees := split(products)
	return phrase{strings.Join(texts, " + "), nestLeft("Add", trees)}
}

func (t *theorem) witness(w cert.Witness) (string, error) {
	cases := make([]string, len(w.Cases))
	for i, inner := range w.Cases {
		var err error
		if cases[i], err = t.witness(inner); err != nil {
			return "", err
		}
	}
	next := "NoCase"
	if len(cases) > 0 {
		next = nestRight("Case", cases)
	}
	switch w.Rule {
	case "branch":
		return apply("Branch", t.polynomial(w.Argument).tree, next), nil
	case "square":
		return apply("Square", t.polynomial(w.Argument).tree, next), nil
	case "split":
		if len(w.Argument) != 1 || len(w.Argument[0].Factors) != 1 {
			return "", errors.New("a split must cite one fact")
		}
		cited, err := factNumbers(w.Argument[0].Factors)
		return apply("Split", strings.Join(cited, ""), next), err
	case "sum":
		terms := make([]string, len(w.Argument))
		for i, term := range w.Argument {
			cited, err := factNumbers(term.Factors)
			if err != nil {
				return "", err
			}
			terms[i] = "(" + term.Coefficient.String() + ", " + list(cited) + ")"
		}
		if len(cases) == 0 {
			return apply("Sum", list(terms)), nil
		}
		return apply("Cut", list(terms), next), nil
	}
	return "", fmt.Errorf("the rule %s has no counterpart in Coq", w.Rule)
}

// maxFact keeps Coq, which counts facts in unary, from filling the memory.
const maxFact = 1 << 20

func factNumbers(facts []string) (numbers []string, err error) {
	for _, name := range facts {
		digits, isFact := strings.CutPrefix(name, "f")
		number, err := strconv.Atoi(digits)
		if !isFact || err != nil || number > maxFact {
			return nil, fmt.Errorf("there is no fact %s", name)
		}
		numbers = append(numbers, strconv.Itoa(number))
	}
	return numbers, nil
}
