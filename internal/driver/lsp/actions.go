package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
	"sync"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

// applyCommand stands for an edit, with clients that take only commands as code actions.
const applyCommand = "polyan.applyEdit"

// invoked is the trigger of a request for code actions that the user has made.
const invoked = 1

// codeActions offers to fix, to prove or to ignore each diagnostic on the lines of a range.
// If the user has asked, it also offers to prove the checks there that have no diagnostic.
func (s *server) codeActions(ctx context.Context, q query) json.RawMessage {
	actions, commands := []codeAction{}, []command{}
	if only := q.Context.Only; len(only) > 0 && !slices.Contains(only, "quickfix") {
		return encode(actions) // editors ask for other kinds on every save, and wait
	}
	r := s.result(ctx, q, false)
	offered := sync.OnceValue(func() []runner.Finding { return s.offers(ctx, q) })
	for _, f := range r.findings {
		isInRange := q.Range.Start.Line <= f.Written.End.Line-1 && f.Written.Start.Line-1 <= q.Range.End.Line
		if !f.IsOpen() || !isInRange || !r.shows(&f) && q.Context.Trigger != invoked {
			continue
		}
		fixes := slices.Clip(f.Fixes)
		if f.Verdict != analysis.Fails && f.Written.At.Line == q.Range.Start.Line+1 {
			fixes = append(fixes, offersFor(&f, offered())...)
		}
		if f.Kind != analysis.Directive && r.shows(&f) {
			fixes = append(fixes, ignoring(q.document, &f))
		}
		for i, fix := range fixes {
			title, edit := report.Printable(fix.Message), editOf(q.snapshot, fix)
			preferred := i == 0 && len(f.Fixes) > 0 && s.client.Capabilities.Document.Actions.Preferred
			actions = append(actions, codeAction{title, "quickfix", []diagnostic{s.diagnosticOf(q.snapshot, q.document, &f)}, preferred, edit})
			if s.client.needsCommands() {
				commands = append(commands, command{title, applyCommand, []workspaceEdit{edit}})
			}
		}
	}
	if s.client.takesActions() {
		return encode(actions)
	}
	return encode(commands)
}

// offers analyses the package again for each directive that might prove a check of the first line of a range.
func (s *server) offers(ctx context.Context, q query) (findings []runner.Finding) {
	s.withWorkspace(ctx, func() {
		p, err := s.projectOf(q.document.path)
		if err == nil {
			findings, err = p.workspace.Offers(ctx, q.document.path, q.snapshot.buffers(), q.Range.Start.Line+1)
		}
		if err != nil && ctx.Err() == nil {
			s.log(err.Error())
		}
	})
	return findings
}

func offersFor(f *runner.Finding, offered []runner.Finding) []runner.Fix {
	for _, other := range offered {
		if other.Position == f.Position && other.Kind == f.Kind {
			return other.Offers
		}
	}
	return nil
}

func editOf(snap *snapshot, fix runner.Fix) workspaceEdit {
	changes := map[string][]textEdit{}
	for _, e := range fix.Edits {
		d := snap.read(e.File)
		changes[d.uri] = append(changes[d.uri], textEdit{spanOf(d.text, d.text.Point(e.Start), d.text.Point(e.End)), e.NewText})
	}
	return workspaceEdit{changes}
}

func (s *server) executeCommand(m *message) {
	c, failure := decode[command](m.Params)
	if failure == nil && (c.Command != applyCommand || len(c.Arguments) != 1) {
		failure = &rpcError{invalidParams, "the only command is " + applyCommand + ", with one edit"}
	}
	if failure == nil {
		s.ask("workspace/applyEdit", fmt.Appendf(nil, `{"edit": %s}`, encode(c.Arguments[0])), nil)
	}
	s.reply(m.ID, null(), failure)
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
