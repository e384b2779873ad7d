// Package smt lets tests ask z3 for a second opinion.
package smt

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Answers returns what z3 answers to each query. Without z3 it skips the test, or fails it if CI is set.
func Answers(t *testing.T, queries []byte) []string {
	t.Helper()
	if _, err := exec.LookPath("z3"); err != nil && os.Getenv("CI") == "" {
		t.Skip("z3 is not installed")
	}
	z3 := exec.Command("z3", "-in")
	z3.Stdin = bytes.NewReader(queries)
	output, err := z3.Output()
	answers := strings.Fields(string(output))
	if asked := bytes.Count(queries, []byte("\n(check-sat)\n")); err != nil || asked == 0 || len(answers) != asked {
		t.Fatalf("z3 was asked %d queries: %v\n%.2000s", asked, err, output)
	}
	return answers
}
