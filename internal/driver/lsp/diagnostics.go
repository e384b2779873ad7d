package lsp

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"reflect"
	"slices"
	"time"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

// debounce is how long typing must pause before analysis starts.
const debounce = 50 * time.Millisecond

// A publication is what the client was last told about a document.
type publication struct {
	document    *document
	diagnostics []diagnostic // of findings
	notice      []diagnostic // of why there are none, or only old ones
	analysis    analysisParams
}

// diagnoseLater checks all documents, since each may depend on what changed.
// For those that do not, the workspace has the answer at once.
func (s *server) diagnoseLater(snap *snapshot) {
	if snap.queued.Swap(true) {
		return
	}
	s.tasks.Go(func() {
		defer s.survive()
		select {
		case <-time.After(debounce):
		case <-snap.ctx.Done():
		}
		snap.queued.Store(false)
		for _, d := range snap.documents {
			s.withWorkspace(snap.ctx, func() { s.publish(snap, d, s.check(snap.ctx, snap, d, false)) })
		}
		s.withWorkspace(snap.ctx, func() { s.retain(slices.Collect(maps.Keys(snap.buffers()))) })
	})
}

// withWorkspace waits for its turn to work, and does nothing if ctx is done first.
func (s *server) withWorkspace(ctx context.Context, work func()) {
	select {
	case s.turn <- struct{}{}:
		defer func() { <-s.turn }()
		if ctx.Err() == nil {
			work()
		}
	case <-ctx.Done():
	}
}

func (s *server) publish(snap *snapshot, d *document, r result) {
	next := publication{d, s.diagnosticsOf(snap, d, r), r.notice(d), r.analysis(d)}
	s.mu.Lock()
	defer s.mu.Unlock()
	last := s.published[d.path]
	if snap.ctx.Err() != nil {
		return
	}
	if r.state == uncompiled && last.document != nil {
		next.diagnostics = last.carriedTo(d)
	}
	s.published[d.path] = next
	all := append(next.notice, next.diagnostics...)
	if last.document != d || !reflect.DeepEqual(all, append(last.notice, last.diagnostics...)) {
		s.notify("textDocument/publishDiagnostics", encode(publishParams{d.uri, d.version, all}))
	}
	if s.client.Capabilities.Experimental.Analysis && (last.document != d || !reflect.DeepEqual(next.analysis, last.analysis)) {
		s.notify("polyan/analysis", encode(next.analysis))
	}
}

func (s *server) withdraw(d *document) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.published, d.path)
	delete(s.faults, d.path)
	s.notify("textDocument/publishDiagnostics", encode(publishParams{d.uri, d.version, []diagnostic{}}))
}

func (s *server) diagnosticsOf(snap *snapshot, d *document, r result) (diagnostics []diagnostic) {
	for _, f := range r.findings {
		if r.shows(&f) {
			diagnostics = append(diagnostics, s.diagnosticOf(snap, d, &f))
		}
	}
	for _, e := range r.errors {
		if e.Position.Filename == d.path {
			diagnostics = append(diagnostics, diagnostic{Range: restOfLine(d.text, source.PointOf(e.Position)),
				Severity: severityError, Code: "error", Source: "polyan", Message: report.Printable(e.Message)})
		}
	}
	return diagnostics
}

// diagnosticOf ranks a bug as a warning, as gopls does its own analyzers' findings: errors stop a build.
func (s *server) diagnosticOf(snap *snapshot, d *document, f *runner.Finding) diagnostic {
	severities := [...]int{analysis.Proved: severityHint, analysis.Conditional: severityHint,
		analysis.Unknown: severityInformation, analysis.Fails: severityWarning}
	result := diagnostic{Range: spanOf(d.text, f.Written.Start, f.Written.End),
		Severity: severities[f.Verdict], Code: string(f.Kind), Source: "polyan", Message: report.Printable(f.Message)}
	if f.Required {
		result.Severity = severityWarning
	}
	for _, r := range f.Related {
		message := report.Printable(r.Message)
		if !s.client.Capabilities.Document.Diagnostics.Related {
			result.Message += fmt.Sprintf("\n%s:%d: %s", report.Printable(filepath.Base(r.Position.Filename)), r.Position.Line, message)
			continue
		}
		other := snap.read(r.Position.Filename)
		result.Related = append(result.Related, related{location{other.uri, restOfLine(other.text, source.PointOf(r.Position))}, message})
	}
	return result
}

func restOfLine(text *source.Text, from source.Point) span {
	return spanOf(text, from, source.Point{Line: from.Line, Column: len(text.Line(from.Line)) + 1})
}

// carriedTo keeps the diagnostics on lines that an edit left alone, so that they do not
// flicker while the code does not compile.
func (p publication) carriedTo(d *document) []diagnostic {
	old, now := p.document.text, d.text
	head, tail, shorter := 0, 0, min(old.Lines(), now.Lines())
	for head < shorter && old.Line(head+1) == now.Line(head+1) {
		head++
	}
	for head+tail < shorter && old.Line(old.Lines()-tail) == now.Line(now.Lines()-tail) {
		tail++
	}
	move := func(s *span) bool {
		if s.End.Line < head || s.Start.Line < old.Lines()-tail {
			return s.End.Line < head
		}
		s.Start.Line += now.Lines() - old.Lines()
		s.End.Line += now.Lines() - old.Lines()
		return true
	}
	carried := []diagnostic{}
	for _, diag := range p.diagnostics {
		all := diag.Related
		diag.Related = nil
		for _, r := range all {
			if r.Location.URI != d.uri || move(&r.Location.Range) {
				diag.Related = append(diag.Related, r)
			}
		}
		if move(&diag.Range) {
			carried = append(carried, diag)
		}
	}
	return carried
}
