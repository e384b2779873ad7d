package runner

import (
	"context"
	"go/token"
	"path/filepath"
	"slices"

	"github.com/polyan/polyan/analysis"
	"github.com/polyan/polyan/internal/driver/source"
)

// A Workspace analyses the packages of an editor's files again and again. Between edits it keeps the go
// command's list of packages and the decoded summaries of dependencies. It is for one goroutine at a time.
type Workspace struct {
	config  Config
	sources sources
	memory  *memory
	targets []*target
}

// A target is a package that has open files.
type target struct {
	*listing
	toolchain  Toolchain
	memo       analysis.Memo
	held       map[bool][]*recollection // from the last run, by Explain
	unfinished []*recollection          // from a later one that was cancelled
}

// NewWorkspace returns a workspace with the options of config, whose Dir, Patterns and Tests it ignores.
func NewWorkspace(config Config) *Workspace {
	return &Workspace{config: config, sources: sources{seen: map[string]seenFile{}}, memory: newMemory()}
}

// Check analyses the package that holds a file, with its tests only if the file is one. The buffers, by
// absolute path, stand in for files on disk. The outcome has no Packages if the code does not compile.
func (w *Workspace) Check(ctx context.Context, file string, buffers source.Overlay, explain bool) (*Outcome, error) {
	t, err := w.targetOf(ctx, file, buffers)
	if err != nil {
		return nil, err
	}
	r := newRunner(w.config, t.toolchain, w.sources.overlay)
	r.sources = &w.sources
	r.memory, r.memo, r.Explain = w.memory, &t.memo, explain
	outcome := r.run(ctx, plan(t.roots))
	used := w.memory.endRun()
	if err := ctx.Err(); err != nil {
		t.unfinished = used
		return nil, err
	}
	t.held[explain], t.unfinished = used, nil
	return outcome, nil
}

// Offers is Check for the findings of one line alone, with the directives that would prove them.
func (w *Workspace) Offers(ctx context.Context, file string, buffers source.Overlay, line int) ([]Finding, error) {
	t, err := w.targetOf(ctx, file, buffers)
	if err != nil {
		return nil, err
	}
	r := newRunner(w.config, t.toolchain, w.sources.overlay)
	r.sources, r.memory, r.memo = &w.sources, w.memory, &t.memo
	r.ExplainLine, r.Keep = token.Position{Filename: file, Line: line}, func(f *Finding) bool { return f.Offers != nil }
	outcome := r.run(ctx, plan(t.roots))
	t.unfinished = w.memory.endRun()
	return outcome.Findings, ctx.Err()
}

// targetOf also sets the overlay of the sources.
func (w *Workspace) targetOf(ctx context.Context, file string, buffers source.Overlay) (*target, error) {
	i := slices.IndexFunc(w.targets, func(t *target) bool { return t.serves(file) })
	if i >= 0 {
		if w.sources.overlay = w.targets[i].toolchain.Overlay.With(buffers); w.targets[i].isCurrent(&w.sources) {
			return w.targets[i], nil
		}
	}
	toolchain, err := askToolchain(ctx, nearestOnDisk(filepath.Dir(file)))
	if err != nil {
		return nil, err
	}
	w.sources.overlay = toolchain.Overlay.With(buffers)
	l, err := listFor(ctx, w.config, file, &w.sources)
	if err != nil {
		return nil, err
	}
	if i < 0 {
		i, w.targets = len(w.targets), append(w.targets, &target{held: map[bool][]*recollection{}})
	}
	w.targets[i].listing, w.targets[i].toolchain = l, toolchain
	return w.targets[i], nil
}

// Knows reports whether the package of a file has been analysed before, so that its dependencies are at hand.
func (w *Workspace) Knows(file string) bool {
	return slices.ContainsFunc(w.targets, func(t *target) bool { return t.serves(file) && len(t.held) > 0 })
}

// Retain frees what none of the given files needs.
func (w *Workspace) Retain(files []string) {
	before := len(w.targets)
	if w.targets = slices.DeleteFunc(w.targets, func(t *target) bool { return !slices.ContainsFunc(files, t.serves) }); len(w.targets) < before {
		clear(w.sources.seen)
	}
}
