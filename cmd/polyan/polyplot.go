package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/polyan/polyan/cmd/polyan/internal/guard"
	"github.com/polyan/polyan/cmd/polyan/internal/plot"
	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/scan"
)

const plotUsage = `polyan poly plot draws polyhedra in two variables, and writes the picture as SVG.

Usage:
  polyan poly plot [flags] FILE... > PICTURE.svg

A FILE of "-" is standard input. Pointing at a vertex in a browser shows its exact coordinates.

Flags:
  -hull                         also draw the closure of the convex hull of the files
  -sum                          also draw their Minkowski sum
  -linearize='POLYNOMIAL >= 0'  also draw that part of the one file, and the polyhedron that encloses it
  -method=NAME                  for -linearize: handelman, bernstein or interval (default handelman)
  -vars=I,J                     draw the shadows on two variables, numbered from 1 (default 1,2 if that is all)
  -window=X0,X1,Y0,Y1           the ranges to show (default: around all vertices)

Exit status: 0 for a picture, and 2 for errors.
`

type plotOptions struct {
	paths      []string
	hull, sum  bool
	inequality string
	method     linearize.Method
	vars       []int
	window     *plot.Window
}

func plotCommand(args []string) int {
	o, err := parsePlotOptions(args)
	if err != nil {
		return misused("polyan poly plot", plotUsage, err)
	}
	if err := runPlot(context.Background(), o); err != nil {
		return complain(err.Error())
	}
	return exitClean
}

func parsePlotOptions(args []string) (o plotOptions, err error) {
	flags := newFlags()
	flags.BoolVar(&o.hull, "hull", false, "")
	flags.BoolVar(&o.sum, "sum", false, "")
	flags.StringVar(&o.inequality, "linearize", "", "")
	flags.Func("method", "", func(name string) error {
		if o.method = linearizeMethod(name, 0, 0, linearize.DefaultSteps); o.method == nil {
			return errors.New("want handelman, bernstein or interval")
		}
		return nil
	})
	flags.Func("vars", "", func(list string) (err error) {
		if o.vars, err = parseVariables(list); err != nil || len(o.vars) != 2 || o.vars[0] == o.vars[1] {
			return errors.New("want two different variables numbered from 1, as in 1,3")
		}
		return nil
	})
	flags.Func("window", "", func(list string) (err error) {
		o.window, err = parseWindow(list)
		return err
	})
	if o.paths, err = parseWords(flags, args); err != nil {
		return o, err
	}
	if len(o.paths) == 0 && !isTerminal(os.Stdin) {
		o.paths = []string{"-"}
	}
	return o, o.validate()
}

func (o *plotOptions) validate() error {
	first := slices.Index(o.paths, "-")
	switch {
	case len(o.paths) == 0:
		return errors.New("plot needs a file")
	case first >= 0 && slices.Contains(o.paths[first+1:], "-"):
		return errors.New("only one file can be standard input")
	case (o.hull || o.sum) && len(o.paths) < 2:
		return errors.New("-hull and -sum need at least two files")
	case o.inequality != "" && (len(o.paths) > 1 || o.vars != nil):
		return errors.New("-linearize takes one file in two variables, and no -vars")
	case o.inequality == "" && o.method != nil:
		return errors.New("-method goes with -linearize only")
	case o.method == nil:
		o.method = linearize.Handelman{MaxSteps: linearize.DefaultSteps}
	}
	return nil
}

func parseWindow(list string) (*plot.Window, error) {
	var ends []exact.Rat
	for word := range strings.SplitSeq(list, ",") {
		x, err := scan.Number(strings.TrimSpace(word))
		if err != nil {
			return nil, err
		}
		ends = append(ends, x)
	}
	if len(ends) != 4 || ends[0].Cmp(ends[1]) >= 0 || ends[2].Cmp(ends[3]) >= 0 {
		return nil, errors.New("want two ranges from low to high, as in -1,5,0,2.5")
	}
	return &plot.Window{{Low: ends[0], High: ends[1]}, {Low: ends[2], High: ends[3]}}, nil
}

func runPlot(ctx context.Context, o plotOptions) error {
	vars := []int{1, 2}
	copy(vars, o.vars)
	figure := plot.Figure{Axes: [2]string{exact.Var(vars[0]).String(), exact.Var(vars[1]).String()}, Window: o.window}
	for _, path := range o.paths {
		p, err := readShadow(ctx, path, vars, o.vars != nil)
		if err != nil {
			return err
		}
		figure.Shapes = append(figure.Shapes, plot.Shape{Label: polyFileName(path), Polyhedron: p})
	}
	if err := o.addResults(ctx, &figure); err != nil {
		return err
	}
	picture, err := figure.SVG(ctx)
	if err == nil {
		_, err = os.Stdout.WriteString(picture)
	}
	return err
}

// readShadow returns the projection of a file on two of its variables, as the variables 0 and 1.
func readShadow(ctx context.Context, path string, vars []int, chosen bool) (p polyhedra.Polyhedron, err error) {
	file, err := readPolyFile(path)
	switch {
	case err != nil:
		return p, err
	case slices.Max(vars) > file.Dimension:
		return p, fmt.Errorf("cannot draw variable %d: %s has %d", slices.Max(vars), polyFileName(path), file.Dimension)
	case file.Dimension > 2 && !chosen:
		return p, fmt.Errorf("%s has %d variables, so choose two to draw, as in -vars=1,2", polyFileName(path), file.Dimension)
	}
	var solver polyhedra.Solver
	if p, err = file.Polyhedron(ctx, &solver); err != nil {
		return p, err
	}
	x, y := exact.Var(vars[0]-1), exact.Var(vars[1]-1)
	p, err = solver.Project(ctx, p, slices.DeleteFunc(file.Vars(), func(v exact.Var) bool { return v == x || v == y })...)
	return p.Rename(map[exact.Var]exact.Var{x: 0, y: 1}), err
}

// addResults adds the shapes that the flags ask for. The shadow of a hull or a sum is that of the shadows.
func (o *plotOptions) addResults(ctx context.Context, figure *plot.Figure) (err error) {
	var solver polyhedra.Solver
	operands := figure.Shapes
	hull, sum := operands[0].Polyhedron, operands[0].Polyhedron
	for _, shape := range operands[1:] {
		if o.hull && err == nil {
			hull, err = solver.Hull(ctx, hull, shape.Polyhedron)
		}
		if o.sum && err == nil {
			sum, err = solver.Sum(ctx, sum, shape.Polyhedron)
		}
	}
	if o.hull {
		figure.Shapes = append(figure.Shapes, plot.Shape{Label: "hull", Polyhedron: hull, Result: true})
	}
	if o.sum {
		figure.Shapes = append(figure.Shapes, plot.Shape{Label: "sum", Polyhedron: sum, Result: !o.hull})
	}
	if o.inequality == "" {
		return err
	}
	guards, err := guard.Parse(o.inequality, 2)
	if err != nil {
		return fmt.Errorf("in the inequality, %w", err)
	}
	figure.Region = &plot.Region{Label: o.inequality}
	enclosure := operands[0].Polyhedron
	for _, g := range guards {
		g = g.Substitute(1, exact.Var(0).Polynomial()).Substitute(2, exact.Var(1).Polynomial())
		r, err := o.method.Linearize(ctx, operands[0].Polyhedron, g)
		if err != nil {
			return err
		}
		enclosure, figure.Region.Polynomials = enclosure.Meet(r.Polyhedron), append(figure.Region.Polynomials, g)
	}
	figure.Shapes = append(figure.Shapes, plot.Shape{Label: "linearization", Polyhedron: enclosure, Result: true})
	return nil
}
