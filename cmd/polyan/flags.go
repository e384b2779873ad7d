package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/runner"
)

const usage = `Usage: polyan [flags] [packages]   prove that Go cannot panic over a number
  polyan explain FILE:LINE   what is known there    polyan lsp   editor server
  polyan repro [packages]    tests for findings     polyan poly OPERATION ...
  polyan verify CERT...      re-check proofs        polyan bound FILE

  -report=fails|breakable|unproved|all   what to show (default fails)
  -checks=default,KIND,...     kinds to check, such as conversion or overflow
  -format=text|json|sarif|github|html
  -fix, -diff                  apply the evident fixes, or show them as a diff
  -write-baseline=FILE         record the present findings
  -baseline=FILE               show only findings that are not recorded there
  -effort=N, -generated        multiply all budgets; report on generated files
  -test=false, -tags=TAG,...   leave out test files; build tags
  -certify=DIR                 write a certificate of each package's proofs
  -stats, -version             counts and times, on stderr; the version

Examples:
  polyan ./...
  polyan -format=html ./... > report.html
  go vet -vettool=$(which polyan) ./...

Hide a finding with //polyan:ignore REASON. Exit status: 1 findings, 2 errors.
`

type analyzeOptions struct {
	runner.Config
	report                    analysis.Report
	format                    string
	baseline, writeBaseline   string
	certify                   string
	fix, diff, stats, version bool
}

// checkFlags returns the flags that say what to check, which all commands that load Go code take.
func checkFlags(config *runner.Config) *flag.FlagSet {
	flags := newFlags()
	flags.Var(&config.Checks, "checks", "")
	flags.Var(&config.Effort, "effort", "")
	flags.StringVar(&config.Tags, "tags", "", "")
	return flags
}

func parseAnalyzeOptions(args []string) (o analyzeOptions, err error) {
	flags := checkFlags(&o.Config)
	flags.Var(&o.report, "report", "")
	flags.BoolVar(&o.Generated, "generated", false, "")
	flags.StringVar(&o.format, "format", "text", "")
	flags.BoolVar(&o.Tests, "test", true, "")
	flags.BoolVar(&o.fix, "fix", false, "")
	flags.BoolVar(&o.diff, "diff", false, "")
	flags.BoolVar(&o.stats, "stats", false, "")
	flags.BoolVar(&o.version, "version", false, "")
	pathFlag(flags, "baseline", &o.baseline)
	pathFlag(flags, "write-baseline", &o.writeBaseline)
	pathFlag(flags, "certify", &o.certify)
	if o.Patterns, err = parseWords(flags, args); err != nil {
		return o, err
	}
	if err := o.validate(); err != nil {
		return o, err
	}
	o.Dir, err = os.Getwd()
	return o, err
}

func (o *analyzeOptions) validate() error {
	if formats := []string{"text", "json", "sarif", "github", "html"}; !slices.Contains(formats, o.format) {
		return fmt.Errorf("invalid value %q for flag -format: want one of %s", o.format, strings.Join(formats, ", "))
	}
	switch {
	case o.writeBaseline != "" && (o.baseline != "" || o.fix || o.diff || o.format != "text"):
		return errors.New("-write-baseline cannot be combined with -baseline, -fix, -diff or -format")
	case o.diff && o.format != "text":
		return errors.New("-diff cannot be combined with -format")
	}
	return nil
}
