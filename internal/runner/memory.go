package runner

import (
	"maps"
	"sync"
	"weak"

	"github.com/polyan/polyan/internal/cache"
)

// memory carries decoded summaries from one run to the next, for as long as something else holds them.
// A nil one remembers nothing.
type memory struct {
	mu              sync.Mutex
	byKey, byDigest map[cache.Key]weak.Pointer[summary]
	used            []*summary // by this run
}

func newMemory() *memory {
	return &memory{byKey: map[cache.Key]weak.Pointer[summary]{}, byDigest: map[cache.Key]weak.Pointer[summary]{}}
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
		s = old
	}
	m.byDigest[s.digest] = weak.Make(s)
	m.used = append(m.used, s)
	return s
}

func (m *memory) remember(key cache.Key, s *summary) {
	if m != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.byKey[key] = weak.Make(s)
	}
}

func (m *memory) recall(key cache.Key) *summary {
	if m == nil {
		return nil
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.byKey[key].Value()
}

// endRun returns the summaries that the run used, for the caller to hold.
func (m *memory) endRun() (used []*summary) {
	gone := func(_ cache.Key, s weak.Pointer[summary]) bool { return s.Value() == nil }
	maps.DeleteFunc(m.byKey, gone)
	maps.DeleteFunc(m.byDigest, gone)
	used, m.used = m.used, nil
	return used
}
