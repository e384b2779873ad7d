package fixpoint

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A pass computes invariants of a function in one domain, and answers its questions from them.
type pass struct {
	domain
	order    *ir.Order
	live     *ir.Liveness
	maxPaths int // how many states a union may keep apart

	entries     [][]state   // by block
	exits       [][][]state // by block and successor
	loops       map[*ir.Loop]*loopInfo
	definitions map[int][]ir.Stmt // by check, the products and quotients that may help with it
	flowing     ir.VarSet
	nonZero     ir.VarSet // the variables that feed a goal of the form e != 0

	// Only the last visit of a block, from its final invariant, is recorded.
	recording bool
	result    *Result
	ranges    []interval.Interval // by variable, the values that it was given
	mayWrap   ir.VarSet
	operands  []Operands
}

func newPass(fn *ir.Func, order *ir.Order, result *Result) *pass {
	p := &pass{
		domain:   domain{fn: fn},
		order:    order,
		live:     fn.Liveness(order),
		maxPaths: 1,
		entries:  make([][]state, len(fn.Blocks)),
		exits:    make([][][]state, len(fn.Blocks)),
		loops:    map[*ir.Loop]*loopInfo{},
		result:   result,
		ranges:   make([]interval.Interval, len(fn.Vars)),
		mayWrap:  fn.NewVarSet(),
	}
	for v := range p.ranges {
		p.ranges[v] = interval.Of(0, -1)
	}
	for _, b := range fn.Blocks {
		p.exits[b.Index] = make([][]state, len(b.Succs))
	}
	return p
}

// exhausted reports whether even the weaker operations have cost too much.
func (p *pass) exhausted() bool { return p.steps > 2*p.budget }

// run answers the questions, and returns false if it had to stop before the end.
func (p *pass) run() bool {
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
func (p *pass) arriving(b *ir.Block, chosen func(*ir.Edge) bool) (union []state) {
	if b.Index == 0 {
		return []state{p.top()}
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
func (p *pass) visit(b *ir.Block, entry []state) {
	p.entries[b.Index] = entry
	union := p.execute(b, entry)
	for i, e := range b.Succs {
		p.exits[b.Index][i] = p.follow(e, union)
	}
}

func (p *pass) execute(b *ir.Block, union []state) []state {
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
		next := make([]state, 0, len(union))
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

func (p *pass) recordRange(v ir.Var, union []state) {
	for _, s := range union {
		p.ranges[v] = p.ranges[v].Join(s.box.get(v))
	}
}

// forgetAll forgets variables in each state, and drops the states that this makes superfluous.
func (p *pass) forgetAll(union []state, drop func(ir.Var) bool) []state {
	result := union[:0]
	for _, s := range union {
		result = p.insert(result, p.forget(s, drop))
	}
	return result
}

func (p *pass) follow(e *ir.Edge, union []state) []state {
	if e.Guard.IsFalse() {
		return nil
	}
	live := p.live.In[e.To.Index]
	var passed []state
	for _, s := range union {
		passed = p.guard(passed, s, e.Guard)
	}
	moves := slices.DeleteFunc(slices.Clone(e.Moves), func(m ir.Move) bool { return !live.Has(m.Dst) })
	moved := passed[:0]
	for _, s := range passed {
		if s, ok := p.assign(s, moves...); ok {
			moved = append(moved, s)
		}
	}
	return p.limit(p.forgetAll(moved, func(v ir.Var) bool { return !live.Has(v) }), p.maxPaths)
}

// feedsDisequality reports whether a goal of the form e != 0 depends on a variable of e.
func (p *pass) feedsDisequality(e ir.Expr) bool {
	if p.nonZero == nil {
		p.nonZero = p.fn.NewVarSet()
		for _, b := range slices.Backward(p.order.Blocks) {
			for _, edge := range b.Succs {
				for _, m := range edge.Moves {
					p.markNonZero(m.Src, p.nonZero.Has(m.Dst))
				}
			}
			for _, stmt := range slices.Backward(b.Stmts) {
				switch stmt := stmt.(type) {
				case *ir.Check:
					for _, c := range stmt.Goal {
						p.markNonZero(c.Expr, c.Relation == ir.NonZero)
					}
				case *ir.Wrap:
					p.markNonZero(stmt.Src, p.nonZero.Has(stmt.Dst))
				}
			}
		}
	}
	return slices.ContainsFunc(e.Terms, func(t ir.Term) bool { return p.nonZero.Has(t.Var) })
}

func (p *pass) markNonZero(e ir.Expr, needed bool) {
	for _, t := range e.Terms {
		if needed {
			p.nonZero.Add(t.Var)
		}
	}
}
