package main

import (
	"errors"
	"flag"
	"fmt"
	"os"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/cache"
	"github.com/polyan/polyan/internal/report"
	"github.com/polyan/polyan/internal/repro"
	"github.com/polyan/polyan/internal/runner"
)

const reproUsage = `Usage: polyan repro [-w] [-test=false] [-tags=TAG,...] [packages]

Prints a Go test for each finding whose input can be written in Go. Each test
fails until its bug is fixed. With -w the tests go into new files beside the
code; no file is ever overwritten.
`

func reproCommand(args []string) int {
	config := runner.Config{Keep: func(f *runner.Finding) bool {
		return f.Verdict == analysis.Fails && f.IsOpen() && f.Kind != analysis.Directive
	}}
	flags := newFlags(&config, new(analysis.Report))
	flags.BoolVar(&config.Tests, "test", true, "")
	write := flags.Bool("w", false, "")
	err := flags.Parse(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Print(reproUsage)
		return exitClean
	} else if err != nil {
		return complain(err.Error() + "\n" + reproUsage)
	}
	if config.Patterns, err = patterns(flags.Args()); err != nil {
		return complain(err.Error())
	} else if config.Dir, err = os.Getwd(); err != nil {
		return complain(err.Error())
	}
	// Without a cache it is only slower.
	config.Cache, _ = cache.FromEnvironment()
	outcome, err := runner.Run(config)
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
