package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/numeric"
	"github.com/polyan/polyan/domain/interval"
)

// A pass computes invariants of a function in one domain, and answers its questions from them.
type pass[S any] struct {
	*record
	unions[S]
	live       *ir.Liveness
	maxPaths   int  // how many states a union may keep apart
	relational bool // whether it pays to tell the domain of relations

	// These are set under scrutiny.
	learner   numeric.Learner[S]
	quadratic bool // whether states may have equalities that are not linear

	entries     [][]S   // by block
	exits       [][][]S // by block and successor
	loops       map[*ir.Loop]*loopInfo[S]
	definitions map[int][]ir.Stmt // by check, the products and quotients that may help with it
	flowing     ir.VarSet         // the variables that are moved along an edge
	nonZero     ir.VarSet         // the variables that feed a goal of the form e != 0

	// Only the last visit of a block, from its final invariant, is recorded.
	recording bool
	result    *Result
}

// A record is what is kept of a pass, whatever its domain.
type record struct {
	name  string // of the domain
	fn    *ir.Func
	order *ir.Order
	work  *numeric.Meter

	scrutiny bool

	mayWrap  ir.VarSet
	ranges   []interval.Interval // by variable, the values that it was given
	operands []Operands
	entry    func(block int) []numeric.Facts
}

func newPass[S any](result *Result, name string, domain numeric.Domain[S], meter *numeric.Meter) *pass[S] {
	fn, entries := result.Func, make([][]S, len(result.Func.Blocks))
	p := &pass[S]{
		record:   &record{name: name, fn: fn, order: result.Order, work: meter, mayWrap: fn.NewVarSet()},
		unions:   unions[S]{domain, meter},
		live:     fn.Liveness(result.Order),
		maxPaths: 1,
		entries:  entries,
		exits:    make([][][]S, len(fn.Blocks)),
		loops:    map[*ir.Loop]*loopInfo[S]{},
		result:   result,
	}
	p.entry = func(block int) (cases []numeric.Facts) {
		for _, s := range entries[block] {
			cases = append(cases, domain.Describe(s))
		}
		return cases
	}
	p.ranges = slices.Repeat([]interval.Interval{interval.Of(0, -1)}, len(fn.Vars))
	for _, b := range fn.Blocks {
		p.exits[b.Index] = make([][]S, len(b.Succs))
	}
	return p
}

// exhausted reports whether even the weaker operations have cost too much. Scrutiny has no use for them.
func (p *pass[S]) exhausted() bool {
	return p.meter.Steps > 2*p.meter.Budget || p.scrutiny && p.meter.OverBudget()
}

// run answers the questions, and returns false if it had to stop before the end.
func (p *pass[S]) run() bool {
	for _, e := range p.order.Elements {
		if e.Loop == nil {
			p.recording = true
			p.visit(e.Block, p.arriving(e.Block, func(*ir.Edge) bool { return true }))
		} else {
			p.recording = false
			p.stabilize(e.Loop, 0)
			p.recording = true
			for _, b := range e.Loop.Blocks {
				p.execute(b, p.entries[b.Index])
			}
		}
		if p.exhausted() {
			return false
		}
	}
	return true
}

// arriving returns the union of the states on the chosen edges into b.
func (p *pass[S]) arriving(b *ir.Block, chosen func(*ir.Edge) bool) (union []S) {
	if b.Index == 0 {
		return []S{p.domain.Top()}
	}
	for _, e := range b.Preds {
		if !chosen(e) {
			continue
		}
		states := p.exits[e.From.Index][slices.Index(e.From.Succs, e)]
		if len(b.Preds) == 1 {
			return states
		}
		for _, s := range states {
			union = p.insert(union, s)
		}
		union = p.limit(union, 2*p.maxPaths)
	}
	return p.limit(union, p.maxPaths)
}

// visit carries the states at the start of b to its outgoing edges.
func (p *pass[S]) visit(b *ir.Block, entry []S) {
	p.entries[b.Index] = entry
	union := p.execute(b, entry)
	for i, e := range b.Succs {
		p.exits[b.Index][i] = p.follow(e, union)
	}
}

func (p *pass[S]) execute(b *ir.Block, union []S) []S {
	if p.recording && !p.relational {
		for _, e := range b.Preds {
			for _, m := range e.Moves {
				p.recordRange(m.Dst, union)
			}
		}
	}
	for i, stmt := range b.Stmts {
		// Once exhausted, a loop may have been left before it was stable, so nothing may be concluded.
		if p.exhausted() {
			return nil
		}
		if p.recording {
			p.answer(b, stmt, union)
		}
		dead := p.live.Dead[b.Index][i]
		if ir.IsQuestion(stmt) && len(dead) == 0 && len(union) <= 1 {
			continue
		}
		next := make([]S, 0, len(union))
		for _, s := range union {
			next = p.transfer(next, s, stmt)
		}
		if p.recording && !p.relational {
			for _, v := range ir.Defs(stmt) {
				p.recordRange(v, next)
			}
		}
		if len(dead) > 0 || len(next) > len(union) {
			next = p.forgetAll(next, func(v ir.Var) bool { return slices.Contains(dead, v) })
		}
		union = p.limit(next, p.maxPaths)
	}
	return union
}

func (p *pass[S]) recordRange(v ir.Var, union []S) {
	for _, s := range union {
		p.ranges[v] = p.ranges[v].Join(p.domain.Bounds(s, v.Expr(), numeric.Glance))
	}
}

// follow returns the states at the end of an edge, given those at its start.
func (p *pass[S]) follow(e *ir.Edge, union []S) []S {
	if e.Guard.IsFalse() {
		return nil
	}
	live := p.live.In[e.To.Index]
	var passed []S
	for _, s := range union {
		passed = p.guard(passed, s, e.Guard)
	}
	moves := slices.DeleteFunc(slices.Clone(e.Moves), func(m ir.Move) bool { return !live.Has(m.Dst) })
	moved := passed[:0]
	for _, s := range passed {
		if s, ok := p.domain.Assign(s, moves); ok {
			moved = append(moved, s)
		}
	}
	return p.limit(p.forgetAll(moved, func(v ir.Var) bool { return !live.Has(v) }), p.maxPaths)
}
