package fixpoint

import (
	"testing"

	"github.com/polyan/polyan/analysis/internal/ir"
)

func TestMemo(t *testing.T) {
	atMostFive := func(n int64) *ir.Func {
		fn := &ir.Func{Name: "f", NumChecks: 1}
		fn.NewBlock().Stmts = []ir.Stmt{&ir.Check{Goal: ir.Conj{ir.LessEq(ir.Const(n), ir.Const(5))}}}
		return fn
	}
	var m Memo
	a := Analyzer{Memo: &m}
	first := a.Analyze(atMostFive(1))
	if a.Analyze(atMostFive(1)) == first {
		t.Error("a result is lent twice in one round")
	}
	m.EndRound(true)
	m.EndRound(false)
	if a.Analyze(atMostFive(9)).Checks[0].Proved {
		t.Error("a function gets the result of another of the same outline")
	}
	if (Analyzer{Options{IntervalsOnly: true}, &m}).Analyze(atMostFive(1)) == first {
		t.Error("a result is reused under other options")
	}
	if a.Analyze(atMostFive(1)) != first {
		t.Error("the result is not reused")
	}
	m.EndRound(true)
	m.EndRound(true)
	if len(m.idle) > 0 {
		t.Error("unused results are kept")
	}
}
