package report

import (
	"path/filepath"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
)

// A workList is all the checks that are not proved, as the script of the page reads them.
type workList struct {
	Files []workFile `json:"files"`
	Items []workItem `json:"items"`
}

type workFile struct {
	Name    string `json:"name"`
	Package int    `json:"package"`
}

type workItem struct {
	File     int           `json:"file"`
	Line     int           `json:"line"`
	Verdict  string        `json:"verdict"` // or "suppressed", or "old"
	Kind     analysis.Kind `json:"kind"`
	Function string        `json:"function"`
	Message  string        `json:"message"`
	Missing  string        `json:"missing"`
	Example  string        `json:"example,omitempty"`
	Related  []workLink    `json:"related,omitempty"`
}

type workLink struct {
	File    int    `json:"file"` // -1 if the page does not have it
	Name    string `json:"name"`
	Line    int    `json:"line"`
	Message string `json:"message"`

	path string
}

func (l *workList) add(name string, file *htmlFile) {
	for _, f := range file.findings {
		if f.Verdict == analysis.Proved {
			continue
		}
		item := workItem{
			File: len(l.Files), Line: f.Written.At.Line, Verdict: Class(f), Kind: f.Kind, Function: Printable(f.Function),
			Message: Printable(Message(f)), Missing: Printable(missingFact(f)), Example: PrintableLines(f.Example),
		}
		if f.Novelty == runner.Old && f.Suppression == nil {
			item.Verdict = "old"
		}
		for _, r := range f.Related {
			at := r.Position
			item.Related = append(item.Related, workLink{-1, Printable(filepath.Base(at.Filename)), at.Line, Printable(r.Message), at.Filename})
		}
		l.Items = append(l.Items, item)
	}
	l.Files = append(l.Files, workFile{name, file.pkg})
}

// linkRelated points related places to their files, once all are known.
func (l *workList) linkRelated(files []*htmlFile) {
	indexes := map[string]int{}
	for i, file := range files {
		indexes[file.path] = i
	}
	for _, item := range l.Items {
		for k, link := range item.Related {
			if i, ok := indexes[link.path]; ok {
				item.Related[k].File = i
			}
		}
	}
}

// missingFact returns what would have to be known to prove a check, or else what stands in the way.
func missingFact(f *runner.Finding) string {
	_, fact, ok := strings.Cut(f.Message, ": nothing shows that ")
	switch {
	case ok:
		fact, _, _ = strings.Cut(fact, "; ")
		return fact
	case f.Kind == analysis.Directive:
		return "(a directive is at fault)"
	case f.Verdict == analysis.Fails:
		return "(none: it is a bug)"
	case f.Verdict == analysis.Conditional:
		return "(that no arithmetic wraps around)"
	}
	if _, fact, ok = strings.Cut(f.Message, " may break the precondition "); ok {
		fact, _, _ = strings.Cut(fact, "; ")
		return fact
	}
	return "(no single fact)"
}

// An htmlAssumption is a directive that proofs may take on trust.
type htmlAssumption struct {
	File, Line int
	Name, Text string
}

func assumptionsIn(o *runner.Outcome, path string) (list []htmlAssumption) {
	for _, assumption := range o.Assumptions {
		if assumption.Position.Filename == path {
			list = append(list, htmlAssumption{Line: assumption.Position.Line, Text: Printable(assumption.Message)})
		}
	}
	return list
}
