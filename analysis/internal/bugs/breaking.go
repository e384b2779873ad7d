package bugs

import (
	"go/token"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// breaking returns ways in which a goal may be made false.
func (m *machine) breaking(goal ir.Constraint) (wishes []wish) {
	expanded := m.expand(goal.Expr)
	if !expanded.IsConst() {
		wishes = []wish{{goal: ir.Conj{goal.Not()}}}
	}
	// A witness convinces most if all would be well but for the data.
	if rest, mixed := m.withoutData(goal.Expr); mixed {
		wishes = slices.Insert(wishes, 0, wish{goal: ir.Conj{goal.Not(), {Expr: rest, Relation: goal.Relation}}})
	}
	vars := m.closure(goal.AppendVars(nil))
	wishes = append(wishes, m.wrappedHash(vars)...)
	if m.anyOfClass(vars, computed) {
		// A guard is most likely to be too weak at its very edge.
		for _, e := range m.trace {
			for _, k := range e.holds {
				if e.kind == guard && k.Relation == ir.NonNegative && len(wishes) < 6 && slices.ContainsFunc(k.Terms, func(t ir.Term) bool { return slices.Contains(vars, t.Var) }) {
					wishes = append(wishes, wish{goal: ir.Conj{{Expr: k.Expr, Relation: ir.Zero}}})
				}
			}
		}
		wishes = append(wishes, m.extremes(vars)...)
	} else if expanded.IsConst() && !goal.IsConst() {
		// Only more rounds of a loop can change it.
		for _, e := range slices.Backward(m.trace) {
			if e.kind == guard && isLoopTest(e.instr) {
				return append(m.extremes(append(e.holds.AppendVars(nil), e.sources...)), m.moreRounds(e, expanded.Const.Plus(1))...)
			}
		}
	}
	return wishes
}

// maxExtraRounds is about as many as a run has the steps for.
const maxExtraRounds = 130

// moreRounds wishes for a loop to go on so much longer than a test of it has shown.
func (m *machine) moreRounds(test event, n interval.Int) []wish {
	if len(test.holds) != 1 || test.holds[0].Relation != ir.NonNegative || interval.FromInt64(maxExtraRounds).Less(n) {
		return nil
	}
	return []wish{{goal: ir.Conj{ir.LessEq(ir.Expr{Const: n}, test.holds[0].Expr)}}}
}

// wrappedHash wishes, for an index that is the remainder of a sum over some text, for enough text to wrap that sum.
func (m *machine) wrappedHash(vars []ir.Var) (wishes []wish) {
	addr, ok := m.top().instr.(*ssa.IndexAddr)
	if !ok {
		return nil
	}
	index, ok := addr.Index.(*ssa.BinOp)
	i := slices.IndexFunc(vars, func(v ir.Var) bool { return m.atoms[v].isByte && m.atoms[v].class == data })
	isSum := func(v ir.Var) bool { r := m.atoms[v].loop; return r != nil && r.trend == 0 && r.advances > 0 }
	if !ok || index.Op != token.REM || i < 0 || !slices.ContainsFunc(vars, isSum) {
		return nil
	}
	if divisor := as[integer](m.get(index.Y)); divisor.n == interval.FromInt64(1) {
		return []wish{{goal: ir.Conj{ir.Equal(divisor.sym, ir.Const(7))}, blind: true}} // 1 leaves no remainder
	}
	text := m.atoms[vars[i]].node
	length, samples := len(m.input[text].text), []string{"abcdefg", "abcdefghijklmn", "zyxwvutsrqponmlk"}
	if length >= len(samples[0]) {
		return nil
	}
	for _, sample := range samples {
		wishes = append(wishes, wish{edits: []edit{{node: text, length: length, with: sample}}})
	}
	return wishes
}
