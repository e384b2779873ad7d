package ine

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/scan"
)

// unknownCount is what lrs writes for the number of rows, which it does not know in advance.
const unknownCount = "*****"

type reader struct {
	*scan.Scanner
	file        File
	marks       []mark
	nonNegative bool
	terms       []exact.Term
}

// A mark is a row that a linearity line names.
type mark struct{ row, line int }

// Read reads a file in UTF-8, or in UTF-16 with a byte-order mark. Text and options that it
// does not know are skipped before "begin" and after "end". A fault in the file is an [*Error].
//
// A file may have 1,000 columns, 1,000,000 rows and 10,000,000 numbers. A number
// may have 100,000 characters and an exponent up to 1,000, and is read exactly.
//
//polyan:proved
func Read(in io.Reader) (File, error) {
	r := reader{Scanner: scan.New(in)}
	if !r.options(false) {
		r.Failf(`the file has no "begin" line`)
	}
	r.matrix()
	if r.options(true) {
		r.Failf(`a second "begin": a file holds one polyhedron`)
	}
	r.applyOptions()
	if fault, ok := errors.AsType[*scan.Error](r.Err); ok {
		return File{}, (*Error)(fault)
	} else if r.Err != nil {
		return File{}, r.Err
	}
	return r.file, nil
}

// word returns the next word on any line, or "" at the end of the file.
// A word that starts with * or # makes the rest of its line a comment, unless stars is set and it is five stars.
//
//polyan:proved
func (r *reader) word(stars bool) string {
	for {
		word := r.WordOnLine()
		if word != "" && (!isComment(word) || stars && word == unknownCount) {
			return word
		}
		if !r.NextLine() {
			return ""
		}
	}
}

func isComment(word string) bool { return word[0] == '*' || word[0] == '#' }

// options reads lines up to "begin", and reports whether it came.
//
//polyan:proved
func (r *reader) options(afterEnd bool) bool {
	for {
		switch word := strings.ToLower(r.word(false)); {
		case word == "":
			return false
		case word == "begin":
			return true
		case word == "linearity" || word == "equality" || word == "partial_enum":
			r.linearity(word)
		case afterEnd && (word == "minimize" || word == "maximize"):
			r.objective(word)
		case word == "nonnegative":
			r.nonNegative = r.nonNegative || r.restIsEmpty()
		case !afterEnd && (word == "h-representation" || word == "v-representation"):
			r.file.Generators = word[0] == 'v'
			continue
		default:
			r.refuseMisspelling(word)
		}
		r.SkipLine()
	}
}

// refuseMisspelling fails on a line that is nearly an option, since to skip it would give another polyhedron.
//
//polyan:proved
func (r *reader) refuseMisspelling(first string) {
	second := strings.ToLower(r.WordOnLine())
	isRow := func(word string) bool { _, err := strconv.Atoi(word); return err == nil }
	switch {
	case first[0] == 'v' && strings.Contains(first, "repr") && first != "v-representation", first == "v" && strings.HasPrefix(second, "repr"):
		r.Failf(`write "V-representation", or start a comment with *`)
	case (strings.HasPrefix(first, "lin") || strings.HasPrefix(first, "equal")) && isRow(second) && isRow(r.WordOnLine()):
		r.Failf(`unknown option %s: write "linearity", or start a comment with *`, scan.Quote(first))
	}
}

//polyan:proved
func (r *reader) restIsEmpty() bool {
	word := r.WordOnLine()
	return word == "" || isComment(word)
}

//polyan:proved
func (r *reader) linearity(keyword string) {
	word := r.WordOnLine()
	count, err := strconv.Atoi(word)
	if err != nil && keyword != "linearity" {
		return // a sentence that starts with the word
	}
	if err != nil || count < 0 || count > maxRows {
		r.Failf("%s must be followed by a count from 0 to %d, not %s", keyword, maxRows, scan.Quote(word))
	}
	for i := 0; i < count && r.Err == nil; i++ {
		word := r.WordOnLine()
		row, err := strconv.Atoi(word)
		if word == "" {
			r.Failf("%s announces %d rows but lists %d", keyword, count, i)
		} else if err != nil {
			r.Failf("%s lists %s, which is not a row number", keyword, scan.Quote(word))
		} else if len(r.marks) == maxRows {
			r.Failf("%s lines list more than %d rows", keyword, maxRows)
		}
		r.marks = append(r.marks, mark{row, r.Line})
	}
	if !r.restIsEmpty() {
		r.Failf("%s announces %d rows but lists more", keyword, count)
	}
}

//polyan:proved
func (r *reader) objective(keyword string) {
	if r.file.Objective != nil {
		r.Failf("a second objective")
	}
	form, n := r.form(r.word(false))
	if n <= r.file.Dimension {
		r.Failf("%s needs %d numbers but has %d", keyword, r.file.Dimension+1, n)
	} else if !r.restIsEmpty() {
		r.Failf("%s needs %d numbers but has more", keyword, r.file.Dimension+1)
	}
	r.file.Objective = &Objective{form, keyword == "maximize"}
}

// size reads one number of the size line.
//
//polyan:proved
func (r *reader) size(word, what string, least, most int) int {
	n, err := strconv.Atoi(word)
	switch {
	case n > most:
		r.Failf("%s %s are past the limit of %d", strings.Trim(scan.Quote(word), `"`), what, most)
	case err != nil && !errors.Is(err, strconv.ErrRange) || n < least:
		r.Failf(`"begin" must be followed by the rows, columns and type, as in "3 4 integer", but for the %s there is %s`, what, scan.Quote(word))
	default:
		return n
	}
	return least
}

//polyan:proved
func (r *reader) matrix() {
	word := r.word(true)
	rows, known := maxRows, word != unknownCount
	if known {
		rows = r.size(word, "rows", 0, maxRows)
	}
	columns := r.size(r.word(false), "columns", 1, maxColumns)
	if !known {
		rows = min(rows, maxEntries/columns)
	} else if rows*columns > maxEntries {
		r.Failf("%d rows of %d columns are past the limit of %d numbers", rows, columns, maxEntries)
	}
	if word := r.word(false); !strings.EqualFold(word, "integer") && !strings.EqualFold(word, "rational") && !strings.EqualFold(word, "real") {
		r.Failf("the type of the numbers must be integer, rational or real, not %s", scan.Quote(word))
	}
	r.file.Dimension = columns - 1

	for r.Err == nil {
		done, lastLine := len(r.file.Rows), r.Line
		switch word := r.word(false); {
		case strings.EqualFold(word, "end") && (done == rows || !known):
			return
		case word == "" && (done == rows || !known):
			r.Failf(`the file has no "end" after its rows`)
		case done == rows && known:
			r.skipSurplus(word, r.Line > lastLine)
			return
		case done == rows:
			r.Failf("the rows are past the limit of %d", rows)
		default:
			form, n := r.form(word)
			if n == 0 {
				r.Failf("there are only %d of the %d rows", done, rows)
			} else if n < columns {
				r.Failf("row %d has only %d of its %d numbers", done+1, n, columns)
			} else if r.file.Generators && form.Const().Sign() < 0 {
				r.Failf("a row of a V-representation must start with 1 for a vertex or 0 for a ray, not %v", form.Const()) //polyan:ignore call: fmt only prints the Rat
			}
			r.file.Rows = append(r.file.Rows, form.AtLeastZero())
		}
	}
}

// skipSurplus passes over rows beyond the count on the size line, as lrs does. Numbers that do not
// make whole rows on lines of their own suggest that the count of columns is wrong, and are a fault.
//
//polyan:proved
func (r *reader) skipSurplus(first string, onNewLine bool) {
	rows, columns, start := len(r.file.Rows), r.file.Dimension+1, r.Line
	_, err := scan.Number(first) //polyan:ignore call: it divides by no zero
	whole, surplus := onNewLine && err == nil, 0
	for word := first; whole && !strings.EqualFold(word, "end"); surplus++ {
		_, n := r.form(word)
		lastLine := r.Line
		word = r.word(false)
		whole = n == columns && (r.Line > lastLine || strings.EqualFold(word, "end"))
	}
	if !whole {
		r.Line = start
		r.Failf(`found %s where "end" should follow the %d rows of %d numbers`, scan.Quote(first), rows, columns)
	}
	cause := fmt.Sprintf("the size line announces %d rows, so the rest, %d from here on, are ignored", rows, surplus)
	r.file.Warnings = append(r.file.Warnings, Error{start, cause})
}

// form reads a row that starts with word. It returns how many numbers came before "end" or the end of the file.
//
//polyan:proved
func (r *reader) form(word string) (f exact.Affine, n int) {
	var constant exact.Rat
	for r.terms = r.terms[:0]; word != "" && !strings.EqualFold(word, "end"); word = r.word(false) {
		k, err := scan.Number(word) //polyan:ignore call: it divides by no zero
		if err != nil {
			r.Failf("%v", err)
		} else if n == 0 {
			constant = k
		} else if k.Sign() != 0 {
			r.terms = append(r.terms, exact.Term{Coeff: k, Var: exact.Var(n - 1)})
		}
		if n++; n > r.file.Dimension {
			break
		}
	}
	return exact.NewAffine(constant, r.terms...), n //polyan:ignore call: no Rat has a denominator of 0
}

//polyan:proved
func (r *reader) applyOptions() {
	for _, m := range r.marks {
		switch r.Line = m.line; {
		case m.row < 1 || m.row > len(r.file.Rows):
			r.Failf("linearity names row %d, but the rows are 1 to %d", m.row, len(r.file.Rows))
		case r.file.Generators && r.file.Rows[m.row-1].Form.Const().Sign() != 0:
			r.Failf("linearity names row %d, which is a vertex and not a ray", m.row)
		default:
			r.file.Rows[m.row-1].Equality = true
		}
	}
	if r.nonNegative && !r.file.Generators {
		for v := range exact.Var(r.file.Dimension) {
			//polyan:ignore call: no Rat has a denominator of 0
			r.file.Rows = append(r.file.Rows, exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: v}).AtLeastZero())
		}
	}
}
