package ir

import (
	"slices"

	"github.com/polyan/polyan/domain/interval"
)

// A Counter is a variable at the head of a loop that each way round changes by a constant, unless it wraps.
type Counter struct {
	Var   Var
	Steps map[*Edge]int64 // by edge that leads back to the head
}

// Counters returns the counters of the natural loop l.
func (o *Order) Counters(l *Loop) (counters []Counter) {
	unwrapped := map[Var]Expr{}
	unwrap := func(e Expr) (Expr, bool) {
		return e.Substitute(func(v Var) (Expr, bool) { e, ok := unwrapped[v]; return e, ok })
	}
	for _, b := range l.Blocks {
		for _, s := range b.Stmts {
			if w, ok := s.(*Wrap); ok {
				if e, ok := unwrap(w.Src); ok {
					unwrapped[w.Dst] = e
				}
			}
		}
	}
	irregular := map[Var]bool{}
	for _, e := range l.Head.Preds {
		if !o.Holds(l, e.From) {
			continue
		}
		for _, m := range e.Moves {
			src, ok := unwrap(m.Src)
			change := src.Sub(m.Dst.Expr())
			if !ok || !change.IsConst() || change.Const.BitLen() > 24 {
				irregular[m.Dst] = true
				continue
			}
			i := slices.IndexFunc(counters, func(c Counter) bool { return c.Var == m.Dst })
			if i < 0 {
				i, counters = len(counters), append(counters, Counter{m.Dst, map[*Edge]int64{}})
			}
			counters[i].Steps[e], _ = change.Const.Int64()
		}
	}
	return slices.DeleteFunc(counters, func(c Counter) bool { return irregular[c.Var] })
}

// CountStrides gives each counter whose steps have a common divisor a companion that counts its strides.
// The relation between the two then shows that the counter stays in one congruence class. Companions
// influence nothing, so this is sound whether or not that relation holds.
func (f *Func) CountStrides(o *Order) {
	for _, l := range o.Loops() {
		for _, c := range o.Counters(l) {
			var stride int64
			for _, step := range c.Steps {
				stride = GCD(stride, step)
			}
			if stride > 1 {
				f.addStrideCount(l.Head, c, stride)
			}
		}
	}
}

func (f *Func) addStrideCount(head *Block, c Counter, stride int64) {
	info := VarInfo{Range: interval.Signed(64), Quotient: true}
	count := f.NewVar(info)
	f.Vars[c.Var].Companions = append(slices.Clip(f.Vars[c.Var].Companions), count)
	for _, e := range head.Preds {
		move := Move{Dst: count}
		if step, back := c.Steps[e]; back {
			next := f.NewVar(info)
			e.From.Stmts = append(e.From.Stmts, &Wrap{Dst: next, Src: count.Expr().Plus(step / stride), Type: info.Range})
			move.Src = next.Expr()
		} else if i := slices.IndexFunc(e.Moves, func(m Move) bool { return m.Dst == c.Var }); i >= 0 {
			// The class is that of the first value.
			for _, t := range e.Moves[i].Src.Terms {
				f.Vars[c.Var].Companions = append(f.Vars[c.Var].Companions, f.Vars[t.Var].Companions...)
			}
		}
		e.Moves = append(e.Moves, move)
	}
}
