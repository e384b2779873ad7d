package ir

import (
	"slices"

	"github.com/polyan/polyan/domain/interval"
)

// AnyValue holds the value of every expression within limits, so that to wrap into it changes nothing.
func AnyValue() interval.Interval { return interval.Signed(120) }

// OverflowOf returns the result of s if s is marked as an overflow.
func OverflowOf(s Stmt) (Var, bool) {
	switch s := s.(type) {
	case *Wrap:
		return s.Dst, s.Overflow
	case *Arith:
		return s.Dst, s.Overflow
	}
	return 0, false
}

// SupposeExact stops the executions in which the operations that set some variables would wrap.
func (f *Func) SupposeExact(vars []Var) {
	for _, b := range f.Blocks {
		for i, s := range b.Stmts {
			if v, ok := OverflowOf(s); !ok || !slices.Contains(vars, v) {
				continue
			}
			switch s := s.(type) {
			case *Wrap:
				b.Stmts[i] = &Wrap{Dst: s.Dst, Src: s.Src, Type: AnyValue()}
			case *Arith:
				exact := *s
				exact.Exact, b.Stmts[i] = true, &exact
			}
		}
	}
}

// OverflowsBefore returns those of vars that an overflow may set on some way to a check.
func (f *Func) OverflowsBefore(check int, vars []Var) (before []Var) {
	var work []*Block
	visit := func(b *Block, end int) {
		for _, s := range b.Stmts[:end] {
			if v, ok := OverflowOf(s); ok && slices.Contains(vars, v) && !slices.Contains(before, v) {
				before = append(before, v)
			}
		}
		for _, e := range b.Preds {
			work = append(work, e.From)
		}
	}
	for _, b := range f.Blocks {
		if i := slices.IndexFunc(b.Stmts, func(s Stmt) bool { c, ok := s.(*Check); return ok && c.ID == check }); i >= 0 {
			visit(b, i)
		}
	}
	for seen := make([]bool, len(f.Blocks)); len(work) > 0; work = work[1:] {
		if b := work[0]; !seen[b.Index] {
			seen[b.Index] = true
			visit(b, len(b.Stmts))
		}
	}
	return before
}
