package runner

import (
	"maps"
	"sync"
	"weak"

	"github.com/polyan/polyan/internal/driver/cache"
)

// memory carries decoded summaries and results from one run to the next, for as long as something
// else holds them. A nil one remembers nothing.
type memory struct {
	mu       sync.Mutex
	byKey    map[cache.Key]weak.Pointer[recollection]
	byDigest map[cache.Key]weak.Pointer[summary]
	used     []*recollection // by this run
}

type recollection struct {
	summary *summary
	results results
}

func newMemory() *memory {
	return &memory{byKey: map[cache.Key]weak.Pointer[recollection]{}, byDigest: map[cache.Key]weak.Pointer[summary]{}}
}

// share returns the one summary that stands for all equal to s. Types are compared by identity, so
// a remembered importer and a new one must not see two copies of a package.
func (m *memory) share(s *summary) *summary {
	if m == nil || s == nil {
		return s
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if old := m.byDigest[s.digest].Value(); old != nil {
		return old
	}
	m.byDigest[s.digest] = weak.Make(s)
	return s
}

func (m *memory) remember(key cache.Key, s *summary, r results) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	known := m.byKey[key].Value()
	if known == nil {
		known = &recollection{s, r}
		m.byKey[key] = weak.Make(known)
	}
	m.used = append(m.used, known)
}

func (m *memory) recall(key cache.Key) *recollection {
	if m == nil {
		return nil
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.byKey[key].Value()
}

// endRun returns what the run used, for the caller to hold.
func (m *memory) endRun() (used []*recollection) {
	dropCollected(m.byKey)
	dropCollected(m.byDigest)
	used, m.used = m.used, nil
	return used
}

func dropCollected[T any](m map[cache.Key]weak.Pointer[T]) {
	maps.DeleteFunc(m, func(_ cache.Key, p weak.Pointer[T]) bool { return p.Value() == nil })
}
