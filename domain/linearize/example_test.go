package linearize_test

import (
	"context"
	"fmt"
	"log"

	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// The cell (x, y) of a grid that is w wide and h high lies inside it, however large the grid.
func ExampleProve() {
	x, y, w, h := exact.Var(0).Polynomial(), exact.Var(1).Polynomial(), exact.Var(2).Polynomial(), exact.Var(3).Polynomial()
	last := w.Mul(h).Sub(exact.NewRat(1, 1).Polynomial())
	_, ok := linearize.Prove(linearize.Goal{
		Constraints: []exact.Constraint{
			exact.Form(0, 1).AtLeastZero(), exact.Form(-1, -1, 0, 1).AtLeastZero(), // 0 <= x < w
			exact.Form(0, 0, 1).AtLeastZero(), exact.Form(-1, 0, -1, 0, 1).AtLeastZero(), // 0 <= y < h
		},
		Claim: last.Sub(y.Mul(w).Add(x)),
	}, 0)
	fmt.Println(ok)
	// Output: true
}

// The assignment x2 = x0*x1 is two guards.
func ExampleHandelman() {
	square := polyhedra.New(
		exact.Form(0, 1).AtLeastZero(), exact.Form(1, -1).AtLeastZero(),
		exact.Form(0, 0, 1).AtLeastZero(), exact.Form(1, 0, -1).AtLeastZero())
	difference := exact.Var(0).Polynomial().Mul(exact.Var(1).Polynomial()).Sub(exact.Var(2).Polynomial())
	after := square
	for _, guard := range []exact.Polynomial{difference, difference.Neg()} {
		r, err := linearize.Handelman{}.Linearize(context.Background(), square, guard)
		if err != nil {
			log.Fatal(err)
		}
		after = after.Meet(r.Polyhedron)
	}
	fmt.Println(after.NumConstraints(), after.Entails(exact.Form(1, -1, -1, 1).AtLeastZero()))
	// Output: 4 true
}
