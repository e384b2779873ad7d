package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"iter"
	"maps"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

//go:embed page.html
var pageTemplate string

type htmlPage struct {
	Tally    tally
	Problems []string
	Failing  []htmlLink
	Packages []htmlPackage
}

type htmlLink struct{ Anchor, Place, Message string }

type htmlPackage struct {
	Path  string
	Tally tally
	Files []*htmlFile
}

type htmlFile struct {
	ID, Name string
	Tally    tally
	Failing  bool

	path   string
	byLine map[int][]*runner.Finding
}

type htmlLine struct {
	Number int
	Anchor string // if it has checks
	Pieces []htmlPiece
}

// A htmlPiece is a stretch of a line. If it belongs to a check, Class is that of its verdict.
type htmlPiece struct{ Text, Class, Why string }

// HTML writes one page that needs no other file and runs no script. It shows the source of each file that
// has findings, named from dir, so the outcome should hold those of all verdicts.
func HTML(w io.Writer, o *runner.Outcome, dir string) error {
	page := htmlPage{Tally: tallyOf(o.Packages...)}
	for _, problem := range o.Problems {
		page.Problems = append(page.Problems, PrintableLines(problem))
	}
	files, count := map[string]map[string]*htmlFile{}, 0
	for _, p := range o.Packages {
		files[p.Path] = map[string]*htmlFile{}
	}
	for i := range o.Findings {
		f := &o.Findings[i]
		file, line := files[f.Package.Path][f.Written.File], f.Written.At.Line
		if file == nil {
			count++
			file = &htmlFile{ID: fmt.Sprint("f", count), Name: Printable(Relative(dir, f.Written.File)), path: f.Written.File, byLine: map[int][]*runner.Finding{}}
			files[f.Package.Path][file.path] = file
		}
		if file.byLine[line] = append(file.byLine[line], f); f.Kind != analysis.Directive {
			file.Tally[f.Verdict]++
		}
		if f.Verdict == analysis.Fails && f.Suppression == nil {
			file.Failing = true
			page.Failing = append(page.Failing, htmlLink{file.anchor(line), fmt.Sprintf("%s:%d", file.Name, line), Printable(f.Message)})
		}
	}
	for _, p := range o.Packages {
		sorted := slices.SortedFunc(maps.Values(files[p.Path]), func(a, b *htmlFile) int { return cmp.Compare(a.path, b.path) })
		page.Packages = append(page.Packages, htmlPackage{Printable(p.Path), tallyOf(p), sorted})
	}
	return template.Must(template.New("page").Parse(pageTemplate)).Execute(w, page)
}

// Share returns the proved share, rounded down so that 100% means all.
func (t tally) Share() string {
	if t.Total() == 0 {
		return "no checks"
	}
	return fmt.Sprintf("%.1f%%", float64(1000*t[analysis.Proved]/t.Total())/10)
}

// Counts yields the name and count of each verdict.
func (t tally) Counts() iter.Seq2[string, int] {
	return func(yield func(string, int) bool) {
		for verdict, n := range t {
			if !yield(analysis.Verdict(verdict).String(), n) {
				return
			}
		}
	}
}

func (f *htmlFile) anchor(line int) string { return fmt.Sprintf("%s-%d", f.ID, line) }

// Lines reads the file, so that only one is in memory at a time.
func (f *htmlFile) Lines() (lines []htmlLine) {
	text := new(source.Reader).Read(f.path)
	for n := 1; n < text.Lines() || n == text.Lines() && text.Line(n) != ""; n++ {
		line := htmlLine{Number: n, Pieces: pieces(text.Line(n), f.byLine[n])}
		if len(f.byLine[n]) > 0 {
			line.Anchor = f.anchor(n)
		}
		lines = append(lines, line)
	}
	return lines
}

// pieces gives each byte of a line to the shortest operation that holds it. An operation around
// others still keeps its own bracket or operator.
func pieces(line string, findings []*runner.Finding) (list []htmlPiece) {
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
	for _, s := range slices.SortedFunc(maps.Keys(checks), func(a, b stretch) int { return cmp.Or(b.end-b.start-(a.end-a.start), a.start-b.start) }) {
		for i := s.start; i < s.end; i++ {
			owners[i] = s
		}
	}
	for start, end := 0, 0; start < len(line); start = end {
		for end < len(line) && owners[end] == owners[start] {
			end++
		}
		piece := htmlPiece{Text: PrintableLines(strings.TrimPrefix(line[start:end], "\ufeff"))}
		if owner := owners[start]; owner != (stretch{}) {
			piece.Class, piece.Why = explainPiece(checks[owner])
		}
		list = append(list, piece)
	}
	return list
}

func explainPiece(findings []*runner.Finding) (class, why string) {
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
	if class = worst.Verdict.String(); worst.Suppression != nil {
		class = "suppressed"
	}
	return class, strings.Join(lines, "\n")
}
