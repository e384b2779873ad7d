//go:build unix

package main

import (
	"errors"
	"fmt"
	"go/build"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/polyan/polyan/internal/driver/lsp/lsptest"
)

// editor edits standard packages of about 5,000 lines, in buffers that are never saved.
func (b *benchmark) editor() error {
	fmt.Println("editor: from an edit to its diagnostics, median in ms")
	for _, path := range []string{"debug/elf", "encoding/gob", "html/template", "time"} {
		file, lines, err := largestFile(path)
		if err != nil {
			return err
		}
		delays, err := b.edit(file)
		if err != nil {
			return err
		}
		b.judge(fmt.Sprintf("%s, %d lines (slowest %.0f)", path, lines, delays[len(delays)-1]), delays[len(delays)/2], 500)
	}
	return nil
}

// largestFile returns the file with the most functions, and the lines of the whole package.
func largestFile(path string) (largest string, lines int, err error) {
	pkg, err := build.Import(path, "", 0)
	if err != nil {
		return "", 0, err
	}
	most := 0
	for _, name := range pkg.GoFiles {
		content, err := os.ReadFile(filepath.Join(pkg.Dir, name))
		if err != nil {
			return "", 0, err
		}
		lines += strings.Count(string(content), "\n")
		if functions := strings.Count(string(content), "\nfunc "); functions > most {
			largest, most = filepath.Join(pkg.Dir, name), functions
		}
	}
	return largest, lines, nil
}

// edit puts a new bug into one function after another, which also moves all the code below it.
// It returns the sorted delays.
func (b *benchmark) edit(file string) (delays []float64, err error) {
	server := b.command("editor", "polyan", "lsp")
	in, _ := server.StdinPipe()
	out, _ := server.StdoutPipe()
	content, err := os.ReadFile(file)
	if err == nil {
		err = server.Start()
	}
	if err != nil {
		return nil, err
	}
	defer server.Wait()
	defer in.Close()
	client := lsptest.New(out, in)
	client.Start("initialize", "{}")
	client.Edit(file, string(content))
	if _, err := client.Diagnostics(file); err != nil {
		return nil, err
	}

	lines := strings.Split(string(content), "\n")
	var bodies []int
	for i, line := range lines {
		if strings.HasPrefix(line, "func ") && strings.HasSuffix(line, "{") {
			bodies = append(bodies, i+1)
		}
	}
	if len(bodies) == 0 {
		return nil, fmt.Errorf("%s has no function to edit", file)
	}
	for edit, edits := 0, 5*b.runs; edit < edits; edit++ {
		at := bodies[edit*len(bodies)/edits]
		bug := fmt.Sprintf("\tif probe := make([]int, %d); len(probe) > 0 { probe[len(probe)]++ }", edit+1)
		start := time.Now()
		client.Edit(file, strings.Join(slices.Insert(slices.Clone(lines), at, bug), "\n"))
		diagnostics, err := client.Diagnostics(file)
		if err != nil || !slices.ContainsFunc(diagnostics, func(d lsptest.Diagnostic) bool { return d.Range.Start.Line == at }) {
			return nil, errors.Join(err, fmt.Errorf("the bug at %s:%d is not reported", file, at+1))
		}
		delays = append(delays, float64(time.Since(start).Milliseconds()))
	}
	slices.Sort(delays)
	return delays, nil
}
