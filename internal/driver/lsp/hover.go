package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/runner"
)

// result returns that for the document that a query is about.
func (s *server) result(ctx context.Context, q query, explain bool) (r result) {
	s.withWorkspace(ctx, func() { r = s.check(ctx, q.snapshot, q.document, explain) })
	return r
}

// hover describes the checks of the innermost operation at the cursor.
func (s *server) hover(ctx context.Context, q query) json.RawMessage {
	// Most places have no check, which the last analysis can say without explaining any.
	if len(innermost(q, s.result(ctx, q, false).findings)) == 0 {
		return null()
	}
	checks := innermost(q, s.result(ctx, q, true).findings)
	if len(checks) == 0 {
		return null()
	}
	var lines []string
	for _, f := range checks {
		lines = append(lines, fmt.Sprintf("polyan %s: %v", f.Kind, f.Verdict), report.Message(&f))
		for _, r := range f.Related {
			lines = append(lines, fmt.Sprintf("  line %d: %s", r.Position.Line, r.Message))
		}
		lines = append(append(lines, report.Explanation(&f)...), "")
	}
	contents := markup{"plaintext", report.PrintableLines(strings.TrimSpace(strings.Join(lines, "\n")))}
	if slices.Contains(s.client.Capabilities.Document.Hover.Formats, "markdown") {
		contents = markup{"markdown", fenced(contents.Value)}
	}
	return encode(hover{contents, spanOf(q.document.text, checks[0].Written.Start, checks[0].Written.End)})
}

func innermost(q query, findings []runner.Finding) (checks []runner.Finding) {
	text := q.document.text
	cursor, shortest := q.Position.offsetIn(text), len(text.Content)
	for _, f := range findings {
		start, end := text.Offset(f.Written.Start), text.Offset(f.Written.End)
		if cursor < start || end <= cursor || end-start > shortest {
			continue
		}
		if end-start < shortest {
			shortest, checks = end-start, nil
		}
		checks = append(checks, f)
	}
	return checks
}

// fenced makes a Markdown code block that nothing in the text can end.
func fenced(text string) string {
	fence := "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return fence + "text\n" + text + "\n" + fence
}
