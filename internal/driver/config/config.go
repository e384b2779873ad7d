// Package config finds the settings for some code: those of its polyan.toml, overridden by flags.
package config

import (
	"errors"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/baseline"
	"github.com/polyan/polyan/internal/driver/runner"
)

// Settings say what to check and what to show. The zero value holds the defaults.
type Settings struct {
	File string // the polyan.toml that was read, if any

	Checks    analysis.Kinds
	Report    analysis.Report
	Effort    analysis.Effort
	Domain    analysis.Domain // only a flag sets it
	Without   analysis.Lemmas // likewise
	Tags      string
	Generated bool
	Baseline  string   // a path, or ""
	Exclude   []string // patterns, from the directory of File
}

// Flags are settings by name, as a command line spells them.
type Flags map[string]string

// Define adds flags to a set, which check their values and put them into f.
func (f Flags) Define(set *flag.FlagSet, names ...string) {
	usages := map[string]string{
		"checks":    "comma-separated kinds to check, such as default,conversion or all,-divide",
		"report":    "what to show: fails, breakable, unproved or all",
		"domain":    "the invariants to infer: polyhedra or interval",
		"without":   "comma-separated lemmas that no proof may rest on",
		"effort":    "multiply every budget by this",
		"generated": "report on generated files too",
	}
	for _, name := range names {
		define := set.Func
		if name == "generated" {
			define = set.BoolFunc
		}
		define(name, usages[name], func(value string) error { return f.Set(name, value) })
	}
}

// Set checks a value, and keeps it.
func (f Flags) Set(name, value string) error {
	f[name] = value
	return new(Settings).set(name, value)
}

func (s *Settings) set(name, value string) (err error) {
	switch name {
	case "checks":
		return s.Checks.Set(value)
	case "report":
		return s.Report.Set(value)
	case "domain":
		return s.Domain.Set(value)
	case "without":
		return s.Without.Set(value)
	case "effort":
		return s.Effort.Set(value)
	case "generated":
		if s.Generated, err = strconv.ParseBool(value); err != nil {
			return errors.New("want true or false")
		}
	case "tags":
		s.Tags = value
	case "baseline":
		s.Baseline = value
	default:
		return fmt.Errorf("there is no setting %q", name)
	}
	return nil
}

// Load returns the settings for the code in a directory.
func Load(dir string, flags Flags) (*Settings, error) {
	s := &Settings{File: locate(dir)}
	if s.File != "" {
		if err := s.read(); err != nil {
			return nil, err
		}
	}
	return s, s.override(flags)
}

// FromFlags returns the settings for code that is not the user's, whose own polyan.toml does not count.
func FromFlags(flags Flags) (*Settings, error) {
	s := &Settings{}
	return s, s.override(flags)
}

func (s *Settings) override(flags Flags) error {
	for name, value := range flags {
		if err := s.set(name, value); err != nil {
			return fmt.Errorf("invalid %s %q: %w", name, value, err)
		}
	}
	return nil
}

// Configure returns c with the settings in place.
func (s *Settings) Configure(c runner.Config) runner.Config {
	c.Checks, c.Effort, c.Domain, c.Tags, c.Generated, c.Exclude = s.Checks, s.Effort, s.Domain, s.Tags, s.Generated, nil
	c.Without = s.Without
	if len(s.Exclude) > 0 {
		c.Exclude = s.Excludes
	}
	return c
}

// Excludes reports whether a pattern matches the file, or a directory that holds it.
func (s *Settings) Excludes(file string) bool {
	name, err := filepath.Rel(filepath.Dir(s.File), file)
	if err != nil || !filepath.IsLocal(name) {
		return false
	}
	return slices.ContainsFunc(s.Exclude, func(pattern string) bool {
		return doublestar.MatchUnvalidated(pattern, filepath.ToSlash(name)) || doublestar.MatchUnvalidated(pattern+"/**", filepath.ToSlash(name))
	})
}

// Shows reports whether a finding is one to show, unless it is suppressed. A lost proof always is.
func (s *Settings) Shows(f *runner.Finding) bool {
	return f.Novelty == runner.Lost || f.Novelty == runner.New && (f.Required || s.Report.ShowsCheck(f.Verdict, f.Example != ""))
}

// ReadBaseline returns an empty baseline if none is set.
func (s *Settings) ReadBaseline() (*baseline.Baseline, error) {
	if s.Baseline == "" {
		return &baseline.Baseline{}, nil
	}
	return baseline.Read(s.Baseline)
}

// Judges reports whether a run shows all checks that have a kind and a verdict.
func (s *Settings) Judges(kind analysis.Kind, verdict analysis.Verdict) bool {
	checks := s.Checks
	if checks == nil {
		checks.Set("default")
	}
	return s.Report.Shows(verdict) && (kind == analysis.Directive || slices.Contains(checks, kind))
}
