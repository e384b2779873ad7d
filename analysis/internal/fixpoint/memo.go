package fixpoint

import (
	"reflect"
	"slices"
	"sync"

	"github.com/polyan/polyan/analysis/internal/ir"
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
	skims                        bool
}

type remembered struct {
	original *ir.Func
	result   *Result
	domains  []domain // of its passes, before queries of invariants spent any steps
}

// Analyze is like the function of that name. The result is the caller's alone until [Memo.EndRound].
//
// Soundness: a result is reused only for a function that is equal in every field, and Analyze reads nothing else.
func (m *Memo) Analyze(fn *ir.Func) *Result { return m.recall(fn, false, Analyze) }

// Skim is to the function of that name as [Memo.Analyze] is.
func (m *Memo) Skim(fn *ir.Func) *Result { return m.recall(fn, true, Skim) }

func (m *Memo) recall(fn *ir.Func, skims bool, compute func(*ir.Func) *Result) *Result {
	if m == nil {
		return compute(fn)
	}
	key, original := outline{fn.Name, len(fn.Vars), len(fn.Blocks), fn.NumChecks, fn.NumProbes, skims}, fn.Clone()
	r := m.take(key, original)
	if r == nil {
		r = &remembered{original: original, result: compute(fn)}
		for _, p := range r.result.passes {
			r.domains = append(r.domains, p.domain)
		}
	}
	for i, p := range r.result.passes {
		p.domain = r.domains[i]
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
	i := slices.IndexFunc(m.idle[key], func(r *remembered) bool { return reflect.DeepEqual(r.original, fn) })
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
