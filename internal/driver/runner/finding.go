package runner

import (
	"bytes"
	"cmp"
	"fmt"
	"go/token"
	"slices"

	goanalysis "golang.org/x/tools/go/analysis"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/source"
)

// A Finding is a check with its positions resolved.
type Finding struct {
	Position   token.Position
	Start, End token.Position
	Kind       analysis.Kind
	Verdict    analysis.Verdict
	Function   string
	Message    string
	Related    []Related

	Rule, Example string // as in [analysis.Check]
	Required      bool   // likewise

	Package       *Package
	Novelty       Novelty
	Suppression   *analysis.Suppression
	Fixes, Offers []Fix
	Explanation   []string // if Config.Explain is set
	Reproduction  *analysis.Reproduction

	// Written is where the operation stands in a Go file of the user's. After a //line
	// directive, the positions above name another place.
	Written Span

	// Code is the operation as written, and Line the line of its Position. Both are cut
	// at maxQuote bytes, and are empty if the check is proved.
	Code, Line string
}

const maxQuote = 400

// A Novelty says how a finding compares with an earlier revision.
type Novelty int

// The novelties. Without a revision to compare with, all is new.
const (
	New  Novelty = iota
	Old          // it was there, with a verdict as bad
	Lost         // it was proved, and is not now
)

// IsOpen reports whether a finding calls for attention: it is neither proved, suppressed nor old.
func (f *Finding) IsOpen() bool {
	return f.Verdict != analysis.Proved && f.Suppression == nil && f.Novelty != Old
}

// A Span is a stretch of a file, with the point At which its finding is reported.
type Span struct {
	File           string
	Start, At, End source.Point
}

// A Package says where findings belong. An external test has a path and a name that end in "_test".
type Package struct {
	Path, Name, Dir string
	Module          string // its path, if there is one
	Files           []string
	Unchanged       bool                    // since the earlier files of [RunTwice], with all that it imports
	Verdicts        [analysis.Fails + 1]int // how many of its checks have each
}

// Related is another place that bears on a finding.
type Related struct {
	Position token.Position
	Message  string
}

func (r Related) String() string { return fmt.Sprintf("%v: %s", r.Position, r.Message) }

// A Fix is a set of edits that belong together.
type Fix struct {
	Message string
	Edits   []Edit
}

// An Edit replaces the bytes of a file from Start up to End, which were OldText when it was analysed.
type Edit struct {
	File             string
	Start, End       int
	OldText, NewText string
}

// Resolve returns the finding for a check that another driver has come by. It needs the content of the check's file.
func Resolve(fset *token.FileSet, contents map[string][]byte, sources []string, c analysis.Check) Finding {
	c.Fixes, c.Offers = nil, nil
	return (&checked{fset: fset, contents: contents}).resolve(c, sources)
}

// resolve drops the fixes that would edit a file that is not one of the sources, such as cgo's output.
func (code *checked) resolve(c analysis.Check, sources []string) Finding {
	fset, file := code.fset, code.fset.File(c.Pos)
	f := Finding{Position: fset.Position(c.Pos), Start: fset.Position(c.Start), End: fset.Position(c.End),
		Kind: c.Kind, Verdict: c.Verdict, Function: c.Function, Message: c.Message, Rule: c.Rule, Example: c.Example, Required: c.Required,
		Suppression: c.Suppression, Explanation: c.Explanation, Reproduction: c.Reproduction}
	isCgoOutput := !slices.Contains(sources, file.Name())
	point := func(pos token.Pos) source.Point { return source.PointOf(file.PositionFor(pos, isCgoOutput)) }
	f.Written = Span{file.PositionFor(c.Pos, isCgoOutput).Filename, point(c.Start), point(c.Pos), point(c.End)}
	if c.Verdict != analysis.Proved {
		content := code.contents[file.Name()]
		quote := func(text []byte) string { return string(text[:min(len(text), maxQuote)]) }
		f.Code = quote(content[f.Start.Offset:max(f.Start.Offset, f.End.Offset)])
		rest := content[file.Offset(file.LineStart(file.PositionFor(c.Pos, false).Line)):]
		line, _, _ := bytes.Cut(rest[:min(len(rest), maxQuote)], []byte("\n"))
		f.Line = string(line)
	}
	for _, related := range c.Related {
		if position := fset.Position(related.Pos); position.IsValid() {
			f.Related = append(f.Related, Related{position, related.Message})
		}
	}
	f.Fixes, f.Offers = code.resolveFixes(c.Fixes, sources), code.resolveFixes(c.Offers, sources)
	return f
}

func (code *checked) resolveFixes(list []goanalysis.SuggestedFix, sources []string) (fixes []Fix) {
	fset := code.fset
	for _, suggested := range list {
		fix := Fix{Message: suggested.Message}
		for _, e := range suggested.TextEdits {
			if file := fset.File(e.Pos); file != nil && slices.Contains(sources, file.Name()) {
				start, end := file.Offset(e.Pos), file.Offset(max(e.Pos, e.End))
				fix.Edits = append(fix.Edits, Edit{file.Name(), start, end, string(code.contents[file.Name()][start:end]), string(e.NewText)})
			}
		}
		if len(fix.Edits) == len(suggested.TextEdits) {
			fixes = append(fixes, fix)
		}
	}
	return fixes
}

// comparePlaces gives 0 for two findings on the same check. The offset tells apart
// those that a //line directive puts in one place.
func comparePlaces(a, b Finding) int {
	p, q := a.Position, b.Position
	return cmp.Or(cmp.Compare(p.Filename, q.Filename), cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column),
		cmp.Compare(a.Kind, b.Kind), cmp.Compare(p.Offset, q.Offset))
}

// compareFindings orders by place, and then puts the worst first.
func compareFindings(a, b Finding) int {
	if order := comparePlaces(a, b); order != 0 {
		return order
	}
	return cmp.Or(cmp.Compare(b.Verdict, a.Verdict), cmp.Compare(a.Message, b.Message), cmp.Compare(a.Function, b.Function),
		cmp.Compare(a.Written.File, b.Written.File))
}

// mergeVariants keeps the worst finding for each check, and of equally bad ones that of the package without
// its tests, which comes first. A directive is at fault only if it is so in each variant that has its file.
func mergeVariants(variants []variant) (merged []Finding) {
	slices.SortFunc(variants, func(a, b variant) int { return cmp.Compare(len(a.files), len(b.files)) })
	for _, v := range variants {
		for _, f := range v.findings {
			excused := func(other variant) bool {
				return slices.Contains(other.files, f.Written.File) &&
					!slices.ContainsFunc(other.findings, func(g Finding) bool { return comparePlaces(f, g) == 0 })
			}
			if f.Kind != analysis.Directive || !slices.ContainsFunc(variants, excused) {
				merged = append(merged, f)
			}
		}
	}
	if len(variants) == 1 {
		return merged
	}
	slices.SortStableFunc(merged, func(a, b Finding) int { return cmp.Or(comparePlaces(a, b), cmp.Compare(b.Verdict, a.Verdict)) })
	return slices.CompactFunc(merged, func(a, b Finding) bool { return comparePlaces(a, b) == 0 })
}
