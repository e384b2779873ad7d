package mps

import (
	"io"
	"slices"
	"strings"
	"unicode"

	"github.com/polyan/polyan/internal/lp/scan"
)

// A line is neither blank nor a comment.
type line struct {
	number int
	text   string
}

// readLines reads up to ENDATA.
func readLines(in io.Reader) (lines []line, err error) {
	s, size := scan.New(in), 0
	for more := true; more; more = s.NextLine() {
		text := strings.TrimRightFunc(s.RestOfLine(), unicode.IsSpace)
		if size += len(text) + 1; size > maxBytes {
			s.Failf("the file is longer than the limit of %d bytes", maxBytes)
		} else if len(lines) == maxLines {
			s.Failf("the file is longer than the limit of %d lines", maxLines)
		}
		if text == "" || text[0] == '*' {
			continue
		}
		if lines = append(lines, line{s.Line, text}); strings.EqualFold(text, "ENDATA") {
			return lines, s.Err
		}
	}
	if s.Err == nil {
		// A fault further up says more than the missing end.
		lines = append(lines, line{number: s.Line})
	}
	return lines, s.Err
}

// Resembles reports whether the start of a file is that of an MPS file rather than a cdd or lrs one.
func Resembles(start io.Reader) bool {
	s := scan.New(start)
	for more := true; more; more = s.NextLine() {
		switch word := strings.ToUpper(s.WordOnLine()); {
		case word == "BEGIN":
			return false
		case word == "ROWS" && s.WordOnLine() == "":
			return s.NextLine() && s.WordOnLine() != "begin"
		}
	}
	return false
}

// fixedFields returns the fields of a line in the fixed format, blank ones too, if it has nothing between them.
func fixedFields(text string) (fields []string, ok bool) {
	spans := [...]struct{ from, to int }{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}
	const serialFrom = 72 // where a punched card had its number
	card := []rune(text)
	cut := func(from, to int) string {
		return strings.TrimSpace(string(card[min(from, len(card)):min(to, len(card))]))
	}
	end := 0
	for i, span := range spans {
		field := cut(span.from, span.to)
		if cut(end, span.from) != "" {
			return nil, false
		}
		if (i == 2 || i == 4) && strings.HasPrefix(field, "$") {
			return fields, true // a comment
		}
		fields, end = append(fields, field), span.to
	}
	return fields, cut(end, serialFrom) == "" && !slices.Contains(card, '\t')
}
