package mps

import (
	"slices"
	"strings"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/scan"
)

const relaxed = "integer columns are relaxed: they may take any value within their bounds"

func (r *reader) declareRow(fields []string) {
	if len(fields) != 2 {
		r.failf("a line of ROWS needs a type and a name, but has %d fields", len(fields))
		return
	}
	kind, name := strings.ToUpper(fields[0]), fields[1]
	switch _, known := r.rowsBy[name]; {
	case !slices.Contains([]string{"N", "L", "G", "E"}, kind):
		r.failf("the type of a row must be N, L, G or E, not %s", scan.Quote(fields[0]))
	case known:
		r.failf("a second row is named %s", scan.Quote(name))
	case len(r.rows) == maxRows:
		r.failf("the rows are past the limit of %d", maxRows)
	}
	r.rowsBy[name], r.rows = len(r.rows), append(r.rows, row{name: name, kind: kind})
}

func (r *reader) marker(kind string) {
	if kind != "'INTORG'" && kind != "'INTEND'" {
		r.failf("a marker must be 'INTORG' or 'INTEND', not %s", scan.Quote(kind))
	}
	r.warn(relaxed)
}

func (r *reader) fillColumn(fields []string) {
	if len(fields) != 3 && len(fields) != 5 {
		r.failf("a line of COLUMNS needs a column and one or two pairs of a row and a number, but has %d fields", len(fields))
		return
	}
	name := fields[0]
	if column, known := r.columnsBy[name]; known {
		r.column = column
	} else if name != "" {
		r.declareColumn(name)
	} else if r.column < 0 {
		r.failf("the first column has no name")
	}
	r.eachPair(fields[1:], func(i int, value exact.Rat) {
		key := [2]int32{int32(i), int32(r.column)}
		if r.entries[key] {
			r.failf("column %s has a second entry in row %s", scan.Quote(r.Columns[r.column].Name), scan.Quote(r.rows[i].name))
		}
		r.entries[key], r.rows[i].terms = true, append(r.rows[i].terms, exact.Term{Coeff: value, Var: exact.Var(r.column)})
	})
}

func (r *reader) declareColumn(name string) {
	if r.column = len(r.Columns); r.column == maxColumns {
		r.failf("the columns are past the limit of %d", maxColumns)
	}
	form := exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: exact.Var(r.column)})
	r.columnsBy[name], r.Columns = r.column, append(r.Columns, Limited{Name: name, Form: form, Lower: new(exact.Rat)})
}

// eachPair visits pairs of a row's name and a number, up to the first fault.
func (r *reader) eachPair(fields []string, visit func(row int, value exact.Rat)) {
	for pair := range slices.Chunk(fields, 2) {
		i, known := r.rowsBy[pair[0]]
		if !known {
			r.failf("ROWS has no row %s", scan.Quote(pair[0]))
		}
		if value := r.number(pair[1]); r.fault == nil {
			visit(i, value)
		}
	}
}

// inFirstSet reports whether a line belongs to the set that counts. A blank name continues that set.
func (r *reader) inFirstSet(name string) bool {
	if _, begun := r.sets[r.section]; !begun {
		r.sets[r.section] = name
	}
	if name != "" && name != r.sets[r.section] {
		r.warn("only the first set of " + r.section + " counts, so this one and any others are ignored")
		return false
	}
	return true
}

// limitRows reads a line of RHS or RANGES.
func (r *reader) limitRows(fields []string) {
	if len(fields)%2 == 0 && !r.fixed {
		fields = append([]string{""}, fields...)
	}
	if len(fields) != 3 && len(fields) != 5 {
		r.failf("a line of %s needs the name of its set and one or two pairs of a row and a number", r.section)
		return
	}
	counts := r.inFirstSet(fields[0])
	r.eachPair(fields[1:], func(i int, value exact.Rat) {
		target := &r.rows[i].side
		if r.section == "RANGES" {
			target = &r.rows[i].width
		}
		switch {
		case !counts:
			return
		case *target != nil:
			r.failf("%s has a second number for row %s", r.section, scan.Quote(r.rows[i].name))
		case r.rows[i].kind == "N" && r.section == "RANGES":
			r.failf("row %s has type N, so it cannot have a range", scan.Quote(r.rows[i].name))
		case r.rows[i].kind == "N" && value.Sign() != 0:
			r.warn("the RHS of an objective is subtracted from it; some solvers add it")
		}
		*target = &value
	})
}

// limitColumn reads a line of BOUNDS.
func (r *reader) limitColumn(fields []string) {
	if len(fields) < 2 {
		r.failf("a line of BOUNDS needs a type, the name of its set, a column and mostly a number")
		return
	}
	kind := strings.ToUpper(fields[0])
	needsNumber := slices.Contains([]string{"UP", "LO", "FX", "UI", "LI"}, kind)
	if !needsNumber && !slices.Contains([]string{"FR", "MI", "PL", "BV"}, kind) {
		r.failf("the type of a bound must be UP, LO, FX, FR, MI, PL, BV, UI or LI, not %s", scan.Quote(fields[0]))
	}
	if !r.fixed && r.lacksSet(fields, needsNumber) {
		fields = slices.Insert(fields, 1, "")
	}
	if len(fields) != 4 && (needsNumber || len(fields) != 3) {
		r.failf("a bound of type %s needs the name of its set, a column and at most one number", kind)
		return
	}
	column, known := r.columnsBy[fields[2]]
	if !known {
		r.failf("COLUMNS has no column %s", scan.Quote(fields[2]))
	}
	if r.fault == nil && r.inFirstSet(fields[1]) {
		r.applyBound(kind, column, fields[len(fields)-1])
	}
}

// lacksSet reports whether the column comes right after the type of a bound.
func (r *reader) lacksSet(fields []string, needsNumber bool) bool {
	if len(fields) != 3 {
		return len(fields) == 2
	}
	_, second := r.columnsBy[fields[1]]
	_, third := r.columnsBy[fields[2]]
	return second && (needsNumber || !third)
}

func (r *reader) applyBound(kind string, column int, number string) {
	c := &r.Columns[column]
	switch kind {
	case "UP", "UI":
		if c.Upper = r.bound(number, 1); c.Upper != nil && c.Upper.Sign() < 0 && !r.hasLower[column] {
			r.warn("a negative upper bound on a column without a lower one makes that minus infinity; some solvers keep 0")
			c.Lower = nil
		}
	case "LO", "LI":
		c.Lower = r.bound(number, -1)
	case "FX":
		c.Lower = r.bound(number, 0)
		c.Upper = c.Lower
	case "FR":
		c.Lower, c.Upper = nil, nil
	case "MI":
		c.Lower = nil
	case "PL":
		c.Upper = nil
	case "BV":
		c.Lower, c.Upper = new(exact.Rat), new(exact.NewRat(1, 1))
	}
	if kind != "UP" && kind != "UI" && kind != "PL" {
		r.hasLower[column] = true
	}
	if kind == "UI" || kind == "LI" || kind == "BV" {
		r.warn(relaxed)
	}
}

// bound reads a number, or returns nil for an infinity of the given sign. By custom that is 1e30 or more.
func (r *reader) bound(word string, infinity int) *exact.Rat {
	unsigned, negative := strings.CutPrefix(strings.ToLower(word), "-")
	if name := strings.TrimPrefix(unsigned, "+"); name != "inf" && name != "infinity" {
		value, huge := r.number(word), exact.NewRat(1e15, 1).Mul(exact.NewRat(1e15, 1))
		if value.Cmp(huge) < 0 && value.Cmp(huge.Neg()) > 0 {
			return &value
		}
	}
	if infinity == 0 || negative != (infinity < 0) {
		r.failf("the bound %s counts as infinite, and leaves the column no value", scan.Quote(word))
	}
	return nil
}
