package coq

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// A lifting writes the derivation of a sum of squares, with only the constraints that its products use.
type lifting struct {
	graph
	*inequality.Lifting
	axes        []int // the coordinate of each variable of the cube
	constraints []string
	places      map[int]int // in constraints, by the number in the certificate
}

func (r *replay) squares(c *inequality.Cell, e *inequality.Enclosure, s *inequality.Squares) (string, error) {
	lifted, err := e.Lift(s.Degree, s.Points)
	if err != nil {
		return "", err
	}
	l := lifting{graph: r.graph(c.Problem()), Lifting: lifted, places: map[int]int{}}
	var coordinates, definitions, summands []string
	for i, x := range l.Coordinates {
		coordinates = append(coordinates, pair(l.form(x.Form), natural(x.Power), pair(rational(x.Lo), rational(x.Hi))))
		if x.Variable >= 0 {
			l.axes = append(l.axes, i)
		}
	}
	for _, d := range l.Definitions {
		definitions = append(definitions, pair(l.typedNode(d.Node), l.term(d.Recipe), l.reason(d.Why)))
	}
	for _, p := range s.Products {
		summand, err := l.summand(p)
		if err != nil {
			return "", err
		}
		summands = append(summands, r.define("q", summand))
	}
	whole := apply("Lifting", list(coordinates), list(definitions), list(l.constraints), list(summands))
	return apply("Squares", enclosure(l.graph, e, s.Order), r.define("l", whole)), nil
}

func natural(n int) string { return strconv.Itoa(n) + "%nat" }

func (l *lifting) summand(p inequality.Product) (string, error) {
	var factors, terms []string
	for _, number := range p.Constraints {
		if number < 0 || number >= len(l.Constraints) {
			return "", fmt.Errorf("there is no constraint %d", number)
		}
		factors = append(factors, natural(l.constraint(number)))
	}
	for _, m := range slices.Sorted(maps.Keys(p.Poly)) {
		var axes []string
		for _, v := range []byte(m) {
			if int(v) >= len(l.axes) {
				return "", fmt.Errorf("there is no variable %d", v)
			}
			axes = append(axes, natural(l.axes[v]))
		}
		terms = append(terms, pair(rational(p.Poly[m]), list(axes)))
	}
	root := "None"
	if p.Poly != nil {
		root = apply("Some", list(terms))
	}
	return "Summand " + rational(p.Weight) + " " + list(factors) + " " + root, nil
}

func (l *lifting) constraint(number int) (place int) {
	if place, ok := l.places[number]; ok {
		return place
	}
	l.places[number] = len(l.constraints)
	if c := l.Constraints[number]; c.Why.Kind == inequality.ByEdge {
		l.constraints = append(l.constraints, fmt.Sprintf("Edge %d %t", l.axes[number/2], number%2 == 1))
	} else {
		l.constraints = append(l.constraints, "Stated "+l.term(c.Recipe)+" "+l.reason(c.Why))
	}
	return l.places[number]
}

func (l *lifting) term(r *inequality.Recipe) string {
	switch r.Kind {
	case inequality.OfCoordinate:
		return apply("Fit", strconv.Itoa(r.Index))
	case inequality.OfSum:
		return apply("Plus", l.term(r.A), apply("Times", apply("Num", rational(r.Number)), l.term(r.B)))
	case inequality.OfProduct:
		return apply("Times", l.term(r.A), l.term(r.B))
	}
	return apply("Linear", l.form(r.Form))
}

func (l *lifting) reason(why inequality.Reason) string {
	switch why.Kind {
	case inequality.ByFact:
		return apply("Known", l.fact(why.Fact))
	case inequality.ByOperation:
		return apply("Defining", l.node(why.Node))
	case inequality.ByExcess:
		return apply("Exceeds", l.node(why.Node), strconv.FormatBool(why.First))
	case inequality.ByChoice:
		return apply("Chooses", l.node(why.Node), strconv.FormatBool(why.First))
	case inequality.ByParabola:
		arguments := []string{l.node(why.Node), strconv.FormatBool(!why.First)}
		for _, k := range why.Parabola {
			arguments = append(arguments, rational(k))
		}
		return apply("Parabola", arguments...)
	case inequality.BySeries:
		return apply("Expansion", l.node(why.Node))
	case inequality.ByValue:
		return apply("Special", l.node(why.Node), l.special(why.Value))
	}
	return "Identity"
}

func (l *lifting) special(v inequality.SpecialValue) string {
	switch {
	case v.Root != nil:
		return apply("Rational", rational(v.Root))
	case v.QuarterTurns != nil:
		return apply("QuarterTurns", integer(v.QuarterTurns))
	case v.EighthTurn:
		return "EighthTurn"
	case v.M != 0:
		return apply("Logarithm", l.node(v.Logarithm), strconv.FormatBool(v.N < 0), strconv.Itoa(v.M-1), strconv.Itoa(max(v.N, -v.N)))
	}
	return apply("Rational", rational(new(big.Rat)))
}
