package runner

import (
	"cmp"
	"context"
	"maps"
	"runtime"
	"slices"
	"sync"

	"golang.org/x/tools/go/packages"
)

// A unit is one variant of a package.
type unit struct {
	*packages.Package
	group   *group           // nil unless the package matches the patterns
	imports map[string]*unit // by the path in the source
	twin    *unit            // the same files, if this is only rebuilt because a dependency has test files

	index      int     // in the plan
	needs      []*unit // its imports and twin
	dependents []*unit // those that need it
	waiting    int     // unfinished needs
	users      int     // unfinished dependents

	summary *summary // nil if importers cannot use it, or none is left
	broken  string   // the package to blame, if they cannot
}

// A group collects the findings of a package with and without its test files.
type group struct {
	pending  int
	variants []variant
}

type variant struct {
	files    []string
	findings []Finding
}

// plan returns a unit for each package, dependencies first.
func plan(roots []*packages.Package) (order []*unit) {
	units, plain := map[*packages.Package]*unit{}, map[string]*unit{}
	for p := range packages.Postorder(roots) {
		u := &unit{Package: p, imports: map[string]*unit{}, index: -1}
		for _, path := range slices.Sorted(maps.Keys(p.Imports)) {
			u.imports[path] = units[p.Imports[path]]
			u.needs = append(u.needs, u.imports[path])
		}
		if units[p] = u; p.ForTest == "" {
			plain[p.PkgPath] = u
		}
	}
	groups := map[string]*group{}
	for _, p := range roots {
		if groups[p.PkgPath] == nil {
			groups[p.PkgPath] = &group{}
		}
		units[p].group = groups[p.PkgPath]
		units[p].group.pending++
	}
	var visit func(u *unit)
	visit = func(u *unit) {
		if u.index >= 0 {
			return
		}
		if twin := plain[u.PkgPath]; u.group == nil && twin != nil && twin != u && slices.Equal(twin.CompiledGoFiles, u.CompiledGoFiles) {
			u.twin, u.needs = twin, append(u.needs, twin)
			// Test files can change what a dependency promises, and so the verdicts of its importers.
			if u.group = twin.group; u.group != nil {
				u.group.pending++
			}
		}
		for _, needed := range u.needs {
			visit(needed)
			needed.dependents = append(needed.dependents, u)
			needed.users++
		}
		u.index, u.waiting = len(order), len(u.needs)
		order = append(order, u)
	}
	// Variants are planned together, so that their findings need not wait long for each other.
	for _, p := range slices.SortedStableFunc(slices.Values(roots), func(a, b *packages.Package) int { return cmp.Compare(a.PkgPath, b.PkgPath) }) {
		visit(units[p])
	}
	return order
}

// schedule processes units on all cores, until all are done or ctx is. It takes the first in the plan
// whose needs are met, which tends to finish with a package's importers soon after the package.
func (r *runner) schedule(ctx context.Context, order []*unit) {
	var ready []int
	for _, u := range order {
		if u.waiting == 0 {
			ready = append(ready, u.index)
		}
	}
	finished := 0
	wake := sync.NewCond(&r.mu)
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			r.mu.Lock()
			defer r.mu.Unlock()
			defer wake.Broadcast()
			for finished < len(order) && ctx.Err() == nil {
				if len(ready) == 0 {
					wake.Wait()
					continue
				}
				u := order[ready[0]]
				ready = ready[1:]
				r.mu.Unlock()
				w := r.process(ctx, u)
				r.mu.Lock()
				r.record(u, w)
				for _, next := range u.finish() {
					at, _ := slices.BinarySearch(ready, next.index)
					ready = slices.Insert(ready, at, next.index)
				}
				if finished++; r.Progress != nil {
					r.Progress(finished, len(order))
				}
				wake.Broadcast()
			}
		})
	}
	workers.Wait()
}

// finish lets go of the summaries that no unit will ask for again, and returns the units that became ready.
func (u *unit) finish() (ready []*unit) {
	for _, needed := range u.needs {
		if needed.users--; needed.users == 0 {
			needed.summary = nil
		}
	}
	if u.users == 0 {
		u.summary = nil
	}
	for _, dependent := range u.dependents {
		if dependent.waiting--; dependent.waiting == 0 {
			ready = append(ready, dependent)
		}
	}
	return ready
}
