package fix

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
)

func TestPlan(t *testing.T) {
	const text = "package p\r\n\r\nvar x  = a <= b\r\n"
	file := filepath.Join(t.TempDir(), "p.go")
	if err := os.WriteFile(file, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	edit := func(old, replacement string) runner.Edit {
		at := strings.LastIndex(text, old)
		return runner.Edit{File: file, Start: at, End: at + len(old), OldText: old, NewText: replacement}
	}
	finding := func(edits ...runner.Edit) runner.Finding {
		return runner.Finding{Verdict: analysis.Fails, Fixes: []runner.Fix{{Edits: edits}}}
	}
	suppressed, stale := finding(edit("<=", "<")), edit("<=", "<")
	suppressed.Suppression, stale.OldText = &analysis.Suppression{}, ">="
	for _, tc := range []struct {
		name     string
		findings []runner.Finding
		count    int
		want     string // the end of the new text, or part of the error
	}{
		{"one cause", []runner.Finding{finding(edit("<=", "<")), finding(edit("<=", "<"))}, 2, "x  = a < b\r\n"},
		{"out of order", []runner.Finding{finding(edit("b", "c")), finding(edit("x", "y"))}, 2, "y  = a <= c\r\n"},
		{"conflict", []runner.Finding{finding(edit("<=", "<")), finding(edit("x", "y"), edit("<= b", "> c"))}, 1, "x  = a < b\r\n"},
		{"suppressed", []runner.Finding{suppressed, finding(edit("x", "y"))}, 1, "y  = a <= b\r\n"},
		{"changed since", []runner.Finding{finding(stale)}, 0, "has changed"},
		{"bad syntax", []runner.Finding{finding(edit("b", "("))}, 0, "break its syntax"},
	} {
		changes, count, err := Plan(tc.findings)
		if err != nil && !strings.Contains(err.Error(), tc.want) || err == nil && !strings.HasSuffix(string(changes[0].New), tc.want) || count != tc.count {
			t.Errorf("%s: got %q, %d, %v", tc.name, changes, count, err)
		}
	}
}
