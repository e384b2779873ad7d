package ir

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/polyan/polyan/exact"
)

func (v Var) String() string { return "v" + strconv.Itoa(int(v)) }

func (e Expr) String() string {
	terms := make([]exact.Term, len(e.Terms))
	for i, t := range e.Terms {
		terms[i] = exact.Term{Coeff: exact.NewRat(t.Coeff, 1), Var: exact.Var(t.Var)}
	}
	return strings.ReplaceAll(exact.NewAffine(e.Const.Exact().Rat(), terms...).String(), "x", "v")
}

func (c Constraint) String() string {
	return c.Expr.String() + [...]string{" >= 0", " == 0", " != 0"}[c.Relation]
}

func (c Conj) String() string {
	if len(c) == 0 {
		return "true"
	}
	return join(c, ", ")
}

func (op Op) String() string { return [...]string{"*", "/", "%", "&", "|", "^", "<<", ">>"}[op] }

func (m Move) String() string { return m.Dst.String() + " = " + m.Src.String() }

func join[T fmt.Stringer](items []T, separator string) string {
	parts := make([]string, len(items))
	for i, item := range items {
		parts[i] = item.String()
	}
	return strings.Join(parts, separator)
}

func stmtString(s Stmt) string {
	switch s := s.(type) {
	case *Define:
		return strings.TrimSuffix("define "+join(s.Vars, " ")+": "+join(s.Cases, " | "), ": ")
	case *Assume:
		return strings.TrimSuffix("assume "+join(s.Cases, " | ")+" // "+s.Reason, " // ")
	case *Wrap:
		return fmt.Sprintf("%v = wrap%v %v", s.Dst, s.Type, s.Src)
	case *Arith:
		return fmt.Sprintf("%v = wrap%v (%v) %v (%v)", s.Dst, s.Type, s.X, s.Op, s.Y)
	case *Check:
		return fmt.Sprintf("check %d: %v", s.ID, s.Goal)
	case *Probe:
		return fmt.Sprintf("probe %d: %s", s.ID, join(s.Values, ", "))
	}
	panic("ir: unknown statement")
}

// String returns the printed form of f.
func (f *Func) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "func %s\n", f.Name)
	for v, info := range f.Vars {
		fmt.Fprintln(&b, strings.TrimRight(fmt.Sprintf("\tvar %v %v %s", Var(v), info.Range, info.Name), " "))
	}
	for _, block := range f.Blocks {
		fmt.Fprintf(&b, "b%d:\n", block.Index)
		for _, s := range block.Stmts {
			fmt.Fprintf(&b, "\t%s\n", stmtString(s))
		}
		for _, e := range block.Succs {
			fmt.Fprintf(&b, "\tgoto b%d", e.To.Index)
			if len(e.Guard) > 0 {
				fmt.Fprintf(&b, " if %v", e.Guard)
			}
			if len(e.Moves) > 0 {
				fmt.Fprintf(&b, " with %s", join(e.Moves, ", "))
			}
			b.WriteByte('\n')
		}
	}
	return b.String()
}
