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
		vars = s.Goal.AppendVars(vars)
	case *Probe:
		for _, e := range s.Values {
			vars = e.AppendVars(vars)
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
		return &Assume{cases(s.Cases)}
	case *Wrap:
		mapped := *s
		mapped.Src = f(s.Src)
		return &mapped
	case *Arith:
		mapped := *s
		mapped.X, mapped.Y = f(s.X), f(s.Y)
		return &mapped
	case *Check:
		return &Check{s.ID, s.Goal.Map(f)}
	case *Probe:
		values := make([]Expr, len(s.Values))
		for i, e := range s.Values {
			values[i] = f(e)
		}
		return &Probe{s.ID, values}
	}
	panic("ir: unknown statement")
}

// Clone returns a copy of f whose variables, blocks and edges can be changed.
func (f *Func) Clone() *Func {
	g := *f
	g.Vars, g.Blocks = slices.Clone(f.Vars), nil
	for _, b := range f.Blocks {
		g.NewBlock().Stmts = slices.Clone(b.Stmts)
	}
	for _, b := range f.Blocks {
		for _, e := range b.Succs {
			copied := Connect(g.Blocks[b.Index], g.Blocks[e.To.Index])
			copied.Guard, copied.Moves = slices.Clone(e.Guard), slices.Clone(e.Moves)
		}
	}
	return &g
}
