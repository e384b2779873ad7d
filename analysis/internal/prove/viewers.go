package prove

import (
	"sync"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/lower"
	"github.com/polyan/polyan/analysis/internal/memory"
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

// findViewers files generic functions, which may look at anything, under nil.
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
		if f.TypeParams().Len() > 0 {
			mark(f, nil)
		}
		for _, r := range lower.Mentioned(p.Memory, f.Function) {
			mark(f, r)
		}
	}
	return of
}
