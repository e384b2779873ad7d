package runner

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"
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
	present, past := newRunner(config, toolchain, toolchain.Overlay), newRunner(config, toolchain, toolchain.Overlay.With(earlier))
	past.Keep, past.Certify = nil, nil

	change := changeOf(earlier, toolchain.Overlay)
	var oldRoots []*packages.Package
	var oldErr error
	var lister sync.WaitGroup
	if change.altersListing {
		lister.Go(func() { oldRoots, oldErr = past.listEarlier(ctx, change, outline) })
	}
	roots, err := present.list(ctx, start)
	if lister.Wait(); err != nil {
		return nil, nil, err
	} else if !change.altersListing {
		oldRoots = roots
	}
	shared, isComplete := change.graft(oldRoots, roots, past.sources.overlay)
	if !isComplete {
		oldRoots, oldErr = past.listEarlier(ctx, change, inFull)
		shared, _ = change.graft(oldRoots, roots, past.sources.overlay)
	}
	if oldErr != nil && slices.ContainsFunc(roots, func(p *packages.Package) bool { return existed(p, earlier) }) {
		past.outcome.Problems = []string{oldErr.Error()}
	}

	present.unchanged = unchangedPaths(roots, shared)
	past.Files = nil // they may have had other names
	oldRoots, _ = past.selectRoots(oldRoots)
	oldRoots = slices.DeleteFunc(oldRoots, func(p *packages.Package) bool { return len(p.GoFiles) == 0 || present.unchanged[p.PkgPath] })
	present.handedOn = map[*packages.Package]*encodedSummary{}
	for p := range packages.Postorder(oldRoots) {
		if shared[p] {
			present.handedOn[p] = nil
		}
	}
	now = present.run(ctx, plan(roots))
	past.inherited, past.guarantees = present.handedOn, present.guarantees
	then = past.run(ctx, plan(oldRoots))
	config.Cache.Trim()
	return now, then, nil
}

// listEarlier works around the go command's reading vendor/modules.txt from disk, whatever the overlay says.
// If that differs, the earlier modules come from the module cache. Failing that, the present ones stand in.
func (r *runner) listEarlier(ctx context.Context, c change, mode packages.LoadMode) (roots []*packages.Package, err error) {
	if c.vendors != nil {
		roots, _, err = loadAs(ctx, mode, r.Config, r.sources.overlay, "-mod=readonly")
		isComplete := err == nil
		for p := range packages.Postorder(roots) {
			isComplete = isComplete && (len(p.Errors) == 0 || slices.Contains(roots, p))
		}
		if isComplete {
			return roots, nil
		}
	}
	for _, vendor := range c.vendors {
		maps.DeleteFunc(r.sources.overlay, func(name string, _ []byte) bool {
			isModuleFile := filepath.Dir(name) == filepath.Dir(vendor) && slices.Contains([]string{".mod", ".sum", ".work"}, filepath.Ext(name))
			return isModuleFile || strings.HasPrefix(name, vendor+string(filepath.Separator))
		})
	}
	roots, _, err = loadAs(ctx, mode, r.Config, r.sources.overlay)
	return roots, err
}

// existed reports whether a package had any of its files earlier. If none had, an error means only that all is new.
func existed(p *packages.Package, earlier source.Overlay) bool {
	return slices.ContainsFunc(p.GoFiles, func(name string) bool {
		content, differs := earlier[name]
		return !differs || content != nil
	})
}

// unchangedPaths tells, by path, which roots are shared with all their variants.
func unchangedPaths(roots []*packages.Package, shared map[*packages.Package]bool) map[string]bool {
	unchanged := map[string]bool{}
	for _, p := range roots {
		others, hasOthers := unchanged[p.PkgPath]
		unchanged[p.PkgPath] = shared[p] && (others || !hasOthers)
	}
	return unchanged
}
