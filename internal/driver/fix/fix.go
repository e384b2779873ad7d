// Package fix applies the fixes that come with findings.
package fix

import (
	"bytes"
	"cmp"
	"fmt"
	"go/format"
	"maps"
	"os"
	"slices"

	"github.com/polyan/polyan/internal/driver/runner"
)

// A Change is the content of a file before and after.
type Change struct {
	File     string
	Old, New []byte
}

// Plan works out what the first fix of each open finding does to the files, and writes nothing.
// A fix is taken whole or not at all, and is left for a later run if it overlaps an earlier one.
// The count is of the findings whose fix is taken.
func Plan(findings []runner.Finding) (changes []Change, count int, err error) {
	taken := map[string][]runner.Edit{}
	for _, f := range findings {
		if !f.IsOpen() || len(f.Fixes) == 0 {
			continue
		}
		if take(taken, f.Fixes[0].Edits) {
			count++
		}
	}
	for _, file := range slices.Sorted(maps.Keys(taken)) {
		change := Change{File: file}
		if change.Old, err = os.ReadFile(file); err == nil {
			change.New, err = apply(change.Old, taken[file])
		}
		if err != nil {
			return nil, 0, fmt.Errorf("cannot fix %s: %w", file, err)
		}
		if !bytes.Equal(change.Old, change.New) {
			changes = append(changes, change)
		}
	}
	return changes, count, nil
}

// take adds edits unless one of them conflicts. Two findings with one cause may bring the same edit.
func take(taken map[string][]runner.Edit, edits []runner.Edit) bool {
	var fresh []runner.Edit
	for _, e := range edits {
		conflicts := func(other runner.Edit) bool {
			return other.File == e.File && (e.Start < other.End && other.Start < e.End || e.Start == other.Start && e.End == other.End)
		}
		if slices.Contains(taken[e.File], e) {
			continue
		}
		if slices.ContainsFunc(taken[e.File], conflicts) || slices.ContainsFunc(fresh, conflicts) {
			return false
		}
		fresh = append(fresh, e)
	}
	for _, e := range fresh {
		taken[e.File] = append(taken[e.File], e)
	}
	return true
}

// apply formats the result only if the file was formatted, so that it changes no unrelated line.
func apply(old []byte, edits []runner.Edit) ([]byte, error) {
	slices.SortFunc(edits, func(a, b runner.Edit) int { return cmp.Or(a.Start-b.Start, a.End-b.End) })
	var fixed []byte
	done := 0
	for _, e := range edits {
		if e.End > len(old) || string(old[e.Start:e.End]) != e.OldText {
			return nil, fmt.Errorf("it has changed since it was analysed")
		}
		fixed, done = append(append(fixed, old[done:e.Start]...), e.NewText...), e.End
	}
	fixed = append(fixed, old[done:]...)
	formatted, err := format.Source(fixed)
	if err != nil {
		return nil, fmt.Errorf("the fixes would break its syntax: %w", err)
	}
	if before, _ := format.Source(old); bytes.Equal(before, old) {
		return formatted, nil
	}
	return fixed, nil
}
