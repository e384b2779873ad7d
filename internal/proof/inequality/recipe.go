package inequality

import "math/big"

// A Recipe is a polynomial of a lifting, and how it is made, so that another checker can make it again.
type Recipe struct {
	Poly Polynomial
	Kind RecipeKind

	Form   Form
	Number *big.Rat
	Index  int
	A, B   *Recipe
}

// A RecipeKind says which fields of a recipe matter.
type RecipeKind int

// The kinds of recipes.
const (
	OfForm       RecipeKind = iota // Form, with the polynomial of each node
	OfCoordinate                   // the quantity whose Index is that in [Derivation.Coordinates]
	OfSum                          // A + Number*B
	OfProduct                      // A * B
)

// A Derivation says why a lifting holds. No verdict of this package depends on it.
type Derivation struct {
	Coordinates []Coordinate
	Definitions []Definition
}

// A Coordinate is a power of a form, with its range. Unless that is a point, it has a variable of the cube.
type Coordinate struct {
	Form     Form
	Power    int
	Lo, Hi   *big.Rat
	Variable int // or -1
}

// A Definition gives a node its polynomial.
type Definition struct {
	Node   int
	Recipe *Recipe
	Why    Reason
}

// A Reason is why a definition or a constraint holds.
type Reason struct {
	Kind  ReasonKind
	Node  int
	First bool // the operand of a maximum; for a parabola, that it lies below

	Fact     Fact
	Parabola [4]*big.Rat // its point, height, slope and curvature
	Value    SpecialValue
}

// A ReasonKind says which fields of a reason matter.
type ReasonKind int

// The kinds of reasons.
const (
	ByIdentity  ReasonKind = iota // it only says what a coordinate stands for
	ByEdge                        // of the cube
	ByFact                        // Fact
	ByOperation                   // of Node
	ByExcess                      // of the maximum Node over an operand
	ByChoice                      // of the operand of the maximum Node that is the greater throughout
	ByParabola                    // beside the function Node
	BySeries                      // whose remainder is Node
	ByValue                       // the constant Node has a special Value
)

func (l *lifter) form(f Form) *Recipe {
	sum := scalar(f.Const)
	for _, t := range f.Terms {
		sum.plus(t.Coeff, l.Values[t.Node])
	}
	return &Recipe{Poly: sum, Kind: OfForm, Form: f}
}

func (l *lifter) number(k *big.Rat) *Recipe { return l.form(constant(k)) }

func (a *Recipe) plus(k *big.Rat, b *Recipe) *Recipe {
	return &Recipe{Poly: Polynomial{}.plus(integer(1), a.Poly).plus(k, b.Poly), Kind: OfSum, Number: k, A: a, B: b}
}

func (a *Recipe) minus(b *Recipe) *Recipe { return a.plus(integer(-1), b) }

func (l *lifter) times(a, b *Recipe) *Recipe {
	product, ok := a.Poly.times(b.Poly)
	if !ok || len(product) > maxTerms {
		return l.fail("the polynomials have too many terms")
	}
	return &Recipe{Poly: product, Kind: OfProduct, A: a, B: b}
}
