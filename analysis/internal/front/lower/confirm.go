package lower

import (
	"fmt"

	"github.com/polyan/polyan/analysis/internal/front/memory"
)

// A duty is to show a clause of one value at one point.
type duty struct {
	*Clause
	instance
}

// confirmObligations is a second opinion on findChanges. It follows every path from each store, and panics if one gets
// to where the value can be seen without meeting the obligation of a clause. No invariant then rests on this function.
func (l *lowerer) confirmObligations() {
	covered := map[duty]bool{} // it is an obligation, or all paths from there are being followed
	for _, o := range l.Obligations {
		covered[duty{o.Clause, o.of}] = true
	}
	for _, b := range l.source.Blocks {
		for i, instr := range b.Instrs {
			for _, s := range l.changesBy(instr) {
				for _, clause := range l.Invariants[s.record] {
					if clause.SpeaksOf(s.field) && !l.isMetFrom(memory.Point{Block: b, Index: i + 1}, s.change, clause, covered) {
						panic(fmt.Sprintf("a change to a %s can be seen before its invariant is shown", s.record.Name.Name()))
					}
				}
			}
		}
	}
}

func (l *lowerer) isMetFrom(start memory.Point, c change, clause *Clause, covered map[duty]bool) bool {
	for work := []memory.Point{start}; len(work) > 0; work = work[1:] {
		at := work[0]
		d := duty{clause, instance{c.record, c.base, at}}
		if covered[d] {
			continue
		}
		if covered[d] = true; l.exposes(at.Block.Instrs[at.Index], c) {
			return false
		}
		next := []memory.Point{at.Next()}
		if at == memory.End(at.Block) {
			next = nil
			for _, succ := range at.Block.Succs {
				next = append(next, memory.Point{Block: succ})
			}
		}
		for _, p := range next {
			// Where the address is defined anew, the old value is left behind as it is.
			if p != c.base.At {
				work = append(work, p)
			} else if !l.diesWithItsName(c) {
				return false
			}
		}
	}
	return true
}
