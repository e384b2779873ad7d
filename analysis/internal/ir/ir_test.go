package ir

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/internal/testing/seeded"
)

func TestOrderLeadsBackOnlyToHeads(t *testing.T) {
	seeded.Check(t, 1000, func(t *rapid.T) {
		f := &Func{}
		for range 8 {
			f.NewBlock()
		}
		for _, b := range f.Blocks {
			for _, to := range rapid.SliceOfN(rapid.IntRange(1, 7), 0, 3).Draw(t, "successors") {
				Connect(b, f.Blocks[to])
			}
		}
		o := f.Order()
		for i, b := range o.Blocks {
			for _, e := range b.Succs {
				l := o.LoopOf(e.To)
				if !o.Reaches(e.To) || o.position[e.To.Index] <= i && (l == nil || l.Head != e.To || !o.Holds(l, b)) {
					t.Fatalf("the edge from b%d to b%d is out of order in\n%v", b.Index, e.To.Index, f)
				}
			}
		}
	})
}

func TestSliceKeepsWhatIsLinkedToACheck(t *testing.T) {
	f := &Func{Name: "f", NumChecks: 1}
	byteVar := func() Var { return f.NewVar(VarInfo{Range: interval.Unsigned(8)}) }
	i, n, other, unused := byteVar(), byteVar(), byteVar(), byteVar()
	start, body, exit := f.NewBlock(), f.NewBlock(), f.NewBlock()
	start.Stmts = []Stmt{&Define{Vars: []Var{i}}, &Define{Vars: []Var{n}}, &Define{Vars: []Var{other}},
		&Wrap{Dst: unused, Src: i.Expr().Plus(1), Type: interval.Unsigned(8)}}
	Connect(start, body).Guard = Conj{Less(i.Expr(), n.Expr()), Less(other.Expr(), Const(3))}
	Connect(start, exit)
	body.Stmts = []Stmt{&Check{Goal: Conj{Less(i.Expr(), Const(255))}}}
	f.Slice(KeepLinked)
	const want = `func f
	var v0 [0, 255]
	var v1 [0, 255]
	var v2 [0, 255]
	var v3 [0, 255]
b0:
	define v0
	define v1
	goto b1 if -v0 + v1 - 1 >= 0
	goto b2 if -1 >= 0
b1:
	check 0: -v0 + 254 >= 0
b2:
`
	if f.String() != want {
		t.Errorf("got\n%v", f)
	}
}
