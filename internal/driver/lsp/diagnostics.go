package lsp

import (
	"context"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

// debounce is how long typing must pause before analysis starts.
const debounce = 50 * time.Millisecond

// A publication is what the client was last told about a document.
type publication struct {
	document    *document
	diagnostics []diagnostic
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
		s.withWorkspace(snap.ctx, func() { s.workspace.Retain(slices.Collect(maps.Keys(snap.buffers()))) })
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

// check returns the outcome for one document, or nil if its package cannot be analysed.
// Compile errors go only to the log: gopls shows those.
func (s *server) check(ctx context.Context, snap *snapshot, d *document, explain bool) *runner.Outcome {
	outcome, err := s.workspace.Check(ctx, d.path, snap.buffers(), explain)
	switch {
	case ctx.Err() != nil:
	case err != nil:
		s.log(err.Error())
	case len(outcome.Packages) > 0:
		outcome.Findings = slices.DeleteFunc(outcome.Findings, func(f runner.Finding) bool { return f.Written.File != d.path })
		return outcome
	case len(outcome.Problems) > 0:
		s.log(outcome.Problems[0])
	default:
		s.log(d.path + " is not part of any package for this target and these build tags")
	}
	return nil
}

func (s *server) publish(snap *snapshot, d *document, outcome *runner.Outcome) {
	diagnostics := []diagnostic{}
	if outcome != nil {
		diagnostics = s.diagnosticsOf(snap, d, outcome)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	last := s.published[d.path]
	if outcome == nil && last.document != nil {
		diagnostics = last.carriedTo(d)
	}
	if snap.ctx.Err() == nil && (last.document != d || !reflect.DeepEqual(diagnostics, last.diagnostics)) {
		s.published[d.path] = publication{d, diagnostics}
		s.notify("textDocument/publishDiagnostics", encode(publishParams{d.uri, d.version, diagnostics}))
	}
}

func (s *server) withdraw(d *document) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.published, d.path)
	s.notify("textDocument/publishDiagnostics", encode(publishParams{d.uri, d.version, []diagnostic{}}))
}

func (s *server) shows(f *runner.Finding) bool {
	return s.Report.ShowsCheck(f.Verdict, f.Example != "") && f.Suppression == nil
}

func (s *server) diagnosticsOf(snap *snapshot, d *document, outcome *runner.Outcome) []diagnostic {
	diagnostics := []diagnostic{}
	for _, f := range outcome.Findings {
		if s.shows(&f) {
			diagnostics = append(diagnostics, diagnosticOf(snap, d, &f))
		}
	}
	for _, e := range outcome.Errors {
		if e.Position.Filename == d.path {
			diagnostics = append(diagnostics, diagnostic{Range: restOfLine(d.text, source.PointOf(e.Position)),
				Severity: severityError, Code: "error", Source: "polyan", Message: e.Message})
		}
	}
	return diagnostics
}

// diagnosticOf ranks a bug as a warning, as gopls does its own analyzers' findings: errors stop a build.
func diagnosticOf(snap *snapshot, d *document, f *runner.Finding) diagnostic {
	severities := [...]int{analysis.Proved: severityHint, analysis.Conditional: severityHint,
		analysis.Unknown: severityInformation, analysis.Fails: severityWarning}
	result := diagnostic{Range: spanOf(d.text, f.Written.Start, f.Written.End),
		Severity: severities[f.Verdict], Code: string(f.Kind), Source: "polyan", Message: f.Message}
	for _, r := range f.Related {
		other := snap.read(r.Position.Filename)
		result.Related = append(result.Related, related{location{other.uri, restOfLine(other.text, source.PointOf(r.Position))}, r.Message})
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
