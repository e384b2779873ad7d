package ir

import "slices"

// Tags knows the variables of a function that are set at most once in a call, and that several branches test.
type Tags struct {
	order    *Order
	parents  []*Block
	homes    []*Block         // by variable, where it is set
	branches map[Var][]*Block // that test it alone, in order
}

// Tags returns those of f.
func (f *Func) Tags() *Tags {
	t := &Tags{order: f.Order(), homes: make([]*Block, len(f.Vars)), branches: map[Var][]*Block{}}
	t.parents = t.order.Dominators()
	for _, b := range t.order.Blocks {
		for _, s := range b.Stmts {
			for _, v := range Defs(s) {
				t.homes[v] = b
			}
		}
		for _, e := range b.Succs {
			for _, m := range e.Moves {
				t.homes[m.Dst] = e.To
			}
			for _, c := range e.Guard {
				isTag := len(c.Terms) == 1 && (c.Relation == Zero || f.IsFlag(c.Terms[0].Var))
				if isTag && !slices.Contains(t.branches[c.Terms[0].Var], b) {
					t.branches[c.Terms[0].Var] = append(t.branches[c.Terms[0].Var], b)
				}
			}
		}
	}
	return t
}

// Before returns the tests of tags that every path to b has passed, as far as they decide an earlier branch
// whose paths have merged again, and chosen the value of a variable that matters.
func (t *Tags) Before(b *Block, matters func(Var) bool) (tests Conj) {
	chooses := map[*Block]bool{}
	var passed []*Edge
	for d := b; d != nil; d = t.parents[d.Index] {
		if len(d.Preds) == 1 {
			passed = append(passed, d.Preds[0])
		}
	}
	for _, e := range passed {
		for _, c := range e.Guard {
			if len(c.Terms) != 1 || !slices.Contains(t.branches[c.Terms[0].Var], e.From) || c.Relation == NonZero {
				continue
			}
			v := c.Terms[0].Var
			earlier := t.branches[v][:slices.Index(t.branches[v], e.From)]
			if t.homes[v] == nil || t.order.LoopOf(t.homes[v]) != nil || len(earlier) == 0 {
				continue
			}
			if len(chooses) == 0 {
				t.markChoosers(b, matters, chooses)
			}
			if slices.ContainsFunc(earlier, func(branch *Block) bool { return chooses[branch] }) {
				tests = append(tests, c)
			}
		}
	}
	return tests
}

// markChoosers marks the branches whose paths merge on the way to b, and set a variable that matters there.
func (t *Tags) markChoosers(b *Block, matters func(Var) bool, chooses map[*Block]bool) {
	for ; t.parents[b.Index] != nil; b = t.parents[b.Index] {
		chooses[t.parents[b.Index]] = len(b.Preds) > 1 && slices.ContainsFunc(b.Preds[0].Moves, func(m Move) bool { return matters(m.Dst) })
	}
}

// Suppose stops, in a copy of the function, the executions that will not pass some tests from [Tags.Before].
// The result is of use only for the checks behind those tests.
//
// Soundness: a tag is set outside every loop, so the value that a later test finds is the one that it had from the start.
func (t *Tags) Suppose(f *Func, tests Conj, reason string) {
	for _, c := range tests {
		v := c.Terms[0].Var
		home := f.Blocks[t.homes[v].Index]
		after := slices.IndexFunc(home.Stmts, func(s Stmt) bool { return slices.Contains(Defs(s), v) }) + 1
		home.Stmts = slices.Insert(home.Stmts, after, Stmt(&Assume{Cases: []Conj{{c}}, Reason: reason}))
	}
	// A tag decides by control, so no data links it to the checks.
	for _, b := range f.Blocks {
		for i, s := range b.Stmts {
			if check, ok := s.(*Check); ok {
				kept := *check
				kept.With, b.Stmts[i] = tests.AppendVars(slices.Clip(check.With)), &kept
			}
		}
	}
}
