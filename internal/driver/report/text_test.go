package report

import (
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
)

func TestTerminalText(t *testing.T) {
	dir := t.TempDir()
	file := filepath.Join(dir, "a.go")
	if err := os.WriteFile(file, []byte("package a\r\n\tx = 値[9] // \x1b[2J\r\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	text := Text{Dir: dir, Excerpts: true, Colour: true}
	err := text.Write(&out, []runner.Finding{{Position: token.Position{Filename: file, Line: 2, Column: 9}, Verdict: analysis.Fails, Message: "bell\a"}})
	const want = "\x1b[1ma.go:2:9:\x1b[22m \x1b[31mbell\\a\x1b[0m\n" +
		"  2 | x = 値[9] // \\x1b[2J\n" +
		"    |       \x1b[31m^\x1b[0m\n"
	if err != nil || out.String() != want {
		t.Errorf("got %q, %v\nwant %q", out.String(), err, want)
	}
}
