package runner

import (
	"context"
	"path/filepath"
	"slices"
	"sync"
	"time"

	"golang.org/x/tools/go/packages"

	"github.com/polyan/polyan/internal/driver/source"
)

// RunTwice analyses the packages as they are now, and as they were when some files had other contents.
// The earlier outcome has all findings, but only of the packages that are not Unchanged.
//
// The earlier files are laid over the present ones. They keep their paths, and so their entries in the cache.
func RunTwice(config Config, earlier source.Overlay) (now, then *Outcome, err error) {
	start, ctx := time.Now(), context.Background()
	toolchain, err := askToolchain(ctx, config.Dir)
	if err != nil {
		return nil, nil, err
	}
	seen := &seenFiles{files: map[string]seenFile{}}
	present, past := newRunner(config, toolchain, toolchain.Overlay), newRunner(config, toolchain, toolchain.Overlay.With(earlier))
	present.sources.seen, past.sources.seen = seen, seen
	past.Files, past.Keep, past.Certify = nil, nil, nil

	change := changeOf(earlier, toolchain.Overlay)
	var oldRoots []*packages.Package
	var oldErr error
	var lister sync.WaitGroup
	if change.altersListing {
		lister.Go(func() { oldRoots, _, oldErr = load(ctx, past.Config, past.sources.overlay) })
	}
	roots, err := present.list(ctx, start)
	if lister.Wait(); err != nil {
		return nil, nil, err
	} else if !change.altersListing {
		oldRoots = roots
	}
	if oldErr != nil && slices.ContainsFunc(roots, func(p *packages.Package) bool { return existed(p, earlier) }) {
		past.outcome.Problems = []string{oldErr.Error()}
	}

	present.unchanged = change.spares(roots)
	oldRoots, _ = past.selectRoots(oldRoots)
	oldRoots = slices.DeleteFunc(slices.Clone(oldRoots), func(p *packages.Package) bool {
		return len(p.GoFiles) == 0 || present.unchanged[p.PkgPath]
	})
	now, then = present.run(ctx, plan(roots)), past.run(ctx, plan(oldRoots))
	config.Cache.Trim()
	return now, then, nil
}

// existed reports whether a package had any of its files earlier. If none had, an error means only that all is new.
func existed(p *packages.Package, earlier source.Overlay) bool {
	return slices.ContainsFunc(p.GoFiles, func(name string) bool {
		content, differs := earlier[name]
		return !differs || content != nil
	})
}

// A change is what matters to the go command of the files that differ.
type change struct {
	dirs          map[string]bool
	altersModules bool
	altersListing bool
}

func changeOf(earlier, present source.Overlay) change {
	c := change{dirs: map[string]bool{}}
	for name, old := range earlier {
		c.dirs[filepath.Dir(name)] = true
		switch filepath.Ext(name) {
		case ".mod", ".work":
			c.altersModules, c.altersListing = true, true
		case ".go":
			content, err := present.Read(name)
			c.altersListing = c.altersListing || err != nil || old == nil || hashHeader(content) != hashHeader(old)
		case ".s", ".S", ".sx", ".c", ".h":
			c.altersListing = true
		}
	}
	return c
}

// spares tells, by path, which of the roots depend on no directory that has changed.
func (c change) spares(roots []*packages.Package) map[string]bool {
	affected := map[*packages.Package]bool{}
	for p := range packages.Postorder(roots) {
		affected[p] = c.altersModules || c.dirs[p.Dir]
		for _, imported := range p.Imports {
			affected[p] = affected[p] || affected[imported]
		}
	}
	spared := map[string]bool{}
	for _, p := range roots {
		others, hasOthers := spared[p.PkgPath]
		spared[p.PkgPath] = !affected[p] && (others || !hasOthers)
	}
	return spared
}
