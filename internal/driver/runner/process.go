package runner

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/polyan/polyan/internal/driver/cache"
)

// A work is what came of one unit, apart from its summary.
type work struct {
	results
	origin     origin
	fault      error
	times      map[string]time.Duration
	operations map[string]int
}

// results are the part of a work that is cached.
type results struct {
	Findings   []Finding
	Problems   []string
	Errors     []Related
	OverBudget []string

	Assumptions []Related
}

type origin int

const (
	failed origin = iota
	analysed
	reused
)

func (w *work) timed(stage string, start time.Time) { w.times[stage] += time.Since(start) }

// process sets the summary of u, or else says which package is to blame.
func (r *runner) process(ctx context.Context, u *unit) (w *work) {
	w = &work{times: map[string]time.Duration{}}
	u.broken = u.PkgPath
	defer func() {
		if cause := recover(); cause != nil {
			w.fault = fmt.Errorf("%s: internal error: %v", u.PkgPath, cause)
			w.Problems = append(w.Problems, w.fault.Error())
		}
	}()
	if u.isBlocked(w) {
		return w
	}
	if encoded := r.inherited[u.Package]; encoded != nil && u.group == nil {
		u.summary = newSummary(u, r.factTypes, *encoded)
		return w
	}
	if u.borrowFromTwin() {
		u.summary = r.memory.share(u.summary)
		return w
	}

	start := time.Now()
	key, contents, err := r.key(u)
	if err != nil {
		w.Problems = []string{err.Error()}
		return w
	}
	found := r.restore(u, key, w)
	if w.timed("cache", start); found {
		w.origin = reused
	} else if r.compute(ctx, u, contents, w); w.origin == analysed {
		defer w.timed("cache", time.Now())
		r.store(u, key, w)
	}
	if u.summary = r.memory.share(u.summary); w.origin != failed {
		r.memory.remember(key, u.summary, results{})
		if u.group != nil {
			r.memory.remember(r.resultsKey(key), u.summary, w.results)
		}
	}
	return w
}

// isBlocked reports whether the go command found fault with u, or one of its imports is unusable.
func (u *unit) isBlocked(w *work) bool {
	for _, e := range u.Errors {
		w.Problems = append(w.Problems, strings.TrimPrefix(strings.TrimSpace(e.Error()), "-: "))
	}
	i := slices.IndexFunc(u.needs, func(needed *unit) bool { return needed.summary == nil && needed != u.twin })
	if len(u.Errors) == 0 && i >= 0 {
		if u.broken = u.needs[i].broken; u.group != nil && u.twin == nil {
			w.Problems = []string{fmt.Sprintf("%s is not analysed, because it depends on %s", u.PkgPath, u.broken)}
		}
	}
	return len(u.Errors) > 0 || i >= 0
}

// borrowFromTwin gives u the types and facts of its twin, if the test files of its dependency
// changed none of the facts that the twin could rely on.
func (u *unit) borrowFromTwin() bool {
	if u.twin == nil || u.twin.summary == nil {
		return false
	}
	plain := u.twin.summary
	variants := withDependencies(u.importedSummaries())
	for path, dependency := range withDependencies(plain.imports) {
		if variants[path] == nil || !variants[path].hasFactsOf(dependency) {
			return false
		}
	}
	u.summary = newSummary(u, plain.factTypes, plain.encoded)
	return true
}

// key hashes all that the summary of u depends on; the cache adds the build of polyan. The target
// reaches the analyzer only through the files, the imports and the sizes.
//
// It also returns the contents of the files, so that what is analysed is what was hashed.
func (r *runner) key(u *unit) (key cache.Key, contents map[string][]byte, err error) {
	h := cache.NewHash().Strings(u.PkgPath, r.Checks.String(), r.Effort.String(), r.Domain.String(), r.Without.String(), fmt.Sprintf("%#v", u.TypesSizes))
	if !u.isStandard() {
		h.Strings(fmt.Sprint(r.guarantees))
	}
	h.Strings(u.CompiledGoFiles...).Strings(u.OtherFiles...)
	if m := u.Module; m != nil {
		h.Strings(m.Path, m.Version, m.GoVersion)
	}
	for _, path := range slices.Sorted(maps.Keys(u.imports)) {
		h.Strings(path).Key(u.imports[path].summary.digest)
	}
	// Assembly can call Go functions, so the analyzer reads it too.
	assembly := slices.DeleteFunc(slices.Clone(u.OtherFiles), func(name string) bool { return !isAssembly(name) })
	contents = map[string][]byte{}
	for _, name := range slices.Concat(u.CompiledGoFiles, assembly) {
		content, sum, err := r.sources.read(name)
		if err != nil {
			return key, nil, err
		}
		h.Key(sum)
		contents[name] = content
	}
	return h.Sum(), contents, nil
}

func isAssembly(name string) bool {
	return slices.Contains([]string{".s", ".S", ".sx"}, filepath.Ext(name))
}

func (r *runner) resultsKey(key cache.Key) cache.Key {
	return cache.NewHash().Key(key).Strings("results", fmt.Sprint(r.Explain, r.Generated, r.ExplainLine, r.ExplainIR)).Sum()
}

// restore finds the summary of u, and its results if they are wanted, in memory or in the cache.
func (r *runner) restore(u *unit, key cache.Key, w *work) bool {
	fullKey := key
	if u.group != nil {
		fullKey = r.resultsKey(key)
	}
	if known := r.memory.recall(fullKey); known != nil {
		u.summary, w.results = known.summary, known.results
		return true
	}
	var cached results
	var encoded encodedSummary
	if u.group != nil && (r.Certify != nil || !get(r.Cache, fullKey, &cached)) || !get(r.Cache, key, &encoded) {
		return false
	}
	u.summary, w.results = newSummary(u, r.factTypes, encoded), cached
	return true
}

func (r *runner) store(u *unit, key cache.Key, w *work) {
	// What an editor analyses changes with every keystroke, and is not worth keeping.
	if u.group != nil && (r.memory != nil || r.Certify != nil) {
		return
	}
	if put(r.Cache, key, u.summary.encoded); u.group != nil {
		put(r.Cache, r.resultsKey(key), w.results)
	}
}

type entry interface{ results | encodedSummary }

func get[T entry](c *cache.Cache, key cache.Key, value *T) bool {
	content, ok := c.Get(key)
	return ok && gob.NewDecoder(bytes.NewReader(content)).Decode(value) == nil
}

func put[T entry](c *cache.Cache, key cache.Key, value T) {
	var content bytes.Buffer
	if c != nil && gob.NewEncoder(&content).Encode(value) == nil {
		c.Put(key, content.Bytes())
	}
}
