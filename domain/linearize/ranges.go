package linearize

import (
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/tableau"
)

// A limit is a bound on one variable, with the sum of facts that gives it.
type limit struct {
	exists bool
	value  exact.Rat
	form   exact.Affine // v - value or value - v
	sum    Sum          // expands to form
}

// A span is the least and the greatest value of a variable.
type span struct{ lower, upper limit }

// A linearPart is the affine ones among some facts, as a linear program.
type linearPart struct {
	facts   []Hypothesis
	used    []int       // the fact of each row
	scales  []exact.Rat // each row is its fact times this
	columns map[exact.Var]int
	tableau *tableau.Tableau
	first   int // the tableau's variable for the first row
}

// newLinearPart returns the program, with a row for each of vars after those of the facts.
func newLinearPart(facts []Hypothesis, vars []exact.Var) *linearPart {
	l := &linearPart{facts: facts, columns: map[exact.Var]int{}}
	mention := func(v exact.Var) {
		if l.columns[v] == 0 {
			l.columns[v] = len(l.columns) + 1
		}
	}
	for _, v := range vars {
		mention(v)
	}
	forms := make([]exact.Affine, 0, len(facts))
	for i, f := range facts {
		if f.Poly.Degree() <= 1 && !f.Poly.IsZero() {
			form, _ := f.Poly.Affine()
			l.used, forms = append(l.used, i), append(forms, form)
			for v := range form.Terms() {
				mention(v)
			}
		}
	}
	l.first = len(l.columns)
	l.tableau = tableau.New(l.first, tableau.Free, len(forms)+len(vars))
	column := func(v exact.Var) int { return l.columns[v] }
	for i, form := range forms {
		kind := tableau.NonNegative
		if facts[l.used[i]].Equality {
			kind = tableau.Zero
		}
		_, scale := l.tableau.AddForm(form, column, kind)
		l.scales = append(l.scales, scale.Rat())
	}
	for _, v := range vars {
		l.tableau.AddForm(exact.NewAffine(exact.Rat{}, exact.Term{Coeff: one(), Var: v}), column, tableau.Free)
	}
	return l
}

// contradiction returns a sum that is a negative constant, if the facts have no solution.
// Otherwise it leaves the program at one.
func (l *linearPart) contradiction() (Sum, bool) {
	conflict, feasible := l.tableau.MakeFeasible()
	if feasible {
		return Sum{}, false
	}
	// The conflicting slack, less its own row, is that row's constant.
	row := conflict.Variable - l.first
	sum := l.combination(conflict.Variable, -conflict.Sign)
	sum.add(l.scales[row].Mul(exact.NewRat(int64(conflict.Sign), 1)), l.used[row], l.facts[l.used[row]].Equality)
	return sum, true
}

// combination returns sign times the non-constant part of a basic variable's row, as a sum of facts.
func (l *linearPart) combination(variable, sign int) (sum Sum) {
	for row, fact := range l.used {
		if rate := l.tableau.Rate(variable, l.first+row); rate.Sign() != 0 {
			sum.add(rate.Mul(l.scales[row]).Mul(exact.NewRat(int64(sign), 1)), fact, l.facts[fact].Equality)
		}
	}
	return sum
}

// span returns the range of v, one of the variables given to newLinearPart. The program must be at a solution.
func (l *linearPart) span(v exact.Var) span {
	objective := l.first + len(l.used) + l.columns[v] - 1
	bound := func(sign int) limit {
		if _, bounded := l.tableau.Optimize(objective, -sign); !bounded {
			return limit{}
		}
		value := l.tableau.Value(objective)
		form := exact.NewAffine(value.Neg(), exact.Term{Coeff: one(), Var: v}).Scale(exact.NewRat(int64(sign), 1))
		return limit{true, value, form, l.combination(objective, sign)}
	}
	return span{bound(1), bound(-1)}
}

func (s span) bounded() bool    { return s.lower.exists && s.upper.exists }
func (s span) width() exact.Rat { return s.upper.value.Sub(s.lower.value) }
