package mps

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/scan"
)

// Read reads a program. A fault in the file is a [*scan.Error].
//
// The fields of a line are separated by spaces. If that reading fails, they are
// taken from the columns of the fixed format, in which a name may hold spaces or be left out.
func Read(in io.Reader) (*Program, error) {
	lines, err := readLines(in)
	if err != nil {
		return nil, err
	}
	r := parse(lines, false)
	if r.fault != nil {
		if fixed := parse(lines, true); fixed.fault == nil || fixed.line > r.line {
			r = fixed
		}
	}
	if r.fault != nil {
		return nil, r.fault
	}
	return r.finish(), nil
}

type reader struct {
	Program
	fixed   bool
	line    int
	fault   *scan.Error
	section string
	passed  []string          // the sections so far
	sets    map[string]string // by section, the name of its first set
	warned  map[string]bool

	rows              []row
	rowsBy, columnsBy map[string]int
	column            int // the one that the last entry was in
	objectiveName     string
	objectiveLine     int
	entries           map[[2]int32]bool
	hasLower          map[int]bool
}

// A row is what the file says of one.
type row struct {
	name        string
	kind        string
	terms       []exact.Term
	side, width *exact.Rat // from RHS and RANGES
}

func parse(lines []line, fixed bool) *reader {
	r := &reader{fixed: fixed, column: -1, sets: map[string]string{}, warned: map[string]bool{},
		rowsBy: map[string]int{}, columnsBy: map[string]int{}, entries: map[[2]int32]bool{}, hasLower: map[int]bool{}}
	for _, l := range lines {
		r.line = l.number
		first, _ := utf8.DecodeRuneInString(l.text)
		switch words := strings.Fields(l.text); {
		case len(words) == 0:
			r.failf("the file ends without ENDATA")
		case !unicode.IsSpace(first) && r.isHeading(words):
			r.heading(strings.ToUpper(words[0]), words[1:])
		default:
			r.data(l.text, words)
		}
		if r.fault != nil {
			break
		}
	}
	return r
}

func (r *reader) failf(format string, args ...any) {
	if r.fault == nil {
		r.fault = &scan.Error{Line: r.line, Cause: fmt.Sprintf(format, args...)}
	}
}

// warn gives each warning once.
func (r *reader) warn(cause string) {
	if !r.warned[cause] {
		r.warned[cause], r.Warnings = true, append(r.Warnings, scan.Error{Line: r.line, Cause: cause})
	}
}

// isHeading tells a line that starts a section from data that some writers do not indent.
func (r *reader) isHeading(words []string) bool {
	if !slices.Contains(r.passed, "ROWS") {
		return r.section != "OBJSENSE" && r.section != "OBJNAME" || isSection(strings.ToUpper(words[0]))
	}
	name := strings.ToUpper(words[0])
	nonlinear := slices.Contains([]string{"QSECTION", "QCMATRIX", "CSECTION"}, name)
	return len(words) == 1 || len(words) == 2 && isSection(name) || nonlinear
}

func isSection(name string) bool {
	return slices.Contains([]string{"NAME", "OBJSENSE", "OBJNAME", "ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA"}, name)
}

func (r *reader) heading(name string, rest []string) {
	needs := map[string]string{"COLUMNS": "ROWS", "RHS": "COLUMNS", "RANGES": "COLUMNS", "BOUNDS": "COLUMNS", "ENDATA": "COLUMNS"}[name]
	switch {
	case !isSection(name):
		r.failf("%s is no section of a linear program: want NAME, OBJSENSE, OBJNAME, ROWS, COLUMNS, RHS, RANGES, BOUNDS or ENDATA", scan.Quote(name))
	case slices.Contains(r.passed, name):
		r.failf("a second %s section", name)
	case needs != "" && !slices.Contains(r.passed, needs):
		r.failf("%s must come after %s", name, needs)
	case name == "ENDATA" && r.objectiveName != "" && r.objective() < 0:
		r.failf("OBJNAME names %s, which is no row of type N", scan.Quote(r.objectiveName))
		r.fault.Line = r.objectiveLine
	}
	r.section, r.passed = name, append(r.passed, name)
	if len(rest) > 0 && (name == "OBJSENSE" || name == "OBJNAME") {
		r.data("", rest)
	}
}

func (r *reader) data(text string, words []string) {
	switch r.section {
	case "OBJSENSE":
		sense := strings.ToUpper(strings.Join(words, " "))
		if r.Maximize = sense == "MAX" || sense == "MAXIMIZE"; !r.Maximize && sense != "MIN" && sense != "MINIMIZE" {
			r.failf("OBJSENSE must be MIN or MAX, not %s", scan.Quote(sense))
		}
	case "OBJNAME":
		r.objectiveName, r.objectiveLine = strings.Join(words, " "), r.line
	case "ROWS":
		r.declareRow(r.fields(text, words, 0))
	case "COLUMNS":
		if slices.Contains(words, "'MARKER'") {
			r.marker(words[len(words)-1])
		} else {
			r.fillColumn(r.fields(text, words, 1))
		}
	case "RHS", "RANGES":
		r.limitRows(r.fields(text, words, 1))
	case "BOUNDS":
		r.limitColumn(r.fields(text, words, 0))
	default:
		r.failf("found %s where a section such as ROWS should start, at the left margin", scan.Quote(words[0]))
	}
}

// fields returns those of a line without any comment. A fixed line starts with some that must be blank.
func (r *reader) fields(text string, words []string, blank int) []string {
	if !r.fixed {
		isComment := func(word string) bool {
			_, isRow := r.rowsBy[word]
			_, isColumn := r.columnsBy[word]
			return (word[0] == '$' || word[0] == '*') && !isRow && !isColumn
		}
		if at := slices.IndexFunc(words[min(2, len(words)):], isComment); at >= 0 {
			return words[:2+at]
		}
		return words
	}
	fields, ok := fixedFields(text)
	if !ok || blank > 0 && fields[0] != "" {
		r.failf("the fields are not in the columns of the fixed format, which an earlier line needs")
		return nil
	}
	for len(fields) > blank && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields[blank:]
}

func (r *reader) number(word string) exact.Rat {
	n, err := scan.Number(word)
	if err == nil {
		return n
	}
	// Fortran writes a D before an exponent.
	n, other := scan.Number(strings.Replace(strings.ToUpper(word), "D", "E", 1))
	if other != nil {
		r.failf("%v", err)
	}
	return n
}

// objective returns the row of type N that OBJNAME names, or else the first, or -1.
func (r *reader) objective() int {
	return slices.IndexFunc(r.rows, func(candidate row) bool {
		return candidate.kind == "N" && (r.objectiveName == "" || candidate.name == r.objectiveName)
	})
}

func (r *reader) finish() *Program {
	objective := r.objective()
	for i, given := range r.rows {
		var side exact.Rat
		if given.side != nil {
			side = *given.side
		}
		if i == objective {
			r.Objective = exact.NewAffine(side.Neg(), given.terms...)
		} else if given.kind != "N" {
			lower, upper := rowLimits(given.kind, side, given.width)
			r.Rows = append(r.Rows, Limited{given.name, exact.NewAffine(exact.Rat{}, given.terms...), lower, upper})
		}
	}
	return &r.Program
}

// rowLimits applies a range, which reaches up from a G row, down from an L row, and by its sign from an E row.
func rowLimits(kind string, side exact.Rat, width *exact.Rat) (lower, upper *exact.Rat) {
	if kind != "L" {
		lower = &side
	}
	if kind != "G" {
		upper = &side
	}
	if width == nil {
		return lower, upper
	}
	size := *width
	if size.Sign() < 0 {
		size = size.Neg()
	}
	if kind == "G" || kind == "E" && width.Sign() > 0 {
		return lower, new(side.Add(size))
	}
	return new(side.Sub(size)), upper
}
