package main

import (
	"bufio"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/fatih/color"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/atomicfile"
	"github.com/polyan/polyan/internal/driver/baseline"
	"github.com/polyan/polyan/internal/driver/cache"
	"github.com/polyan/polyan/internal/driver/config"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/revision"
	"github.com/polyan/polyan/internal/driver/runner"
)

// An analyzeCommand is one run of polyan without a subcommand.
type analyzeCommand struct {
	analyzeOptions
	start time.Time

	// These are of the last run.
	since       *revision.Revision // or nil
	hasFindings bool
	tags        string
	stale       string // what to say of the baseline
}

func analyze(args []string) int {
	options, err := parseAnalyzeOptions(args)
	if err != nil {
		return misused("polyan", usage, err)
	} else if options.version {
		fmt.Println(versionLine())
		return exitClean
	}
	c := &analyzeCommand{analyzeOptions: options, start: time.Now()}
	if err := c.prepare(); err != nil {
		return complain(err.Error())
	}
	outcome, err := c.run()
	if err != nil {
		return complain(err.Error())
	}
	status := exitClean
	switch {
	case c.writeBaseline != "":
		err = c.recordBaseline(outcome)
	case c.diff:
		status, err = c.showFixes(outcome)
	case c.fix:
		if outcome, err = c.applyFixes(outcome); err == nil {
			status, err = c.show(outcome)
		}
	default:
		status, err = c.show(outcome)
	}
	for _, problem := range outcome.Problems {
		status = complain(problem)
	}
	if err != nil {
		status = complain(err.Error())
	}
	if c.stale != "" {
		inform("polyan: %s", c.stale)
	}
	if c.stats {
		report.Stats(os.Stderr, outcome, c.Dir, time.Since(c.start))
	}
	c.warnOfCache(c.Cache.Err())
	return status
}

// prepare finds what is wrong with the files that flags name, before the long part starts.
func (c *analyzeCommand) prepare() (err error) {
	if c.writeBaseline != "" {
		if err := baseline.CheckTarget(c.writeBaseline); err != nil {
			return err
		}
	}
	if c.certify != "" {
		if err := os.MkdirAll(c.certify, 0o777); err != nil {
			return err
		}
		c.Certify = certificateWriter(c.certify)
	}
	c.Cache, err = cache.FromEnvironment()
	c.warnOfCache(err)
	return nil
}

// certificateWriter names each file after its package, with the slashes escaped.
func certificateWriter(dir string) func(path string, certificate []byte) error {
	return func(path string, certificate []byte) error {
		return atomicfile.Write(filepath.Join(dir, url.QueryEscape(path)+".cert"), certificate)
	}
}

// warnOfCache speaks only to a person. The results are right without a cache, and
// some editors discard them if anything is on stderr.
func (c *analyzeCommand) warnOfCache(err error) {
	if err != nil && (c.stats || isTerminal(os.Stderr)) {
		complain("the cache is not in use: " + err.Error())
	}
}

func (c *analyzeCommand) run() (_ *runner.Outcome, err error) {
	if c.revision != "" { // read anew after fixes, which make more files differ
		if c.since, err = revision.Read(c.Dir, c.revision); err != nil {
			return nil, err
		}
	}
	if isTerminal(os.Stderr) {
		var blank func()
		c.Progress, blank = progressLine(c.start)
		defer blank()
	}
	c.hasFindings, c.stale = false, ""
	return c.selection.run(c.runWith)
}

// runWith returns the findings to show. Those are all for a page of HTML.
func (c *analyzeCommand) runWith(job runner.Config, settings *config.Settings) (*runner.Outcome, error) {
	known, err := settings.ReadBaseline()
	if err != nil {
		return nil, err
	}
	shows := func(f *runner.Finding) bool {
		return settings.Shows(f) && (f.Suppression == nil || settings.Report == analysis.ReportAll)
	}
	if c.format != "html" {
		job.Keep = shows
	}
	run := runner.Run
	if c.since != nil {
		run = c.since.Run
	}
	outcome, err := run(job)
	if err != nil {
		return nil, err
	}
	c.tags = settings.Tags
	unused := known.Apply(outcome.Findings, outcome.Packages)
	if seesAll := job.Files == nil && job.Tests && c.since == nil && len(outcome.Problems) == 0; seesAll {
		c.stale = staleNote(report.Relative(c.Dir, settings.Baseline), unused.Stale(outcome.Packages, settings.Judges))
	}
	if job.Keep != nil {
		outcome.Findings = slices.DeleteFunc(outcome.Findings, func(f runner.Finding) bool { return !shows(&f) })
	}
	c.hasFindings = c.hasFindings || slices.ContainsFunc(outcome.Findings, func(f runner.Finding) bool { return f.IsOpen() && shows(&f) })
	return outcome, nil
}

// maxStaleShown is how many stale entries of a baseline are named.
const maxStaleShown = 5

func staleNote(file string, entries []string) string {
	if len(entries) == 0 {
		return ""
	}
	note := fmt.Sprintf("%s is stale: this run lacks %s that it records; -write-baseline renews it", file, report.Counted(len(entries), "finding"))
	for _, entry := range entries[:min(len(entries), maxStaleShown)] {
		note += "\n    " + report.Printable(entry)
	}
	if len(entries) > maxStaleShown {
		note += fmt.Sprintf("\n    and %d more", len(entries)-maxStaleShown)
	}
	return note
}

func (c *analyzeCommand) recordBaseline(outcome *runner.Outcome) error {
	if len(outcome.Problems) > 0 {
		return fmt.Errorf("%s is not written, because it would lack the findings of the code above", c.writeBaseline)
	}
	b := baseline.New(outcome.Findings)
	if err := b.Write(c.writeBaseline); err != nil {
		return err
	}
	inform("recorded %s in %s", report.Counted(b.Len(), "finding"), c.writeBaseline)
	return nil
}

func (c *analyzeCommand) show(outcome *runner.Outcome) (status int, err error) {
	out := bufio.NewWriterSize(color.Output, 64<<10)
	switch c.format {
	case "json":
		err = report.JSON(out, outcome.Findings)
	case "sarif":
		err = report.SARIF(out, outcome, report.RepositoryRoot(c.Dir), version())
	case "github":
		err = report.GitHub(out, outcome, report.RepositoryRoot(c.Dir))
	case "gitlab":
		err = report.GitLab(out, outcome.Findings, report.RepositoryRoot(c.Dir))
	case "html":
		err = report.HTML(out, outcome, report.Heading{
			Dir: c.Dir, Revision: revision.Describe(c.Dir), Since: c.revision, Tags: c.tags, Version: version(),
		})
	default:
		text := report.Text{Dir: c.Dir, Excerpts: isTerminal(os.Stdout), Colour: !color.NoColor, Overlay: outcome.Overlay}
		err = text.Write(out, outcome.Findings)
	}
	if err == nil {
		err = out.Flush()
	}
	if c.hasFindings {
		status = exitFindings
	}
	failing := 0
	for _, f := range outcome.Findings {
		if f.IsOpen() && f.Verdict == analysis.Fails && f.Kind != analysis.Directive {
			failing++
		}
	}
	if !c.stats && c.format == "text" && isTerminal(os.Stdout) && isTerminal(os.Stderr) && len(outcome.Packages) > 0 {
		inform("%s", report.Summary(outcome, failing))
	}
	return status, err
}
