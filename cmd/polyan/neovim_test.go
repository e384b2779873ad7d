package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/polyan/polyan/internal/testing/testenv"
)

func TestNeovim(t *testing.T) {
	nvim := testenv.Program(t, "nvim")
	t.Parallel()
	script, err := filepath.Abs("testdata/neovim.lua")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	editor := exec.CommandContext(ctx, nvim, "--headless", "--clean", "-n", "-S", script, "sum.go")
	editor.Dir = testenv.Module(t, `-- sum.go --
package m

func Sum(s []int) (sum int) {
	for i := 0; i < len(s); i++ {
		sum += len("é😀") + s[i]
	}
	return sum
}
`)
	editor.Env = append(editor.Environ(), "POLYAN_CACHE=off", "XDG_STATE_HOME="+t.TempDir())
	if output, err := editor.CombinedOutput(); err != nil || !strings.Contains(string(output), "all steps passed") {
		t.Errorf("%v\n%s", err, output)
	}
	if saved, _ := os.ReadFile(filepath.Join(editor.Dir, "sum.go")); !strings.Contains(string(saved), "i < len") {
		t.Errorf("the edits were meant to stay in the buffer, but the file is\n%s", saved)
	}
}
