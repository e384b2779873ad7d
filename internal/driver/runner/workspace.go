package runner

import (
	"context"
	"slices"

	"github.com/polyan/polyan/analysis"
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
func (w *Workspace) Check(ctx context.Context, file string, buffers map[string][]byte, explain bool) (*Outcome, error) {
	w.sources.overlay = buffers
	t, err := w.targetOf(ctx, file)
	if err != nil {
		return nil, err
	}
	r := newRunner(w.config, &w.sources)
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

func (w *Workspace) targetOf(ctx context.Context, file string) (*target, error) {
	i := slices.IndexFunc(w.targets, func(t *target) bool { return t.serves(file) })
	if i >= 0 && w.targets[i].isCurrent(&w.sources) {
		return w.targets[i], nil
	}
	l, err := listFor(ctx, w.config, file, &w.sources)
	if err != nil {
		return nil, err
	}
	if i < 0 {
		i, w.targets = len(w.targets), append(w.targets, &target{held: map[bool][]*recollection{}})
	}
	w.targets[i].listing = l
	return w.targets[i], nil
}

// Retain frees what none of the given files needs.
func (w *Workspace) Retain(files []string) {
	before := len(w.targets)
	if w.targets = slices.DeleteFunc(w.targets, func(t *target) bool { return !slices.ContainsFunc(files, t.serves) }); len(w.targets) < before {
		clear(w.sources.seen)
	}
}
