//go:build go1.27

package analysis_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/polyan/polyan/internal/testing/testenv"
)

// TestCasesOfGo127 is TestCases and TestMarkersAreTrue for what Go 1.27 added. No marker may be missed.
func TestCasesOfGo127(t *testing.T) {
	archive, err := os.ReadFile("../testdata/go127.txtar")
	if err != nil {
		t.Fatal(err)
	}
	root := t.TempDir()
	testenv.Write(t, root, string(archive)+"-- missed.txt --\n")
	if err := os.CopyFS(filepath.Join(root, "run"), os.DirFS(filepath.Join(casesDir, "run"))); err != nil {
		t.Fatal(err)
	}
	judgeCases(t, root)
	runCases(t, root)
}
