package main

import (
	"bufio"
	"errors"
	"flag"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/fatih/color"
	"github.com/mattn/go-isatty"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/atomicfile"
	"github.com/polyan/polyan/internal/report"
	"github.com/polyan/polyan/internal/runner"
)

const usage = `polyan proves that Go code cannot panic over a number, and reports where it does.

Usage:
  polyan [flags] [packages]           analyze packages; "." if none are named
  go vet -vettool=$(which polyan)     the same findings through go vet

Flags:
  -report=fails|unproved|all   which verdicts to show (default fails)
  -checks=KIND,...             kinds to check (default "default")
  -format=text|json            how to write findings (default text)
  -test=false                  leave out test files
  -tags=TAG,...                build tags; GOOS and GOARCH are honoured too
  -certify=DIR                 write a certificate of each package's proofs
  -stats                       write verdict counts, times and operations to stderr

Exit status: 0 if there is nothing to show but proofs, 1 for findings, 2 for errors.
`

type analyzeOptions struct {
	runner.Config
	report analysis.Report
	format string
	stats  bool
}

func parseAnalyzeOptions(args []string) (o analyzeOptions, err error) {
	flags := flag.NewFlagSet("polyan", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Var(&o.report, "report", "")
	flags.Var(&o.Checks, "checks", "")
	flags.StringVar(&o.format, "format", "text", "")
	flags.BoolVar(&o.Tests, "test", true, "")
	flags.StringVar(&o.Tags, "tags", "", "")
	flags.BoolVar(&o.stats, "stats", false, "")
	flags.Func("certify", "", func(dir string) error {
		o.Certify = certificateWriter(dir)
		return os.MkdirAll(dir, 0o777)
	})
	if err := flags.Parse(args); err != nil {
		return o, err
	}
	if o.format != "text" && o.format != "json" {
		return o, fmt.Errorf("invalid value %q for flag -format: want text or json", o.format)
	}
	if o.Patterns = flags.Args(); len(o.Patterns) == 0 {
		o.Patterns = []string{"."}
	}
	if i := slices.IndexFunc(o.Patterns, func(p string) bool { return strings.HasPrefix(p, "-") }); i >= 0 {
		return o, fmt.Errorf("the flag %s must come before the packages", o.Patterns[i])
	}
	o.Dir, err = os.Getwd()
	return o, err
}

func analyze(args []string) int {
	start := time.Now()
	options, err := parseAnalyzeOptions(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Print(usage)
		return exitClean
	} else if err != nil {
		return complain(err.Error() + "\nRun 'polyan -help' for usage.")
	}
	clearProgress := func() {}
	if isTerminal(os.Stderr) {
		options.Progress, clearProgress = progressLine(start)
	}
	outcome, err := runner.Run(options.Config)
	clearProgress()
	if err != nil {
		return complain(err.Error())
	}

	shown := slices.DeleteFunc(slices.Clone(outcome.Findings), func(f runner.Finding) bool { return !options.report.Shows(f.Verdict) })
	if err := options.write(shown); err != nil {
		return complain(err.Error())
	}
	status := exitClean
	if slices.ContainsFunc(shown, func(f runner.Finding) bool { return f.Verdict != analysis.Proved }) {
		status = exitFindings
	}
	for _, problem := range outcome.Problems {
		status = complain(problem)
	}
	if options.stats {
		report.Stats(os.Stderr, outcome, time.Since(start))
	} else if options.format == "text" && isTerminal(os.Stdout) && isTerminal(os.Stderr) && outcome.Packages > 0 {
		fmt.Fprintln(os.Stderr, report.Summary(outcome))
	}
	return status
}

func (o analyzeOptions) write(findings []runner.Finding) (err error) {
	out := bufio.NewWriter(color.Output)
	if o.format == "json" {
		err = report.JSON(out, findings)
	} else {
		text := report.Text{Dir: o.Dir, Excerpts: isTerminal(os.Stdout), Colour: !color.NoColor}
		err = text.Write(out, findings)
	}
	return errors.Join(err, out.Flush())
}

// certificateWriter names each file after its package, with the slashes escaped.
func certificateWriter(dir string) func(path string, certificate []byte) error {
	return func(path string, certificate []byte) error {
		return atomicfile.Write(filepath.Join(dir, url.QueryEscape(path)+".cert"), certificate)
	}
}

func isTerminal(f *os.File) bool { return isatty.IsTerminal(f.Fd()) || isatty.IsCygwinTerminal(f.Fd()) }

// progressLine returns functions that keep a count of packages on one line of a terminal, once
// the run has taken a second, and that blank it again.
func progressLine(start time.Time) (update func(done, total int), blank func()) {
	width := 0
	update = func(done, total int) {
		if time.Since(start) > time.Second {
			width, _ = fmt.Fprintf(os.Stderr, "\ranalysed %d of %d packages", done, total)
		}
	}
	blank = func() {
		if width > 0 {
			fmt.Fprintf(os.Stderr, "\r%*s\r", width, "")
		}
	}
	return update, blank
}
