package report

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

// GitHub writes a workflow command for each finding that is not suppressed, which GitHub Actions
// turns into an annotation. Files are named from root.
func GitHub(w io.Writer, o *runner.Outcome, root string) error {
	data := strings.NewReplacer("%", "%25", "\n", "%0A")
	property := strings.NewReplacer("%", "%25", ":", "%3A", ",", "%2C")
	name := func(file string) string { return Printable(filepath.ToSlash(Relative(root, file))) }
	files := source.Reader{Overlay: o.Overlay}
	for _, f := range o.Findings {
		if f.Suppression != nil {
			continue
		}
		level := [...]string{analysis.Proved: "notice", analysis.Conditional: "notice", analysis.Unknown: "warning", analysis.Fails: "error"}[gravity(&f)]
		start, end := extent(&f)
		r := regionOf(&files, start, end)
		place := fmt.Sprintf("file=%s,line=%d,endLine=%d", property.Replace(name(f.Position.Filename)), r.StartLine, r.EndLine)
		if r.StartLine == r.EndLine { // GitHub takes columns only then
			place += fmt.Sprintf(",col=%d,endColumn=%d", r.StartColumn, max(r.StartColumn, r.EndColumn-1))
		}
		message := Printable(f.Message)
		for _, related := range f.Related {
			message += fmt.Sprintf("\n%s:%d: %s", name(related.Position.Filename), related.Position.Line, Printable(related.Message))
		}
		if _, err := fmt.Fprintf(w, "::%s %s,title=polyan %s::%s\n", level, place, f.Kind, data.Replace(message)); err != nil {
			return err
		}
	}
	return nil
}
