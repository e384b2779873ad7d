package runner

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/polyan/polyan/internal/driver/gomod"
	"github.com/polyan/polyan/internal/driver/source"
)

// What to ask of the go command. An outline lacks the output of cgo, and takes half the time.
const (
	outline = packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps | packages.NeedModule | packages.NeedForTest
	inFull  = outline | packages.NeedCompiledGoFiles | packages.NeedTypesSizes
)

// load lists the packages that match the patterns, and their dependencies, without reading their code.
// It returns the problems that leave other packages usable apart from the one that does not.
func load(ctx context.Context, config Config, overlay source.Overlay) (roots []*packages.Package, problems []string, err error) {
	return loadAs(ctx, inFull, config, overlay)
}

func loadAs(ctx context.Context, mode packages.LoadMode, config Config, overlay source.Overlay, flags ...string) (roots []*packages.Package, problems []string, err error) {
	loader := &packages.Config{Mode: mode, Context: ctx, BuildFlags: flags, Dir: config.Dir, Tests: config.Tests}
	// Who names a file wants it analysed, even if the workspace leaves its module out.
	if config.Files != nil && gomod.IsBesideWorkspace(config.Dir) {
		loader.Env = append(os.Environ(), "GOWORK=off")
	}
	if config.Tags != "" {
		loader.BuildFlags = append(loader.BuildFlags, "-tags="+config.Tags)
	}
	if len(overlay) > 0 {
		dir, err := os.MkdirTemp("", "polyan-overlay")
		if err != nil {
			return nil, nil, err
		}
		defer os.RemoveAll(dir)
		flag, err := writeOverlay(dir, overlay)
		if err != nil {
			return nil, nil, err
		}
		loader.BuildFlags = append(loader.BuildFlags, flag)
	}
	all, err := packages.Load(loader, config.Patterns...)
	if err != nil {
		return nil, nil, tidy(err)
	}
	for _, p := range all {
		if isTestMain := p.Name == "main" && strings.HasSuffix(p.ID, ".test"); !isTestMain {
			roots = append(roots, p)
		}
	}
	// go/packages drops the go command's warning about a wildcard that matches nothing.
	loader.Mode, loader.Tests = packages.NeedName, false
	for _, pattern := range config.Patterns {
		matched := all
		if len(config.Patterns) > 1 && strings.Contains(pattern, "...") {
			matched, _ = packages.Load(loader, pattern)
		}
		if len(matched) == 0 {
			problems = append(problems, explainNoMatch(config, loader.BuildFlags, pattern))
		}
	}
	return roots, problems, nil
}

// explainNoMatch asks the go command why, since the cause may be a missing go.mod.
func explainNoMatch(config Config, flags []string, pattern string) string {
	list := exec.Command("go", append(append([]string{"list"}, flags...), "--", pattern)...)
	list.Dir = config.Dir
	if output, err := list.CombinedOutput(); err != nil && len(output) > 0 {
		return strings.TrimSpace(string(output))
	}
	return fmt.Sprintf("%q matches no packages", pattern)
}

// tidy keeps only what the go command itself said.
func tidy(err error) error {
	if _, message, ok := strings.Cut(err.Error(), "stderr: "); ok {
		return errors.New(strings.TrimSpace(message))
	}
	return err
}
