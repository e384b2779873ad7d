package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"go/scanner"
	"go/token"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

// codeActions offers to fix or to ignore each diagnostic on the lines of a range.
func (s *server) codeActions(ctx context.Context, q query) json.RawMessage {
	actions := []codeAction{}
	if only := q.Context.Only; len(only) > 0 && !slices.Contains(only, "quickfix") {
		return encode(actions) // editors ask for other kinds on every save, and wait
	}
	for _, f := range s.findings(ctx, q, false) {
		if !f.IsOpen() || !s.shows(&f) || f.Written.End.Line-1 < q.Range.Start.Line || q.Range.End.Line < f.Written.Start.Line-1 {
			continue
		}
		fixes := f.Fixes
		if f.Kind != analysis.Directive {
			fixes = append(slices.Clip(fixes), ignoring(q.document, &f))
		}
		for i, fix := range fixes {
			action := codeAction{Title: fix.Message, Kind: "quickfix", Preferred: i == 0 && len(f.Fixes) > 0,
				Diagnostics: []diagnostic{diagnosticOf(q.snapshot, q.document, &f)}}
			action.Edit.Changes = map[string][]textEdit{}
			for _, e := range fix.Edits {
				d := q.snapshot.read(e.File)
				action.Edit.Changes[d.uri] = append(action.Edit.Changes[d.uri], textEdit{spanOf(d.text, d.text.Point(e.Start), d.text.Point(e.End)), e.NewText})
			}
			actions = append(actions, action)
		}
	}
	return encode(actions)
}

// ignoring puts a directive on a new line above a finding.
func ignoring(d *document, f *runner.Finding) runner.Fix {
	line := lineOutsideTokens(d.text, f.Written.At.Line)
	code, at := d.text.Line(line), d.text.Offset(source.Point{Line: line, Column: 1})
	indent, ending := code[:len(code)-len(strings.TrimLeft(code, " \t"))], "\n"
	if strings.HasPrefix(d.text.Content[at+len(code):], "\r") {
		ending = "\r\n"
	}
	directive := fmt.Sprintf("%s//polyan:ignore %s: TODO say why this is safe%s", indent, f.Kind, ending)
	return runner.Fix{
		Message: fmt.Sprintf("Ignore this %s check (polyan)", f.Kind),
		Edits:   []runner.Edit{{File: d.path, Start: at, End: at, NewText: directive}},
	}
}

// lineOutsideTokens returns the last line, up to the given one, that does not start inside a raw string or a comment.
func lineOutsideTokens(text *source.Text, line int) int {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(text.Content))
	s.Init(file, []byte(text.Content), nil, scanner.ScanComments)
	outside, busyUntil := 1, 0
	for {
		pos, tok, literal := s.Scan()
		start := text.Point(file.Offset(pos)).Line
		if tok == token.EOF || start > line {
			return outside
		}
		if start > busyUntil {
			outside = start
		}
		if tok == token.STRING || tok == token.COMMENT {
			busyUntil = start + strings.Count(literal, "\n")
		}
	}
}
