package ir

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/polyan/polyan/domain/interval"
)

func (v Var) String() string { return "v" + strconv.Itoa(int(v)) }

func (e Expr) String() string {
	power, rest, isNear := nearPower(e.Const)
	if !isNear {
		return strings.ReplaceAll(e.Affine().String(), "x", "v")
	}
	text := fmt.Sprintf("2^%d", power)
	switch negative := e.Const.Sign() < 0; {
	case e.IsConst() && negative:
		text = "-" + text
	case negative:
		text = Expr{Terms: e.Terms}.String() + " - " + text
	case !e.IsConst():
		text = Expr{Terms: e.Terms}.String() + " + " + text
	}
	if rest.Sign() < 0 {
		return text + " - " + rest.Neg().String()
	}
	return strings.TrimSuffix(text+" + "+rest.String(), " + 0")
}

// nearPower writes a large n as a power of two with the sign of n, plus a small rest, if it can.
func nearPower(n interval.Int) (power int, rest interval.Int, ok bool) {
	for power = n.BitLen(); power >= max(n.BitLen()-1, 24); power-- {
		if rest = n.Sub(interval.Pow2(power).Mul(interval.FromInt64(int64(n.Sign())))); rest.BitLen() <= 8 {
			return power, rest, true
		}
	}
	return 0, rest, false
}

func rangeString(r interval.Interval) string {
	return fmt.Sprintf("[%v, %v]", Expr{Const: r.Lo}, Expr{Const: r.Hi})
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
		return fmt.Sprintf("%v = wrap%v %v", s.Dst, rangeString(s.Type), s.Src)
	case *Arith:
		return fmt.Sprintf("%v = wrap%v (%v) %v (%v)", s.Dst, rangeString(s.Type), s.X, s.Op, s.Y)
	case *Check:
		return fmt.Sprintf("check %d: %v", s.ID, s.Goal)
	case *Probe:
		return fmt.Sprintf("probe %d: %s", s.ID, join(s.Values, ", "))
	}
	panic("ir: unknown statement")
}

// String returns the printed form of f.
func (f *Func) String() string {
	return f.Annotated(func(*Block) []string { return nil }, func(Stmt) string { return "" })
}

// Annotated is String with comments: some lines at the start of each block, and a remark after each statement.
func (f *Func) Annotated(atStart func(*Block) []string, remark func(Stmt) string) string {
	var b strings.Builder
	fmt.Fprintf(&b, "func %s\n", f.Name)
	for v, info := range f.Vars {
		fmt.Fprintln(&b, strings.TrimRight(fmt.Sprintf("\tvar %v %v %s", Var(v), rangeString(info.Range), info.Name), " "))
	}
	for _, block := range f.Blocks {
		fmt.Fprintf(&b, "b%d:\n", block.Index)
		for _, line := range atStart(block) {
			fmt.Fprintf(&b, "\t// %s\n", line)
		}
		for _, s := range block.Stmts {
			fmt.Fprintf(&b, "\t%s\n", strings.TrimSuffix(stmtString(s)+" // "+remark(s), " // "))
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
