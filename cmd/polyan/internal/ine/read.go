package ine

import (
	"errors"
	"io"
	"strconv"
	"strings"

	"github.com/polyan/polyan/exact"
)

// unknownCount is what lrs writes for the number of rows, which it does not know in advance.
const unknownCount = "*****"

type reader struct {
	*scanner
	file        File
	marks       []mark
	nonNegative bool
	terms       []exact.Term
}

// A mark is a row that a linearity line names.
type mark struct{ row, line int }

// Read reads a file in UTF-8, or in UTF-16 with a byte-order mark. Text and options that it
// does not know are skipped before "begin" and after "end". A fault in the file is an [*Error].
func Read(in io.Reader) (File, error) {
	r := reader{scanner: newScanner(in)}
	if !r.options(false) {
		r.failf(`the file has no "begin" line`)
	}
	r.matrix()
	if r.options(true) {
		r.failf(`a second "begin": a file holds one polyhedron`)
	}
	r.applyOptions()
	if r.err != nil {
		return File{}, r.err
	}
	return r.file, nil
}

// options reads lines up to "begin", and reports whether it came.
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
		r.skipLine()
	}
}

// refuseMisspelling fails on a line that is nearly an option, since to skip it would give another polyhedron.
func (r *reader) refuseMisspelling(first string) {
	second := strings.ToLower(r.wordOnLine())
	isRow := func(word string) bool { _, err := strconv.Atoi(word); return err == nil }
	switch {
	case first[0] == 'v' && strings.Contains(first, "repr") && first != "v-representation", first == "v" && strings.HasPrefix(second, "repr"):
		r.failf(`write "V-representation", or start a comment with *`)
	case (strings.HasPrefix(first, "lin") || strings.HasPrefix(first, "equal")) && isRow(second) && isRow(r.wordOnLine()):
		r.failf(`unknown option %s: write "linearity", or start a comment with *`, quote(first))
	}
}

func (r *reader) restIsEmpty() bool {
	word := r.wordOnLine()
	return word == "" || isComment(word)
}

func (r *reader) linearity(keyword string) {
	word := r.wordOnLine()
	count, err := strconv.Atoi(word)
	if err != nil && keyword != "linearity" {
		return // a sentence that starts with the word
	}
	if err != nil || count < 0 || count > MaxRows {
		r.failf("%s must be followed by a count from 0 to %d, not %s", keyword, MaxRows, quote(word))
	}
	for i := 0; i < count && r.err == nil; i++ {
		word := r.wordOnLine()
		row, err := strconv.Atoi(word)
		if word == "" {
			r.failf("%s announces %d rows but lists %d", keyword, count, i)
		} else if err != nil {
			r.failf("%s lists %s, which is not a row number", keyword, quote(word))
		} else if len(r.marks) == MaxRows {
			r.failf("%s lines list more than %d rows", keyword, MaxRows)
		}
		r.marks = append(r.marks, mark{row, r.line})
	}
	if !r.restIsEmpty() {
		r.failf("%s announces %d rows but lists more", keyword, count)
	}
}

func (r *reader) objective(keyword string) {
	if r.file.Objective != nil {
		r.failf("a second objective")
	}
	form, n := r.form(r.word(false))
	if n <= r.file.Dimension {
		r.failf("%s needs %d numbers but has %d", keyword, r.file.Dimension+1, n)
	} else if !r.restIsEmpty() {
		r.failf("%s needs %d numbers but has more", keyword, r.file.Dimension+1)
	}
	r.file.Objective = &Objective{form, keyword == "maximize"}
}

// size reads one number of the size line.
func (r *reader) size(word, what string, least, most int) int {
	n, err := strconv.Atoi(word)
	switch {
	case n > most:
		r.failf("%s %s are past the limit of %d", strings.Trim(quote(word), `"`), what, most)
	case err != nil && !errors.Is(err, strconv.ErrRange) || n < least:
		r.failf(`"begin" must be followed by the rows, columns and type, as in "3 4 integer", but for the %s there is %s`, what, quote(word))
	default:
		return n
	}
	return least
}

func (r *reader) matrix() {
	word := r.word(true)
	rows, known := MaxRows, word != unknownCount
	if known {
		rows = r.size(word, "rows", 0, MaxRows)
	}
	columns := r.size(r.word(false), "columns", 1, MaxColumns)
	if !known {
		rows = min(rows, MaxEntries/columns)
	} else if rows*columns > MaxEntries {
		r.failf("%d rows of %d columns are past the limit of %d numbers", rows, columns, MaxEntries)
	}
	if word := r.word(false); !strings.EqualFold(word, "integer") && !strings.EqualFold(word, "rational") && !strings.EqualFold(word, "real") {
		r.failf("the type of the numbers must be integer, rational or real, not %s", quote(word))
	}
	r.file.Dimension = columns - 1

	for r.err == nil {
		done := len(r.file.Rows)
		switch word := r.word(false); {
		case strings.EqualFold(word, "end") && (done == rows || !known):
			return
		case word == "" && (done == rows || !known):
			r.failf(`the file has no "end" after its rows`)
		case done == rows && known:
			r.failf(`found %s where "end" should follow the %d rows of %d numbers`, quote(word), rows, columns)
		case done == rows:
			r.failf("the rows are past the limit of %d", rows)
		default:
			form, n := r.form(word)
			if n == 0 {
				r.failf("there are only %d of the %d rows", done, rows)
			} else if n < columns {
				r.failf("row %d has only %d of its %d numbers", done+1, n, columns)
			} else if r.file.Generators && form.Const().Sign() < 0 {
				r.failf("a row of a V-representation must start with 1 for a vertex or 0 for a ray, not %v", form.Const())
			}
			r.file.Rows = append(r.file.Rows, form.AtLeastZero())
		}
	}
}

// form reads a row that starts with word. It returns how many numbers came before "end" or the end of the file.
func (r *reader) form(word string) (f exact.Affine, n int) {
	var constant exact.Rat
	for r.terms = r.terms[:0]; word != "" && !strings.EqualFold(word, "end"); word = r.word(false) {
		k, err := ParseNumber(word)
		if err != nil {
			r.failf("%v", err)
		} else if n == 0 {
			constant = k
		} else if k.Sign() != 0 {
			r.terms = append(r.terms, exact.Term{Coeff: k, Var: exact.Var(n - 1)})
		}
		if n++; n > r.file.Dimension {
			break
		}
	}
	return exact.NewAffine(constant, r.terms...), n
}

func (r *reader) applyOptions() {
	for _, m := range r.marks {
		switch r.line = m.line; {
		case m.row < 1 || m.row > len(r.file.Rows):
			r.failf("linearity names row %d, but the rows are 1 to %d", m.row, len(r.file.Rows))
		case r.file.Generators && r.file.Rows[m.row-1].Form.Const().Sign() != 0:
			r.failf("linearity names row %d, which is a vertex and not a ray", m.row)
		default:
			r.file.Rows[m.row-1].Equality = true
		}
	}
	if r.nonNegative && !r.file.Generators {
		for v := range exact.Var(r.file.Dimension) {
			r.file.Rows = append(r.file.Rows, exact.NewAffine(exact.Rat{}, exact.Term{Coeff: exact.NewRat(1, 1), Var: v}).AtLeastZero())
		}
	}
}
