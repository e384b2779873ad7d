package prove

import (
	"slices"
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// viewers remembers, by record, the functions that may look at its values.
type viewers struct {
	sync.Mutex
	of map[*memory.Record]map[*ssa.Function]bool
}

func (p *Package) reaches(fn *ssa.Function, r *memory.Record) bool {
	p.viewers.Lock()
	defer p.viewers.Unlock()
	if p.viewers.of == nil {
		p.viewers.of = p.findViewers()
	}
	return p.byValue[fn] == nil || p.viewers.of[r][fn] || p.viewers.of[nil][fn]
}

// findViewers files those that may look at anything under nil: generic functions, and those whose directives follow pointers.
func (p *Package) findViewers() map[*memory.Record]map[*ssa.Function]bool {
	of := map[*memory.Record]map[*ssa.Function]bool{}
	var mark func(*Function, *memory.Record)
	mark = func(f *Function, r *memory.Record) {
		if of[r] == nil {
			of[r] = map[*ssa.Function]bool{}
		}
		if !of[r][f.Function] {
			of[r][f.Function] = true
			for _, user := range f.Users {
				mark(user, r)
			}
		}
	}
	for _, f := range p.Functions {
		records, anything := lower.Mentioned(p.Memory, f.Function)
		if anything || slices.ContainsFunc(p.host.Declared[f.Function], followsPointers) {
			mark(f, nil)
		}
		for _, r := range records {
			mark(f, r)
		}
	}
	return of
}

func followsPointers(r summary.Requirement) bool {
	return slices.ContainsFunc(r.Places, func(p summary.Place) bool { return p.Path.Derefs() > 0 })
}
