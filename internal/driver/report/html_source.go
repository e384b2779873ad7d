package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

// An htmlSource is a file as the script of the page reads it.
type htmlSource struct {
	Text  string     `json:"text"`
	Marks []htmlMark `json:"marks"` // in order, and apart
}

// An htmlMark is a stretch of a line that belongs to a check. It counts UTF-16 units of the Text, as scripts do.
type htmlMark struct {
	Line  int    `json:"line"`
	From  int    `json:"from"`
	To    int    `json:"to"`
	Class string `json:"class"`
	Why   string `json:"why"`
}

func sourceOf(text *source.Text, findings []*runner.Finding) htmlSource {
	byLine := map[int][]*runner.Finding{}
	for _, f := range findings {
		byLine[f.Written.At.Line] = append(byLine[f.Written.At.Line], f)
	}
	var lines []string
	marks := []htmlMark{}
	for n := 1; n < text.Lines() || n == text.Lines() && text.Line(n) != ""; n++ {
		lines = append(lines, shown(text.Line(n)))
		if len(byLine[n]) > 0 {
			marks = append(marks, marksOf(n, text.Line(n), byLine[n])...)
		}
	}
	return htmlSource{strings.Join(lines, "\n"), marks}
}

func shown(code string) string { return PrintableLines(strings.TrimPrefix(code, "\ufeff")) }

// marksOf gives each byte of a line to the shortest operation that holds it. An operation around
// others still keeps its own bracket or operator.
func marksOf(number int, line string, findings []*runner.Finding) (marks []htmlMark) {
	type stretch struct{ start, end int }
	checks := map[stretch][]*runner.Finding{}
	for _, f := range findings {
		s := stretch{len(line) - len(strings.TrimLeft(line, " \t")), len(line)}
		if at := f.Written; at.Start.Line == at.At.Line {
			s.start = min(max(at.Start.Column-1, 0), len(line))
		}
		if at := f.Written; at.End.Line == at.At.Line {
			s.end = min(max(at.End.Column-1, s.start), len(line))
		}
		checks[s] = append(checks[s], f)
	}
	owners := make([]stretch, len(line))
	longestFirst := func(a, b stretch) int { return cmp.Or(b.end-b.start-(a.end-a.start), a.start-b.start) }
	for _, s := range slices.SortedFunc(maps.Keys(checks), longestFirst) {
		for i := s.start; i < s.end; i++ {
			owners[i] = s
		}
	}
	units := 0
	for start, end := 0, 0; start < len(line); start = end {
		for end < len(line) && owners[end] == owners[start] {
			end++
		}
		from := units
		if units += source.Units(shown(line[start:end])); owners[start] != (stretch{}) {
			class, why := explainMark(checks[owners[start]])
			marks = append(marks, htmlMark{number, from, units, class, why})
		}
	}
	return marks
}

func explainMark(findings []*runner.Finding) (class, why string) {
	var lines []string
	worst := findings[0]
	for _, f := range findings {
		if f.IsOpen() && !worst.IsOpen() || f.IsOpen() == worst.IsOpen() && f.Verdict > worst.Verdict {
			worst = f
		}
		lines = append(lines, fmt.Sprintf("%v: %s", f.Verdict, Printable(Message(f))))
		for _, related := range f.Related {
			lines = append(lines, fmt.Sprintf("  line %d: %s", related.Position.Line, Printable(related.Message)))
		}
	}
	return Class(worst), strings.Join(lines, "\n")
}
