package ir

import "slices"

// Equal reports whether f and g are written the same, in every field.
func (f *Func) Equal(g *Func) bool {
	hasSameHead := f.Name == g.Name && f.NumChecks == g.NumChecks && f.NumProbes == g.NumProbes
	return hasSameHead && slices.EqualFunc(f.Vars, g.Vars, sameVar) && slices.EqualFunc(f.Blocks, g.Blocks, sameBlock)
}

func sameVar(a, b VarInfo) bool {
	return a.Range == b.Range && a.Name == b.Name && a.Quotient == b.Quotient && slices.Equal(a.Companions, b.Companions)
}

func sameBlock(a, b *Block) bool {
	hasSameEdges := slices.EqualFunc(a.Succs, b.Succs, sameEdge) && slices.EqualFunc(a.Preds, b.Preds, sameEdge)
	return a.Index == b.Index && hasSameEdges && slices.EqualFunc(a.Stmts, b.Stmts, sameStmt)
}

func sameEdge(a, b *Edge) bool {
	hasSameEnds := a.From.Index == b.From.Index && a.To.Index == b.To.Index
	return hasSameEnds && sameConj(a.Guard, b.Guard) && slices.EqualFunc(a.Moves, b.Moves, sameMove)
}

func sameMove(a, b Move) bool { return a.Dst == b.Dst && a.Src.Equal(b.Src) }

func sameConj(a, b Conj) bool { return slices.EqualFunc(a, b, Constraint.Same) }

// sameCases tells a nil list from an empty one, as a reader of the list may.
func sameCases(a, b []Conj) bool { return (a == nil) == (b == nil) && slices.EqualFunc(a, b, sameConj) }

func sameStmt(s, t Stmt) bool {
	switch a := s.(type) {
	case *Define:
		b, ok := t.(*Define)
		return ok && slices.Equal(a.Vars, b.Vars) && sameCases(a.Cases, b.Cases)
	case *Assume:
		b, ok := t.(*Assume)
		return ok && sameCases(a.Cases, b.Cases) && a.Reason == b.Reason && slices.Equal(a.About, b.About) && a.Suggestive == b.Suggestive
	case *Wrap:
		b, ok := t.(*Wrap)
		return ok && a.Dst == b.Dst && a.Src.Equal(b.Src) && a.Type == b.Type && a.Overflow == b.Overflow
	case *Arith:
		b, ok := t.(*Arith)
		isSameOperation := ok && a.Dst == b.Dst && a.Op == b.Op && a.X.Equal(b.X) && a.Y.Equal(b.Y)
		return isSameOperation && a.Type == b.Type && a.Overflow == b.Overflow && a.Exact == b.Exact
	case *Check:
		b, ok := t.(*Check)
		return ok && a.ID == b.ID && sameConj(a.Goal, b.Goal) && a.Premises == b.Premises && slices.Equal(a.With, b.With) && a.Fits == b.Fits
	case *Probe:
		b, ok := t.(*Probe)
		return ok && a.ID == b.ID && slices.EqualFunc(a.Values, b.Values, Expr.Equal) && sameCases(a.Given, b.Given)
	}
	return false
}
