package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/domain/polyhedra/ine"
	"github.com/polyan/polyan/exact"
)

func polyProject(ctx context.Context, o *polyOptions, files []polyFile) (func(io.Writer) error, error) {
	var gone []exact.Var
	for _, n := range o.eliminate {
		if n > files[0].Dimension {
			return nil, fmt.Errorf("cannot eliminate variable %d: there are %d", n, files[0].Dimension)
		}
		gone = append(gone, exact.Var(n-1))
	}
	p, err := files[0].Polyhedron(ctx, &o.solver)
	if err == nil {
		p, err = o.solver.Project(ctx, p, gone...)
	}
	return func(w io.Writer) error {
		kept := slices.DeleteFunc(files[0].Vars(), func(v exact.Var) bool { return slices.Contains(gone, v) })
		return ine.Write(w, ine.FromPolyhedron(p, kept))
	}, err
}

func polyBlend(ctx context.Context, o *polyOptions, files []polyFile) (func(io.Writer) error, error) {
	if files[0].Dimension != files[1].Dimension {
		return nil, fmt.Errorf("the operands differ in dimension: %s has %d variables and %s has %d",
			o.paths[0], files[0].Dimension, o.paths[1], files[1].Dimension)
	}
	p, err := files[0].Polyhedron(ctx, &o.solver)
	if err != nil {
		return nil, err
	}
	q, err := files[1].Polyhedron(ctx, &o.solver)
	if err != nil {
		return nil, err
	}
	if o.operation == "hull" {
		p, err = o.solver.Hull(ctx, p, q)
	} else {
		p, err = o.solver.Sum(ctx, p, q)
	}
	return func(w io.Writer) error { return ine.Write(w, ine.FromPolyhedron(p, files[0].Vars())) }, err
}

func polyVertices(ctx context.Context, o *polyOptions, files []polyFile) (func(io.Writer) error, error) {
	p, err := files[0].Polyhedron(ctx, &o.solver)
	if err != nil {
		return nil, err
	}
	g, err := o.solver.Vertices(ctx, p, files[0].Vars())
	return func(w io.Writer) error { return ine.Write(w, ine.FromGenerators(g, files[0].Dimension)) }, err
}

func polyRedundant(_ context.Context, _ *polyOptions, files []polyFile) (func(io.Writer) error, error) {
	if files[0].Generators {
		return nil, errors.New("redundant needs an H-representation; 'polyan poly vertices' lists the generators that are needed")
	}
	var numbers []exact.Rat
	for _, i := range polyhedra.Redundant(files[0].Rows) {
		numbers = append(numbers, exact.NewRat(int64(i+1), 1))
	}
	return func(w io.Writer) error {
		out := bufio.NewWriter(w)
		writeNumbers(out, "redundant", numbers, len(numbers))
		return out.Flush()
	}, nil
}

func polyInteger(ctx context.Context, o *polyOptions, files []polyFile) (func(io.Writer) error, error) {
	p, err := files[0].Polyhedron(ctx, &o.solver)
	if err != nil {
		return nil, err
	}
	point, found, err := o.solver.IntegerPoint(ctx, p)
	return func(w io.Writer) error {
		out := bufio.NewWriter(w)
		if found {
			out.WriteString("status: feasible\n")
			writeNumbers(out, "point", point, files[0].Dimension)
		} else {
			out.WriteString("status: infeasible\n")
		}
		return out.Flush()
	}, err
}
