package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/polyan/polyan/internal/driver/atomicfile"
	"github.com/polyan/polyan/internal/driver/fix"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/runner"
)

// showFixes prints a patch. Off a terminal its bytes are exact, so that it applies.
func (c *analyzeCommand) showFixes(outcome *runner.Outcome) (status int, err error) {
	changes, _, err := fix.Plan(outcome.Findings)
	for _, change := range changes {
		name := report.Printable(filepath.ToSlash(report.Relative(c.Dir, change.File)))
		if strings.Contains(name, " ") {
			name += "\t" // or patch would end the name at the space
		}
		patch := string(diff.Diff("a/"+name, change.Old, "b/"+name, change.New))
		if isTerminal(os.Stdout) {
			patch = report.PrintableLines(patch)
		}
		if _, err := fmt.Print(patch); err != nil {
			return exitError, err
		}
		status = exitFindings
	}
	return status, err
}

// applyFixes returns the outcome for the files as they are afterwards, or on failure the one it was given.
func (c *analyzeCommand) applyFixes(outcome *runner.Outcome) (*runner.Outcome, error) {
	changes, count, err := fix.Plan(outcome.Findings)
	if err != nil || len(changes) == 0 {
		return outcome, err
	}
	for _, change := range changes {
		if info, err := os.Stat(change.File); err == nil && info.Mode().Perm()&0o222 == 0 {
			return outcome, fmt.Errorf("%s is read-only; no file is changed", change.File)
		}
	}
	for _, change := range changes {
		if err := atomicfile.Write(change.File, change.New); err != nil {
			return outcome, err
		}
	}
	inform("fixed %s in %s", report.Counted(count, "finding"), report.Counted(len(changes), "file"))
	after, err := c.run()
	if err != nil {
		return outcome, err
	}
	return after, nil
}
