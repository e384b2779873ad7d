package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/polyan/polyan/domain/polyhedra/ine"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/scan"
	"github.com/polyan/polyan/plp/simplex"
)

func polyProject(ctx context.Context, o *polyOptions, files []ine.File) (func(io.Writer) error, error) {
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

func polyBlend(ctx context.Context, o *polyOptions, files []ine.File) (func(io.Writer) error, error) {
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

func polyVertices(ctx context.Context, o *polyOptions, files []ine.File) (func(io.Writer) error, error) {
	p, err := files[0].Polyhedron(ctx, &o.solver)
	if err != nil {
		return nil, err
	}
	g, err := o.solver.Vertices(ctx, p, files[0].Vars())
	return func(w io.Writer) error { return ine.Write(w, ine.FromGenerators(g, files[0].Dimension)) }, err
}

func polyOptimize(ctx context.Context, o *polyOptions, files []ine.File) (func(io.Writer) error, error) {
	f := files[0]
	if f.Generators {
		return nil, errors.New("lp needs an H-representation, which 'polyan poly minimize' makes")
	}
	if text := o.minimize + o.maximize; text != "" {
		form, err := parseRow(text, f.Dimension)
		if err != nil {
			return nil, fmt.Errorf("the objective: %w", err)
		}
		f.Objective = &ine.Objective{Form: form, Maximize: o.maximize != ""}
	} else if f.Objective == nil {
		return nil, errors.New(`there is no objective: put "minimize" or "maximize" and a row after "end", or give -minimize or -maximize`)
	}
	cost := f.Objective.Form
	if f.Objective.Maximize {
		cost = cost.Neg()
	}
	s, err := simplex.New(f.Rows, o.rule).Minimize(ctx, cost)
	return func(w io.Writer) error {
		var text strings.Builder
		line := func(name string, n int, numbers ...exact.Rat) {
			text.WriteString(name + ":")
			for _, x := range append(numbers, make([]exact.Rat, n-len(numbers))...) {
				text.WriteString(" " + x.String())
			}
			text.WriteString("\n")
		}
		fmt.Fprintln(&text, "status:", s.Status)
		if s.Status == simplex.Optimal {
			line("value", 1, f.Objective.Form.Eval(s.Point))
		}
		if s.Status != simplex.Infeasible {
			line("point", f.Dimension, s.Point...)
		}
		if s.Status == simplex.Unbounded {
			line("ray", f.Dimension, s.Ray...)
		} else {
			line("multipliers", len(f.Rows), s.Multipliers...)
		}
		_, err := io.WriteString(w, text.String())
		return err
	}, err
}

// parseRow reads a constant and a coefficient for each variable, with spaces between them.
func parseRow(text string, dimension int) (exact.Affine, error) {
	var terms []exact.Term
	for i, word := range strings.Fields(text) {
		k, err := scan.Number(word)
		if err != nil {
			return exact.Affine{}, err
		}
		terms = append(terms, exact.Term{Coeff: k, Var: exact.Var(i - 1)})
	}
	if len(terms) != dimension+1 {
		return exact.Affine{}, fmt.Errorf("want %d numbers: a constant, and a coefficient for each variable", dimension+1)
	}
	return exact.NewAffine(terms[0].Coeff, terms[1:]...), nil
}
