// Package notation reads and prints linear constraints with named variables, as in "0 <= x <= 10, y >= 2*x + 1/2".
//
// Constraints are separated by commas, semicolons or line ends, and may all stand in braces. Each compares
// forms by <=, >= or ==, which may also be written ≤, ≥ and =. A form has +, -, * and / with a number on one
// side, and parentheses; the * after a number may be left out. Numbers such as 12, 0.5 and 1e-3 are read exactly.
// A name starts with a letter or _, and goes on with those, digits and . ' [ ]; any other is quoted as in Go.
// A # starts a comment.
package notation

import (
	"strconv"
	"strings"

	"github.com/polyan/polyan/exact"
)

// Names numbers variables from 0, in the order in which it meets their names. The zero value
// has none. Goroutines may share it while none of them brings in a new name.
type Names struct {
	names []string
	vars  map[string]exact.Var
}

// Var returns the variable with a name, which it adds if it is new.
func (n *Names) Var(name string) exact.Var {
	v, known := n.vars[name]
	if !known {
		if n.vars == nil {
			n.vars = map[string]exact.Var{}
		}
		v = exact.Var(len(n.names))
		n.vars[name], n.names = v, append(n.names, name)
	}
	return v
}

// Len returns the number of names.
func (n *Names) Len() int { return len(n.names) }

// Name returns the name of a variable. One that has none is called x and its number,
// with enough underscores in front to differ from all names.
func (n *Names) Name(v exact.Var) string {
	if v >= 0 && int(v) < len(n.names) {
		return n.names[v]
	}
	for name := v.String(); ; name = "_" + name {
		if _, taken := n.vars[name]; !taken {
			return name
		}
	}
}

// Format returns constraints in the manner of "x + 2*y <= 10, y >= 0", which [Names.Parse] reads back.
func (n *Names) Format(constraints ...exact.Constraint) string {
	parts := make([]string, len(constraints))
	for i, c := range constraints {
		form, relation := c.Form, " >= "
		if c.Equality {
			relation = " == "
		} else if startsNegative(form) {
			form, relation = form.Neg(), " <= "
		}
		parts[i] = n.FormatForm(form.Sub(exact.NewAffine(form.Const()))) + relation + form.Const().Neg().String()
	}
	return strings.Join(parts, ", ")
}

func startsNegative(f exact.Affine) bool {
	for _, k := range f.Terms() {
		return k.Sign() < 0
	}
	return false
}

// FormatForm returns a form in the manner of "2*x - y + 1/2", which [Names.ParseForm] reads back.
func (n *Names) FormatForm(f exact.Affine) string {
	var text strings.Builder
	add := func(k exact.Rat, suffix string) {
		term := k.String() + suffix
		term, negative := strings.CutPrefix(term, "-")
		switch {
		case text.Len() > 0 && negative:
			text.WriteString(" - ")
		case text.Len() > 0:
			text.WriteString(" + ")
		case negative:
			text.WriteString("-")
		}
		text.WriteString(strings.TrimPrefix(term, "1*"))
	}
	for v, k := range f.Terms() {
		name := n.Name(v)
		if name == "" || nameLength(name) != len(name) {
			name = strconv.Quote(name)
		}
		add(k, "*"+name)
	}
	if f.Const().Sign() != 0 || text.Len() == 0 {
		add(f.Const(), "")
	}
	return text.String()
}
