package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
)

const usage = `Usage: polyan [flags] [packages]   prove that Go cannot panic over a number
  polyan explain FILE:LINE   what is known there    polyan lsp   editor server
  polyan repro [packages]    tests for findings     polyan poly OPERATION ...
  polyan verify CERT...      re-check proofs        polyan bound FILE
  polyan help topics         the kinds of check, and the rules for bugs

  -report=fails|breakable|unproved|all   what to show (default fails)
  -checks=default,KIND,-KIND   kinds to check; all adds conversion and others
  -format=text|json|sarif|github|gitlab|html
  -new-from-rev=REV            only new findings and lost proofs, by Git
  -fix, -diff                  apply the evident fixes, or show them as a diff
  -write-baseline=FILE         record the present findings
  -baseline=FILE               show only findings that are not recorded there
  -effort=N, -domain=interval  multiply all budgets; switch polyhedra off
  -test=false, -generated, -tags=TAG,...   which files to look at
  -certify=DIR, -without=LEMMA write certificates; use no such optional fact
  -stats, -version             counts and times, on stderr; the version

Examples: polyan ./...                  polyan -format=html ./... > report.html
          polyan -new-from-rev=main .   go vet -vettool=$(which polyan) ./...

Settings may stand in polyan.toml. Hide a finding with //polyan:ignore REASON.
Exit status: 1 findings, 2 errors.
`

type analyzeOptions struct {
	selection
	format                    string
	baseline, writeBaseline   string
	revision                  string
	certify                   string
	fix, diff, stats, version bool
}

func parseAnalyzeOptions(args []string) (o analyzeOptions, err error) {
	flags := o.flags("report", "generated")
	flags.StringVar(&o.format, "format", "text", "")
	flags.BoolVar(&o.Tests, "test", true, "")
	flags.BoolVar(&o.fix, "fix", false, "")
	flags.BoolVar(&o.diff, "diff", false, "")
	flags.BoolVar(&o.stats, "stats", false, "")
	flags.BoolVar(&o.version, "version", false, "")
	pathFlag(flags, "baseline", &o.baseline)
	pathFlag(flags, "write-baseline", &o.writeBaseline)
	pathFlag(flags, "certify", &o.certify)
	flags.Func("new-from-rev", "", func(name string) error {
		if o.revision = name; name == "" || name[0] == '-' || name == "." || strings.HasPrefix(name, "./") {
			return errors.New("want a Git revision, as in -new-from-rev=main")
		} else if strings.Contains(name, "..") {
			return errors.New("want one revision, and not a range; 'git merge-base' names the one that a branch started from")
		}
		return nil
	})
	if o.Patterns, err = parseWords(flags, args); err != nil {
		return o, err
	}
	if err := o.validate(); err != nil {
		return o, err
	}
	if o.baseline != "" || o.writeBaseline != "" {
		o.given["baseline"] = o.baseline // one that is written anew is not read
	}
	o.Dir, err = os.Getwd()
	return o, err
}

func (o *analyzeOptions) validate() error {
	if formats := []string{"text", "json", "sarif", "github", "gitlab", "html"}; !slices.Contains(formats, o.format) {
		return fmt.Errorf("invalid value %q for flag -format: want one of %s", o.format, strings.Join(formats, ", "))
	}
	switch {
	case o.writeBaseline != "" && (o.baseline != "" || o.revision != "" || o.fix || o.diff || o.format != "text"):
		return errors.New("-write-baseline cannot be combined with -baseline, -new-from-rev, -fix, -diff or -format")
	case o.diff && o.format != "text":
		return errors.New("-diff cannot be combined with -format")
	}
	return nil
}
