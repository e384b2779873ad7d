package main

import (
	"fmt"
	"go/build"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/polyan/polyan/internal/driver/runner"
)

// runPatterns is [runner.Run] for the patterns of a command line.
//
// The go command makes a package of the files that are named, without their neighbours. That seldom compiles,
// hides callers, and has a path that no baseline knows. So files are analysed with their packages if they can be.
func runPatterns(config runner.Config) (*runner.Outcome, error) {
	if len(config.Patterns) == 0 {
		config.Patterns = []string{"."}
	}
	files, excluded := goFiles(config)
	if files == nil {
		outcome, err := runner.Run(config)
		if err == nil && len(outcome.Problems) > 0 {
			outcome.Problems = append(outcome.Problems, hints(config)...)
		}
		return outcome, err
	}
	for _, name := range excluded {
		inform("polyan: %s is left out, since it is not built for this target and these tags", name)
	}
	whole := config
	whole.Patterns = nil
	for _, file := range files {
		whole.Patterns = append(whole.Patterns, filepath.Dir(file))
	}
	outcome, err := runner.Run(whole)
	if err != nil || len(outcome.Packages) == 0 {
		// They may be outside a module, or one of several programs in a directory.
		if alone, err := runner.Run(config); err == nil && len(alone.Problems) == 0 {
			return alone, nil
		}
		return outcome, err
	}
	outcome.Findings = slices.DeleteFunc(outcome.Findings, func(f runner.Finding) bool { return !slices.Contains(files, f.Written.File) })
	return outcome, nil
}

// goFiles divides the patterns, if all are Go files, by their build constraints. Those that are built get absolute paths.
func goFiles(config runner.Config) (files, excluded []string) {
	target := build.Default
	target.BuildTags = strings.Fields(strings.ReplaceAll(config.Tags, ",", " "))
	for _, pattern := range config.Patterns {
		file, err := filepath.Abs(pattern)
		if err != nil || filepath.Ext(file) != ".go" {
			return nil, nil
		}
		switch built, err := target.MatchFile(filepath.Split(file)); {
		case err != nil:
			return nil, nil
		case built:
			files = append(files, file)
		default:
			excluded = append(excluded, pattern)
		}
	}
	return files, excluded
}

// hints names the causes that the go command's own messages leave out.
func hints(config runner.Config) (lines []string) {
	exists := func(path ...string) bool { _, err := os.Stat(filepath.Join(path...)); return err == nil }
	root := config.Dir
	for !exists(root, "go.mod") && !exists(root, "go.work") && root != filepath.Dir(root) {
		root = filepath.Dir(root)
	}
	for _, pattern := range config.Patterns {
		dir := strings.TrimSuffix(pattern, "/...")
		switch {
		case pattern == "./..." && exists(root, "go.mod"):
		case pattern == "./..." && exists(root, "go.work"):
			lines = append(lines, "the pattern for all modules of a workspace is 'work'")
		case pattern == "./...":
			lines = append(lines, "there is no go.mod in this directory or above it; 'go mod init' makes one")
		case filepath.Ext(pattern) == ".go" && !exists(pattern):
			lines = append(lines, "there is no file "+pattern)
		case filepath.IsLocal(dir) && !build.IsLocalImport(dir) && filepath.Ext(dir) != ".go" && exists(config.Dir, dir):
			lines = append(lines, fmt.Sprintf("%s is read as an import path; for the directory, write ./%[1]s", pattern))
		}
	}
	return lines
}
