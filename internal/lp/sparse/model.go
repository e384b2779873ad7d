package sparse

import (
	"math/big"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/lifting"
)

// A model is a program in which every constraint is a bound. A constraint on several variables
// bounds a slack, which comes after the program's own variables and is defined by a row of integers.
type model struct {
	columns      [][]lifting.Entry // the coefficients of each of the program's own variables in the slacks
	lower, upper []bound
	constraints  int
	cost         []big.Int // the objective's slope, times costScale
	costScale    exact.Rat
	constant     exact.Rat // of the objective
}

// A bound comes from a constraint whose form is slope*(variable - value).
type bound struct {
	present      bool
	constraint   int
	value, slope exact.Rat
}

func newModel(constraints []exact.Constraint, dimension int, objective exact.Affine) *model {
	m := &model{columns: make([][]lifting.Entry, dimension), constraints: len(constraints), constant: objective.Const(),
		lower: make([]bound, dimension), upper: make([]bound, dimension)}
	for i, c := range constraints {
		v, slope := m.variableFor(c.Form)
		b := bound{true, i, c.Form.Const().Neg().Quo(slope), slope}
		if (c.Equality || slope.Sign() > 0) && (!m.lower[v].present || b.value.Cmp(m.lower[v].value) > 0) {
			m.lower[v] = b
		}
		if (c.Equality || slope.Sign() < 0) && (!m.upper[v].present || b.value.Cmp(m.upper[v].value) < 0) {
			m.upper[v] = b
		}
	}
	m.cost, m.costScale = make([]big.Int, len(m.lower)), clearing(objective)
	for v, k := range objective.Terms() {
		m.cost[v].Set(k.Mul(m.costScale).Num().Big())
	}
	return m
}

// variableFor returns the variable of which a form, without its constant, is a multiple. It adds a slack if need be.
func (m *model) variableFor(f exact.Affine) (variable int, slope exact.Rat) {
	scale, row := clearing(f), m.rows()
	for v, k := range f.Terms() {
		if f.NumTerms() == 1 {
			return int(v), k
		}
		m.columns[v] = append(m.columns[v], lifting.Entry{Index: row, Value: k.Mul(scale).Num().Big()})
	}
	m.lower, m.upper = append(m.lower, bound{}), append(m.upper, bound{})
	return len(m.columns) + row, exact.NewRat(1, 1).Quo(scale)
}

func (m *model) rows() int { return len(m.lower) - len(m.columns) }

// clearing returns the least positive integer that clears the denominators of a form's coefficients.
func clearing(f exact.Affine) exact.Rat {
	scale := exact.NewInt(1)
	for _, k := range f.Terms() {
		scale = lcm(scale, k.Den())
	}
	return scale.Rat()
}

func lcm(a, b exact.Int) exact.Int { return a.Mul(b.Div(a.GCD(b))) }

// crossed returns a variable whose lower bound is above its upper one, or -1.
func (m *model) crossed() int {
	for v, lower := range m.lower {
		if lower.present && m.upper[v].present && lower.value.Cmp(m.upper[v].value) > 0 {
			return v
		}
	}
	return -1
}

// multipliers turns weights of the variables into those of the constraints: a positive weight
// goes to the lower bound, and a negative one to the upper. They are divided by scale.
func (m *model) multipliers(weights lifting.Vector, scale exact.Rat) []exact.Rat {
	list := make([]exact.Rat, m.constraints)
	for v, weight := range rationals(weights, len(weights.Num)) {
		b := m.lower[v]
		if weight.Sign() < 0 {
			b = m.upper[v]
		}
		if weight.Sign() != 0 {
			list[b.constraint] = weight.Quo(b.slope.Mul(scale))
		}
	}
	return list
}

// rationals returns the first entries of a vector.
func rationals(x lifting.Vector, n int) []exact.Rat {
	list, den := make([]exact.Rat, n), exact.IntFromBig(x.Den)
	for v := range list {
		if x.Num[v].Sign() != 0 {
			list[v] = exact.Fraction(exact.IntFromBig(&x.Num[v]), den)
		}
	}
	return list
}
