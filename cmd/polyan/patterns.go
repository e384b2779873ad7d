package main

import (
	"cmp"
	"flag"
	"fmt"
	"go/build"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyan/polyan/internal/driver/config"
	"github.com/polyan/polyan/internal/driver/gomod"
	"github.com/polyan/polyan/internal/driver/report"
	"github.com/polyan/polyan/internal/driver/runner"
	"github.com/polyan/polyan/internal/driver/source"
)

// A selection is the code that a command line names, and the settings that it gives.
type selection struct {
	runner.Config
	given config.Flags
}

// flags returns those that all commands that load Go code take, and the named ones.
func (s *selection) flags(more ...string) *flag.FlagSet {
	flags := newFlags()
	s.given = config.Flags{}
	s.given.Define(flags, append(more, "checks", "effort", "domain", "without", "tags")...)
	return flags
}

// A runFunc is [runner.Run], or something around it, for code that has one set of settings.
type runFunc func(runner.Config, *config.Settings) (*runner.Outcome, error)

func plainRun(c runner.Config, _ *config.Settings) (*runner.Outcome, error) { return runner.Run(c) }

// run analyses the selection.
func (s *selection) run(run runFunc) (*runner.Outcome, error) {
	if files := goFiles(s.Patterns); files != nil {
		return s.runFiles(files, run)
	}
	settings, err := config.Load(s.Dir, s.given)
	if err != nil {
		return nil, err
	}
	c := settings.Configure(s.Config)
	if len(c.Patterns) == 0 {
		c.Patterns = []string{"."}
	}
	outcome, err := run(c, settings)
	if err == nil && len(outcome.Problems) > 0 {
		outcome.Problems = append(outcome.Problems, hints(c)...)
	}
	return outcome, err
}

// goFiles returns the absolute paths of the patterns, if all are Go files.
func goFiles(patterns []string) (files []string) {
	for _, pattern := range patterns {
		file, err := filepath.Abs(pattern)
		if err != nil {
			return nil
		}
		file = source.AsOnDisk(file)
		if info, err := os.Stat(file); err != nil || info.IsDir() || filepath.Ext(file) != ".go" {
			return nil
		}
		files = append(files, file)
	}
	return files
}

// runFiles takes one module at a time: a pre-commit hook names the files of all that a repository has.
func (s *selection) runFiles(files []string, run runFunc) (all *runner.Outcome, err error) {
	byModule := map[string][]string{}
	for _, file := range files {
		root := cmp.Or(gomod.ModuleRoot(filepath.Dir(file)), filepath.Dir(file))
		byModule[root] = append(byModule[root], file)
	}
	for _, root := range slices.Sorted(maps.Keys(byModule)) {
		settings, err := config.Load(root, s.given)
		if err != nil {
			return nil, err
		}
		c := settings.Configure(s.Config)
		c.Dir, c.Files = cmp.Or(gomod.ModuleRoot(root), s.Dir), byModule[root]
		outcome, err := runInPackages(c, settings, run)
		if err != nil {
			return nil, err
		}
		for _, file := range outcome.LeftOut {
			inform("polyan: %s is left out, since it is not built for this target and these tags", report.Relative(s.Dir, file))
		}
		if all == nil {
			all = outcome
		} else {
			all.Merge(outcome)
		}
	}
	return all, nil
}

// runInPackages analyses files with their packages if it can. The go command would make a package of just
// those files, which seldom compiles, hides callers, and has a path that no baseline knows.
func runInPackages(c runner.Config, settings *config.Settings, run runFunc) (*runner.Outcome, error) {
	c.Patterns = nil
	for _, file := range c.Files {
		c.Patterns = append(c.Patterns, filepath.Dir(file))
	}
	outcome, err := run(c, settings)
	if err == nil && len(outcome.Packages) > 0 {
		return outcome, nil
	}
	// They may be outside a module, or one of several programs in a directory.
	if gomod.ModuleRoot(filepath.Dir(c.Files[0])) == "" || !slices.ContainsFunc(c.Files, isNoProgram) {
		c.Patterns = c.Files
		if alone, err := run(c, settings); err == nil && len(alone.Packages) > 0 && len(alone.Problems) == 0 {
			return alone, nil
		}
	}
	return outcome, err
}

func isNoProgram(file string) bool {
	syntax, err := parser.ParseFile(token.NewFileSet(), file, nil, parser.PackageClauseOnly)
	return err != nil || syntax.Name.Name != "main"
}

// hints names the causes that the go command's own messages leave out.
func hints(c runner.Config) (lines []string) {
	exists := func(path ...string) bool { _, err := os.Stat(filepath.Join(path...)); return err == nil }
	for _, pattern := range c.Patterns {
		dir := strings.TrimSuffix(pattern, "/...")
		switch {
		case pattern == "./..." && gomod.ModuleRoot(c.Dir) != "":
		case pattern == "./..." && gomod.WorkspaceRoot(c.Dir) != "":
			lines = append(lines, "the pattern for all modules of a workspace is 'work'")
		case pattern == "./...":
			lines = append(lines, "there is no go.mod in this directory or above it; 'go mod init' makes one")
		case filepath.Ext(pattern) == ".go" && !exists(pattern):
			lines = append(lines, "there is no file "+pattern)
		case filepath.IsLocal(dir) && !build.IsLocalImport(dir) && filepath.Ext(dir) != ".go" && exists(c.Dir, dir):
			lines = append(lines, fmt.Sprintf("%s is read as an import path; for the directory, write ./%[1]s", pattern))
		}
	}
	return lines
}
