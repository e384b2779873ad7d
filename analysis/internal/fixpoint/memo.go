package fixpoint

import (
	"slices"
	"sync"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
)

// A Memo carries results from one round of analyses to the next, which in an editor meets nearly
// the same functions. The zero value is empty, and a nil one remembers nothing.
type Memo struct {
	mu         sync.Mutex
	idle, lent map[outline][]*remembered
}

// An outline narrows the search for an equal function.
type outline struct {
	name                         string
	vars, blocks, checks, probes int
	options                      Options
	mode                         mode
}

type remembered struct {
	original *ir.Func
	result   *Result
	meters   []numeric.Meter // of its passes, before queries of invariants spent any steps
}

// recall returns the result of an analysis, which is the caller's alone until [Memo.EndRound].
//
// Soundness: a result is reused only for a function that is equal in every field, and the same options and mode.
// An analysis reads nothing else.
func (m *Memo) recall(fn *ir.Func, options Options, mode mode) *Result {
	if m == nil {
		return analyze(fn, options, mode)
	}
	key, original := outline{fn.Name, len(fn.Vars), len(fn.Blocks), fn.NumChecks, fn.NumProbes, options, mode}, fn.Clone()
	r := m.take(key, original)
	if r == nil {
		r = &remembered{original: original, result: analyze(fn, options, mode)}
		for _, p := range r.result.passes {
			r.meters = append(r.meters, *p.work)
		}
	}
	for i, p := range r.result.passes {
		*p.work = r.meters[i]
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.lent == nil {
		m.lent = map[outline][]*remembered{}
	}
	m.lent[key] = append(m.lent[key], r)
	return r.result
}

func (m *Memo) take(key outline, fn *ir.Func) *remembered {
	m.mu.Lock()
	defer m.mu.Unlock()
	i := slices.IndexFunc(m.idle[key], func(r *remembered) bool { return r.original.Equal(fn) })
	if i < 0 {
		return nil
	}
	r := m.idle[key][i]
	m.idle[key] = slices.Delete(m.idle[key], i, i+1)
	return r
}

// EndRound takes back the results that were handed out. If the round was complete, it forgets those that it did not use.
func (m *Memo) EndRound(complete bool) {
	if m == nil {
		return
	}
	if complete || m.idle == nil {
		m.idle = map[outline][]*remembered{}
	}
	for key, list := range m.lent {
		m.idle[key] = append(m.idle[key], list...)
	}
	m.lent = nil
}
