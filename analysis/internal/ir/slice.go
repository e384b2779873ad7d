package ir

import "slices"

// A Keep says how much a slice keeps besides what is linked to a question. Each keeps what those before it do.
type Keep uint8

// The choices.
const (
	KeepLinked   Keep = iota
	KeepDeadEnds      // what could show a check to be unreachable, when nothing else can prove it
	KeepSteering      // what counts or steers the rounds of a loop that carries a linked variable
)

// Slice drops from f what cannot help with its checks and probes. It only ever allows more executions.
func (f *Func) Slice(keep Keep) {
	f.dropTails()
	f.dropUnusedDefinitions()
	f.dropUnrelated(keep)
}

// dropTails empties the blocks from which no check or probe can be reached, and closes the edges to them.
func (f *Func) dropTails() {
	useful := make([]bool, len(f.Blocks))
	var mark func(*Block)
	mark = func(b *Block) {
		if !useful[b.Index] {
			useful[b.Index] = true
			for _, e := range b.Preds {
				mark(e.From)
			}
		}
	}
	for _, b := range f.Blocks {
		if slices.ContainsFunc(b.Stmts, IsQuestion) {
			mark(b)
		}
	}
	for _, b := range f.Blocks {
		if !slices.ContainsFunc(b.Succs, func(e *Edge) bool { return useful[e.To.Index] }) {
			for len(b.Stmts) > 0 && !IsQuestion(b.Stmts[len(b.Stmts)-1]) {
				b.Stmts = b.Stmts[:len(b.Stmts)-1]
			}
		}
		for _, e := range b.Succs {
			if !useful[e.To.Index] {
				e.Close()
			}
		}
	}
}

// Close makes e impossible to take, but leaves it in the graph.
func (e *Edge) Close() { e.Guard, e.Moves = Conj{False()}, nil }

// IsQuestion reports whether s is a check or a probe.
func IsQuestion(s Stmt) bool {
	switch s.(type) {
	case *Check, *Probe:
		return true
	}
	return false
}

// subjectsOf returns the variables that s is there to describe.
func subjectsOf(s Stmt) []Var {
	if a, ok := s.(*Assume); ok {
		return a.About
	}
	return Defs(s)
}

// dropUnusedDefinitions keeps the definitions that some guard, assumption or question depends on.
func (f *Func) dropUnusedDefinitions() {
	inputs := make([][]Var, len(f.Vars))
	var work []Var
	for _, b := range f.Blocks {
		for _, s := range b.Stmts {
			subjects := subjectsOf(s)
			if len(subjects) == 0 {
				work = AppendUses(work, s)
			}
			for _, v := range subjects {
				inputs[v] = AppendUses(inputs[v], s)
			}
		}
		for _, e := range b.Succs {
			work = e.Guard.AppendVars(work)
			for _, m := range e.Moves {
				inputs[m.Dst] = m.Src.AppendVars(inputs[m.Dst])
			}
		}
	}
	used := make([]bool, len(f.Vars))
	for len(work) > 0 {
		v := work[len(work)-1]
		if work = work[:len(work)-1]; !used[v] {
			used[v] = true
			work = append(work, inputs[v]...)
		}
	}
	isUsed := func(v Var) bool { return used[v] }
	for _, b := range f.Blocks {
		b.Stmts = slices.DeleteFunc(b.Stmts, func(s Stmt) bool { return len(subjectsOf(s)) > 0 && !slices.ContainsFunc(subjectsOf(s), isUsed) })
		for _, e := range b.Succs {
			e.Moves = slices.DeleteFunc(e.Moves, func(m Move) bool { return !used[m.Dst] })
		}
	}
}

// dropUnrelated keeps the variables that statements and guards link to a question, and the selectors.
func (f *Func) dropUnrelated(keep Keep) {
	groups := newPartition(len(f.Vars))
	var asked, vars []Var
	for _, b := range f.Blocks {
		for _, s := range b.Stmts {
			vars = AppendUses(append(vars[:0], Defs(s)...), s)
			groups.unite(vars)
			if IsQuestion(s) {
				asked = append(asked, vars...)
			}
			// Only a contradiction on the way there can prove such a check, and that may be about anything.
			if keep >= KeepDeadEnds && len(vars) == 0 && asksTheImpossible(s) {
				return
			}
		}
		for _, e := range b.Succs {
			for _, c := range e.Guard {
				groups.unite(c.AppendVars(vars[:0]))
			}
			for _, m := range e.Moves {
				groups.unite(m.Src.AppendVars(append(vars[:0], m.Dst)))
			}
		}
	}
	f.uniteLockstep(groups)
	relevant := make([]bool, len(f.Vars))
	for _, v := range append(asked, f.selectors()...) {
		relevant[groups.find(v)] = true
	}
	if keep >= KeepSteering {
		for _, v := range f.steering(groups, relevant) {
			relevant[groups.find(v)] = true
		}
	}
	unrelated := func(vars []Var) bool { return len(vars) > 0 && !relevant[groups.find(vars[0])] }
	for _, b := range f.Blocks {
		b.Stmts = slices.DeleteFunc(b.Stmts, func(s Stmt) bool {
			vars = AppendUses(append(vars[:0], Defs(s)...), s)
			return unrelated(vars)
		})
		for _, e := range b.Succs {
			e.Guard = slices.DeleteFunc(e.Guard, func(c Constraint) bool { return unrelated(c.AppendVars(vars[:0])) })
			e.Moves = slices.DeleteFunc(e.Moves, func(m Move) bool { return !relevant[groups.find(m.Dst)] })
		}
	}
}

func asksTheImpossible(s Stmt) bool {
	check, ok := s.(*Check)
	return ok && slices.ContainsFunc(check.Goal, func(c Constraint) bool { return Conj{c}.IsFalse() })
}

// steering returns, of each loop that carries a variable in a relevant group, the others that count its rounds or that it tests.
func (f *Func) steering(groups partition, relevant []bool) (vars []Var) {
	order := f.Order()
	for _, l := range order.Loops() {
		recurrences := order.Recurrences(l)
		if !slices.ContainsFunc(recurrences, func(r Recurrence) bool { return relevant[groups.find(r.Var)] }) {
			continue
		}
		tested := f.NewVarSet()
		for _, b := range l.Blocks {
			for _, e := range b.Succs {
				for _, v := range e.Guard.AppendVars(nil) {
					tested.Add(groups.find(v))
				}
			}
		}
		for _, r := range recurrences {
			if r.IsCounter() || tested.Has(groups.find(r.Var)) {
				vars = append(vars, r.Var)
			}
		}
	}
	return vars
}

// uniteLockstep links the variables that a loop only moves by constants, since one may count the rounds of another.
func (f *Func) uniteLockstep(groups partition) {
	sources := make([][]Expr, len(f.Vars))
	for _, b := range f.Blocks {
		for _, s := range b.Stmts {
			if w, ok := s.(*Wrap); ok {
				sources[w.Dst] = []Expr{w.Src}
			}
		}
		for _, e := range b.Succs {
			for _, m := range e.Moves {
				sources[m.Dst] = append(sources[m.Dst], m.Src)
			}
		}
	}
	var isOffset func(e Expr, from Var, depth int) bool
	isOffset = func(e Expr, from Var, depth int) bool {
		if len(e.Terms) != 1 || e.Terms[0].Coeff != 1 {
			return false
		}
		v := e.Terms[0].Var
		canFollow := depth > 0 && len(sources[v]) > 0 && len(sources[v]) <= 4
		return v == from || canFollow && !slices.ContainsFunc(sources[v], func(src Expr) bool { return !isOffset(src, from, depth-1) })
	}
	var counters []Var
	for _, b := range f.Blocks {
		for _, e := range b.Succs {
			counters = counters[:0]
			for _, m := range e.Moves {
				if len(e.Moves) > 1 && !m.Src.Equal(m.Dst.Expr()) && isOffset(m.Src, m.Dst, 4) {
					counters = append(counters, m.Dst)
				}
			}
			groups.unite(counters)
		}
	}
}

// selectors returns the flags that tie one branch to another: those set to a constant on some
// edge, and those that two blocks test. They matter through control, not through data.
func (f *Func) selectors() (selectors []Var) {
	testedIn := make([]*Block, len(f.Vars))
	for _, b := range f.Blocks {
		for _, e := range b.Succs {
			for _, m := range e.Moves {
				if m.Src.IsConst() && f.IsFlag(m.Dst) {
					selectors = append(selectors, m.Dst)
				}
			}
			for _, c := range e.Guard {
				if len(c.Terms) != 1 || !f.IsFlag(c.Terms[0].Var) {
					continue
				}
				v := c.Terms[0].Var
				if testedIn[v] != nil && testedIn[v] != b {
					selectors = append(selectors, v)
				}
				testedIn[v] = b
			}
		}
	}
	return selectors
}

// IsFlag reports whether v is always 0 or 1.
func (f *Func) IsFlag(v Var) bool { return f.Vars[v].IsFlag() }

// IsFlag reports whether the variable is always 0 or 1.
func (info VarInfo) IsFlag() bool { return info.Range.Lo.Sign() >= 0 && info.Range.Hi.BitLen() <= 1 }

// A partition is a union-find structure over variables.
type partition []Var

func newPartition(n int) partition {
	p := make(partition, n)
	for i := range p {
		p[i] = Var(i)
	}
	return p
}

func (p partition) find(v Var) Var {
	for p[v] != v {
		p[v], v = p[p[v]], p[v]
	}
	return v
}

func (p partition) unite(vars []Var) {
	for _, v := range vars {
		p[p.find(v)] = p.find(vars[0])
	}
}
