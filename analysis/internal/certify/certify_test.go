package certify_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/polyan/polyan/analysis/internal/certify"
	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/cert"
	"github.com/polyan/polyan/domain/interval"
)

// evenSteps returns a loop over 0, 2, 4, ... below an even n, which checks i+1 < n and then i+2 < n.
func evenSteps() *ir.Func {
	fn := &ir.Func{Name: "evenSteps", NumChecks: 2}
	half := fn.NewVar(ir.VarInfo{Range: interval.Of(0, 1<<20), Quotient: true})
	n := fn.NewVar(ir.VarInfo{Range: interval.Of(0, 1<<21), Name: "len(\"s\")\n", Companions: []ir.Var{half}})
	i := fn.NewVar(ir.VarInfo{Range: interval.Signed(32)})
	entry, head, body := fn.NewBlock(), fn.NewBlock(), fn.NewBlock()
	entry.Stmts = []ir.Stmt{
		&ir.Define{Vars: []ir.Var{half, n}},
		&ir.Assume{Cases: []ir.Conj{{ir.Equal(n.Expr(), half.Expr().Add(half.Expr()))}}, Reason: "n is even"},
	}
	body.Stmts = []ir.Stmt{
		&ir.Check{ID: 0, Goal: ir.Conj{ir.Less(i.Expr().Plus(1), n.Expr())}},
		&ir.Check{ID: 1, Goal: ir.Conj{ir.Less(i.Expr().Plus(2), n.Expr())}},
	}
	ir.Connect(entry, head).Moves = []ir.Move{{Dst: i}}
	ir.Connect(head, body).Guard = ir.Conj{ir.Less(i.Expr(), n.Expr())}
	ir.Connect(body, head).Moves = []ir.Move{{Dst: i, Src: i.Expr().Plus(2)}}
	return fn
}

// TestWrongProofIsNamed asks for a false check too, as a faulty fixpoint would.
func TestWrongProofIsNamed(t *testing.T) {
	var p certify.Package
	if err := p.AddChecks(certify.Task{Result: fixpoint.Analyzer{}.Analyze(evenSteps()), Checks: map[int]string{0: "true", 1: "false"}}); err != nil {
		t.Fatal(err)
	}
	report := verify(t, &p)
	if got, want := fmt.Sprint(report.Verified, report.Uncertified, report.Assumptions), "[true] [false] [n is even]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestFaultLosesOnlyItsFunction(t *testing.T) {
	result := fixpoint.Analyzer{}.Analyze(evenSteps())
	fn, _ := result.Evidence()
	fn.Blocks[0].Stmts = fn.Blocks[0].Stmts[1:] // so n is used but never defined
	var p certify.Package
	fault := p.AddChecks(certify.Task{Result: result, Checks: map[int]string{0: "true"}})
	if report := verify(t, &p); fault == nil || fmt.Sprint(report.Verified, report.Uncertified) != "[] [true]" {
		t.Errorf("got %v, %+v", fault, report)
	}
}

func verify(t *testing.T, p *certify.Package) *cert.Report {
	t.Helper()
	file, err := p.File("p", nil)
	if err != nil {
		t.Fatal(err)
	}
	report, err := cert.Verify(bytes.NewReader(file))
	if err != nil {
		t.Fatalf("%v\n%s", err, file)
	}
	return report
}
