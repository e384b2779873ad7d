package main

import (
	"fmt"
	"os"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/repro"
	"github.com/polyan/polyan/internal/driver/runner"
)

const reproUsage = `Usage: polyan repro [-w] [flags] [packages]

Prints a Go test for each finding whose input can be written in Go. Each test
fails until its bug is fixed. With -w the tests go into new files beside the
code; no file is ever overwritten. The flags -checks, -generated, -test and
-tags mean what they do in 'polyan -help'.
`

func reproCommand(args []string) int {
	var config selection
	config.Keep = func(f *runner.Finding) bool {
		return f.Verdict == analysis.Fails && f.IsOpen() && f.Kind != analysis.Directive
	}
	flags := config.flags("generated")
	flags.BoolVar(&config.Tests, "test", true, "")
	write := flags.Bool("w", false, "")
	var err error
	if config.Patterns, err = parseWords(flags, args); err != nil {
		return misused("polyan repro", reproUsage, err)
	} else if config.Dir, err = os.Getwd(); err != nil {
		return complain(err.Error())
	}
	// Without a cache it is only slower.
	config.Cache, _ = cache.FromEnvironment()
	outcome, err := config.run(plainRun)
	if err != nil {
		return complain(err.Error())
	}
	status, tests := exitClean, 0
	if len(outcome.Findings) > 0 {
		status = exitFindings
	}
	files, err := repro.Files(outcome.Findings)
	if err != nil {
		return complain(err.Error())
	}
	for i, file := range files {
		if tests += file.Tests; *write {
			if err = file.Create(); err == nil {
				fmt.Println(report.Printable(file.Path))
			}
		} else {
			_, err = fmt.Printf("%s// File %q\n\n%s", "\n"[:min(i, 1)], file.Path, file.Content)
		}
		if err != nil {
			status = complain(err.Error())
		}
	}
	for _, problem := range outcome.Problems {
		status = complain(problem)
	}
	if n := len(outcome.Findings); tests < n {
		fmt.Fprintf(os.Stderr, "polyan: %d of %d findings have no test: their input cannot be written in Go, or they have one already\n", n-tests, n)
	}
	return status
}
