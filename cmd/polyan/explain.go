package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/driver/config"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

const explainUsage = `Usage: polyan explain [flags] FILE:LINE

Prints what is known at a line, and for each check there its goal, and the
facts that prove it, or else the one that is missing, where that was lost, and
the directives that would prove it. A column after LINE is ignored.
With -test the package's tests count as callers, as they do for a test file.
With -ir it prints the whole function as the analysis sees it, with invariants.
-checks, -domain, -effort, -generated and -tags are those of 'polyan -help'.
`

func explainCommand(args []string) int {
	var chosen selection
	flags := chosen.flags("generated")
	flags.BoolVar(&chosen.ExplainIR, "ir", false, "")
	flags.BoolVar(&chosen.Tests, "test", false, "")
	words, err := parseWords(flags, args)
	if err == nil && len(words) != 1 {
		err = errors.New("explain needs one FILE:LINE")
	}
	if err != nil {
		return misused("polyan explain", explainUsage, err)
	}
	at, text, err := readLine(words[0])
	if err != nil {
		return complain(err.Error())
	}
	chosen.Dir, chosen.ExplainLine = filepath.Dir(at.Filename), at
	chosen.Tests = chosen.Tests || strings.HasSuffix(at.Filename, "_test.go")
	chosen.Keep = func(f *runner.Finding) bool { return f.Explanation != nil }
	// Without a cache it is only slower.
	chosen.Cache, _ = cache.FromEnvironment()
	outcome, err := chosen.run(func(job runner.Config, _ *config.Settings) (*runner.Outcome, error) {
		job.Exclude = nil // who asks about a line wants an answer
		return runner.Run(job)
	})
	if err != nil {
		return complain(err.Error())
	}
	status := exitClean
	if slices.ContainsFunc(outcome.Findings, func(f runner.Finding) bool { return f.Verdict == analysis.Fails }) {
		status = exitFindings
	}
	for _, problem := range outcome.Problems {
		status = complain(problem)
	}
	if len(outcome.Findings) == 0 {
		return complain(fmt.Sprintf("%s is not in the body of a function that is built for this target and these tags", words[0]))
	}
	if err := writeExplanations(words[0], text, outcome.Findings); err != nil {
		return complain(err.Error())
	}
	return status
}

// readLine finds the line that an argument names.
func readLine(arg string) (at token.Position, text string, err error) {
	parts := regexp.MustCompile(`^(.+?):(\d+)(?::\d+)?:?$`).FindStringSubmatch(arg)
	if parts == nil {
		return at, "", fmt.Errorf("%s is not of the form FILE:LINE", arg)
	}
	if filepath.Ext(parts[1]) != ".go" {
		return at, "", fmt.Errorf("%s is not a Go file; after a //line directive, name the line of the Go file itself", parts[1])
	}
	content, err := os.ReadFile(parts[1])
	if err != nil {
		return at, "", err
	}
	lines := slices.Collect(bytes.Lines(content))
	if at.Line, err = strconv.Atoi(parts[2]); err != nil || at.Line < 1 || at.Line > len(lines) {
		return at, "", fmt.Errorf("%s has no line %s: it has %d lines", parts[1], parts[2], len(lines))
	}
	name, err := filepath.Abs(parts[1])
	at.Filename = source.AsOnDisk(name)
	return at, string(bytes.TrimSpace(lines[at.Line-1])), err
}

func writeExplanations(place, text string, findings []runner.Finding) error {
	out := bufio.NewWriter(os.Stdout)
	line := func(indent, text string) {
		fmt.Fprintln(out, indent+report.Printable(strings.ReplaceAll(text, "\t", " ")))
	}
	line("", place+": "+text)
	isCheck := func(f runner.Finding) bool { return f.Kind != analysis.Invariant }
	for _, f := range slices.DeleteFunc(slices.Clone(findings), isCheck) {
		for _, text := range f.Explanation {
			line("    ", text)
		}
	}
	if !slices.ContainsFunc(findings, isCheck) {
		line("\n", "There is no check on this line.")
	}
	for _, f := range findings {
		if !isCheck(f) {
			continue
		}
		line("\n", fmt.Sprintf("column %d, %s, %s: %s", f.Written.At.Column, f.Kind, f.Verdict, f.Message))
		for _, text := range report.Explanation(&f) {
			line("    ", text)
		}
		for _, r := range f.Related {
			line("    ", fmt.Sprintf("%s:%d: %s", filepath.Base(r.Position.Filename), r.Position.Line, r.Message))
		}
	}
	return out.Flush()
}
