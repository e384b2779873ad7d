package ir

import "slices"

// Defs returns the variables that s sets.
func Defs(s Stmt) []Var {
	switch s := s.(type) {
	case *Define:
		return s.Vars
	case *Wrap:
		return []Var{s.Dst}
	case *Arith:
		return []Var{s.Dst}
	}
	return nil
}

// AppendUses appends the variables in the expressions of s, which for a Define include its own.
func AppendUses(vars []Var, s Stmt) []Var {
	switch s := s.(type) {
	case *Define:
		for _, c := range s.Cases {
			vars = c.AppendVars(vars)
		}
	case *Assume:
		for _, c := range s.Cases {
			vars = c.AppendVars(vars)
		}
	case *Wrap:
		vars = s.Src.AppendVars(vars)
	case *Arith:
		vars = s.Y.AppendVars(s.X.AppendVars(vars))
	case *Check:
		vars = append(s.Goal.AppendVars(vars), s.With...)
	case *Probe:
		for _, e := range s.Values {
			vars = e.AppendVars(vars)
		}
		for _, c := range s.Given {
			vars = c.AppendVars(vars)
		}
	}
	return vars
}

// AppendVars appends the variables of e.
func (e Expr) AppendVars(vars []Var) []Var {
	for _, t := range e.Terms {
		vars = append(vars, t.Var)
	}
	return vars
}

// AppendVars appends the variables of c, with repeats.
func (c Conj) AppendVars(vars []Var) []Var {
	for _, k := range c {
		vars = k.AppendVars(vars)
	}
	return vars
}

// Map returns c with f applied to each expression.
func (c Conj) Map(f func(Expr) Expr) Conj {
	mapped := slices.Clone(c)
	for i := range mapped {
		mapped[i].Expr = f(c[i].Expr)
	}
	return mapped
}

// MapStmt returns s with f applied to each expression.
func MapStmt(s Stmt, f func(Expr) Expr) Stmt {
	cases := func(cases []Conj) (mapped []Conj) {
		for _, c := range cases {
			mapped = append(mapped, c.Map(f))
		}
		return mapped
	}
	switch s := s.(type) {
	case *Define:
		return &Define{s.Vars, cases(s.Cases)}
	case *Assume:
		return &Assume{cases(s.Cases), s.Reason, s.About, s.Suggestive}
	case *Wrap:
		mapped := *s
		mapped.Src = f(s.Src)
		return &mapped
	case *Arith:
		mapped := *s
		mapped.X, mapped.Y = f(s.X), f(s.Y)
		return &mapped
	case *Check:
		return &Check{s.ID, s.Goal.Map(f), s.Premises, s.With, s.Fits}
	case *Probe:
		values := make([]Expr, len(s.Values))
		for i, e := range s.Values {
			values[i] = f(e)
		}
		return &Probe{s.ID, values, cases(s.Given)}
	}
	panic("ir: unknown statement")
}

// Asking returns a copy of f that has only the chosen checks and probes.
func (f *Func) Asking(check, probe func(id int) bool) *Func {
	g := f.Clone()
	for _, b := range g.Blocks {
		b.Stmts = slices.DeleteFunc(b.Stmts, func(s Stmt) bool {
			switch s := s.(type) {
			case *Check:
				return !check(s.ID)
			case *Probe:
				return !probe(s.ID)
			}
			return false
		})
	}
	return g
}

// Clone returns a copy of f whose variables, blocks and edges can be changed.
func (f *Func) Clone() *Func {
	g := *f
	g.Vars, g.Blocks = slices.Clone(f.Vars), nil
	g.NewBlocks(len(f.Blocks))
	count := 0
	for _, b := range f.Blocks {
		count += len(b.Succs)
	}
	// Few large allocations cost less than many small ones.
	edges, lists := make([]Edge, 0, count), make([]*Edge, 2*count)
	for i, b := range f.Blocks {
		copied := g.Blocks[i]
		copied.Stmts = slices.Clone(b.Stmts)
		copied.Preds, lists = lists[:0:len(b.Preds)], lists[len(b.Preds):]
		copied.Succs, lists = lists[:0:len(b.Succs)], lists[len(b.Succs):]
	}
	for i, b := range f.Blocks {
		for _, e := range b.Succs {
			from, to := g.Blocks[i], g.Blocks[e.To.Index]
			edges = append(edges, Edge{from, to, slices.Clone(e.Guard), slices.Clone(e.Moves)})
			from.Succs, to.Preds = append(from.Succs, &edges[len(edges)-1]), append(to.Preds, &edges[len(edges)-1])
		}
	}
	return &g
}

// Rename returns e with other variables, which must be distinct.
func (e Expr) Rename(name func(Var) Var) Expr {
	e.Terms = slices.Clone(e.Terms)
	for i, t := range e.Terms {
		e.Terms[i].Var = name(t.Var)
	}
	slices.SortFunc(e.Terms, func(a, b Term) int { return int(a.Var - b.Var) })
	return e
}

// MayReach reports whether a path leads to one of some probes without passing an assumption that is plainly false.
func (f *Func) MayReach(probes []int) bool {
	seen := make([]bool, len(f.Blocks))
	var visit func(*Block) bool
	visit = func(b *Block) bool {
		seen[b.Index] = true
		for _, s := range b.Stmts {
			if p, ok := s.(*Probe); ok && slices.Contains(probes, p.ID) {
				return true
			} else if a, ok := s.(*Assume); ok && len(a.Cases) == 1 && a.Cases[0].IsFalse() {
				return false
			}
		}
		return slices.ContainsFunc(b.Succs, func(e *Edge) bool { return !seen[e.To.Index] && visit(e.To) })
	}
	return visit(f.Blocks[0])
}

// IsFalse reports whether c is the conjunction of [False] alone.
func (c Conj) IsFalse() bool {
	return len(c) == 1 && c[0].Relation == NonNegative && c[0].IsConst() && c[0].Const.Sign() < 0
}
