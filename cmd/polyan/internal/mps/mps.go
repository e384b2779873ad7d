// Package mps reads linear programs in the MPS format, fixed or free.
package mps

import (
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/scan"
)

// The limits on a file.
const (
	maxRows    = 100_000
	maxColumns = 200_000
	maxLines   = 2_000_000
	maxBytes   = 100_000_000
)

// A Program is a linear program whose variable i is column i. Integer columns are relaxed.
type Program struct {
	Rows, Columns []Limited
	Objective     exact.Affine
	Maximize      bool

	// Warnings say where the file was not taken at its word, or where solvers differ.
	Warnings []scan.Error
}

// A Limited is a row or a column. A limit that it lacks is nil.
type Limited struct {
	Name         string
	Form         exact.Affine
	Lower, Upper *exact.Rat
}

// Constraints returns those of the rows, and then those of the columns.
func (p *Program) Constraints() []exact.Constraint {
	var list []exact.Constraint
	p.eachConstraint(func(_ int, l *Limited, limit exact.Rat, upper bool) {
		form := l.Form.Sub(exact.NewAffine(limit))
		if upper {
			form = form.Neg()
		}
		list = append(list, exact.Constraint{Form: form, Equality: l.fixed()})
	})
	return list
}

// Duals turns multipliers of the constraints into one for each row and each
// column: a weight of its excess over its lower limit, or if negative over its upper one.
func (p *Program) Duals(multipliers []exact.Rat) (rows, columns []exact.Rat) {
	duals := make([]exact.Rat, len(p.Rows)+len(p.Columns))
	p.eachConstraint(func(owner int, _ *Limited, _ exact.Rat, upper bool) {
		weight := multipliers[0]
		if multipliers = multipliers[1:]; upper {
			weight = weight.Neg()
		}
		if duals[owner].Sign() == 0 {
			duals[owner] = weight
		} else if weight.Sign() != 0 {
			duals[owner] = duals[owner].Add(weight)
		}
	})
	return duals[:len(p.Rows)], duals[len(p.Rows):]
}

func (p *Program) eachConstraint(visit func(owner int, l *Limited, limit exact.Rat, upper bool)) {
	owner := 0
	for _, list := range [][]Limited{p.Rows, p.Columns} {
		for i := range list {
			l := &list[i]
			if l.Lower != nil {
				visit(owner, l, *l.Lower, false)
			}
			if l.Upper != nil && !l.fixed() {
				visit(owner, l, *l.Upper, true)
			}
			owner++
		}
	}
}

func (l *Limited) fixed() bool { return l.Lower != nil && l.Upper != nil && l.Lower.Cmp(*l.Upper) == 0 }
