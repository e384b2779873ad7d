package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/polyan/polyan/internal/driver/atomicfile"
	"github.com/polyan/polyan/internal/driver/fix"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/runner"
)

// showFixes prints a patch. Off a terminal its bytes are exact, so that it applies.
func (c *analyzeCommand) showFixes(outcome *runner.Outcome) (status int, err error) {
	changes, _, err := fix.Plan(fixable(outcome))
	root := patchRoot(c.Dir, changes)
	if root != c.Dir {
		inform("polyan: the patch applies in %s", root)
	}
	for _, change := range changes {
		name := report.Printable(filepath.ToSlash(report.Relative(root, change.File)))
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

// patchRoot returns dir, or else its nearest ancestor that holds all the files: git apply and patch refuse "..".
func patchRoot(dir string, changes []fix.Change) string {
	for _, change := range changes {
		for filepath.IsAbs(report.Relative(dir, change.File)) && dir != filepath.Dir(dir) {
			dir = filepath.Dir(dir)
		}
	}
	return dir
}

// applyFixes returns the outcome for the files as they are afterwards, or on failure the one it was given.
func (c *analyzeCommand) applyFixes(outcome *runner.Outcome) (*runner.Outcome, error) {
	changes, count, err := fix.Plan(fixable(outcome))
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

// fixable leaves out the findings whose fix is for an overlay, and not for the file on disk.
func fixable(outcome *runner.Outcome) []runner.Finding {
	isOverlaid := func(e runner.Edit) bool { return outcome.Overlay[e.File] != nil }
	return slices.DeleteFunc(slices.Clone(outcome.Findings), func(f runner.Finding) bool {
		return len(f.Fixes) == 0 || slices.ContainsFunc(f.Fixes[0].Edits, isOverlaid)
	})
}
