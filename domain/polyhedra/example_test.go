package polyhedra_test

import (
	"context"
	"fmt"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
)

// triangle is x0 >= 0, x1 >= 0, x0 + x1 <= 2.
func triangle() polyhedra.Polyhedron {
	return polyhedra.New(exact.Form(0, 1).AtLeastZero(), exact.Form(0, 0, 1).AtLeastZero(), exact.Form(2, -1, -1).AtLeastZero())
}

// From 0 <= x0 < x1 <= 10, what is known of x0 alone?
func Example() {
	p := polyhedra.New(exact.Form(0, 1).AtLeastZero(), exact.Form(-1, -1, 1).AtLeastZero(), exact.Form(10, 0, -1).AtLeastZero())
	fmt.Println(p.Entails(exact.Form(-1, 0, 1).AtLeastZero()))

	var solver polyhedra.Solver
	fmt.Println(solver.Project(context.Background(), p, 1))
	// Output:
	// true
	// {x0 >= 0, -x0 + 9 >= 0} <nil>
}

// Redundant constraints go, and hidden equalities show.
func ExampleNew() {
	fmt.Println(polyhedra.New(exact.Form(0, 1, -1).AtLeastZero(), exact.Form(0, -2, 2).AtLeastZero(),
		exact.Form(0, 1).AtLeastZero(), exact.Form(5, 1, 1).AtLeastZero()))
	// Output: {-x0 + x1 == 0, x0 >= 0}
}

func ExamplePolyhedron_Bounds() {
	r := triangle().Bounds(exact.Form(1, 3, -1))
	fmt.Println(r.Min, r.Max, triangle().IsBounded([]exact.Var{0, 1}), triangle().IsBounded([]exact.Var{2}))
	// Output: -1 7 true false
}

func ExampleSolver_Hull() {
	point := polyhedra.New(exact.Form(-2, 1).EqualsZero(), exact.Form(-2, 0, 1).EqualsZero())
	square, _ := new(polyhedra.Solver).Hull(context.Background(), triangle(), point)
	fmt.Println(square)
	// Output: {x0 >= 0, -x0 + 2 >= 0, x1 >= 0, -x1 + 2 >= 0}
}

func ExampleSolver_Sum() {
	segment := polyhedra.New(exact.Form(0, 1).AtLeastZero(), exact.Form(1, -1).AtLeastZero(), exact.Form(0, 0, 1).EqualsZero())
	sum, _ := new(polyhedra.Solver).Sum(context.Background(), triangle(), segment)
	fmt.Println(sum)
	// Output: {x1 >= 0, x0 >= 0, -x1 + 2 >= 0, -x0 - x1 + 3 >= 0}
}

// The image under x0 = x0 + x1, and the way back.
func ExampleSolver_Assign() {
	shear := polyhedra.Assignment{Var: 0, Value: exact.Form(0, 1, 1)}
	image, _ := new(polyhedra.Solver).Assign(context.Background(), triangle(), shear)
	fmt.Println(image, image.Preimage(shear).Equal(triangle()))
	// Output: {x1 >= 0, x0 - x1 >= 0, -x0 + 2 >= 0} true
}

func ExampleSolver_Vertices() {
	g, _ := new(polyhedra.Solver).Vertices(context.Background(), triangle(), []exact.Var{0, 1, 2})
	fmt.Println(g.Vertices, g.Rays, g.Lines)
	// Output: [[0 0 0] [0 2 0] [2 0 0]] [] [[0 0 1]]
}

// The states after 0, 1 and 2 rounds of a loop that adds 1 to x0 and 2 to x1.
func ExampleSolver_Widen() {
	var solver polyhedra.Solver
	state := polyhedra.Empty()
	for round := range int64(3) {
		next := polyhedra.New(exact.Form(-round, 1).EqualsZero(), exact.Form(-2*round, 0, 1).EqualsZero())
		state, _ = solver.Widen(context.Background(), state, next)
		fmt.Println(state)
	}
	// Output:
	// {x0 == 0, x1 == 0}
	// {-2*x0 + x1 == 0, x0 >= 0, -x0 + 1 >= 0}
	// {-2*x0 + x1 == 0, x0 >= 0}
}

func ExampleInHull() {
	ctx := context.Background()
	corners, _ := new(polyhedra.Solver).Vertices(ctx, triangle(), []exact.Var{0, 1})
	inside, _ := polyhedra.InHull(ctx, []exact.Rat{exact.NewRat(1, 2), exact.NewRat(1, 1)}, corners.Vertices)
	outside, _ := polyhedra.InHull(ctx, []exact.Rat{exact.NewRat(2, 1), exact.NewRat(1, 1)}, corners.Vertices)
	fmt.Println(inside.Weights, outside.Separator)
	// Output: [1/4 1/2 1/4] -1/2*x0 - 1/2*x1 + 1
}
