package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/plp/simplex"
)

const polyUsage = `polyan poly computes exactly with convex polyhedra in cdd/lrs files.

Usage:
  polyan poly minimize FILE                   independent equalities and one row for each facet
  polyan poly project -eliminate 3,4 FILE     the same without some variables, numbered from 1
  polyan poly hull FILE FILE                  the closure of the convex hull
  polyan poly sum FILE FILE                   the Minkowski sum
  polyan poly vertices FILE                   vertices, rays and lines
  polyan poly redundant FILE                  the numbers of rows that can all be dropped
  polyan poly integer FILE                    a point with integer coordinates, if there is one
  polyan poly lp FILE                         the optimum of the file's objective, with a witness
  polyan poly linearize ...                   see polyan poly linearize -help
  polyan poly plot ...                        see polyan poly plot -help

A FILE of "-" is standard input, as is a missing only one. A row "b a1 .. an" means b + a.x >= 0.
lp also reads MPS files, fixed or free, and answers in their names. Any file may be compressed with gzip.

Flags:
  -time                         write the mean seconds of the operation, repeated for 50 ms, to stderr
  -stats                        write which algorithms did the work to stderr
  -method=auto|plp|fm           eliminate by parametric LP or Fourier-Motzkin alone (default auto)
  -max-steps=N                  give up after N regions, facets, vertices or slices (default 0: never)
  -minimize="c0 c1 .. cn"       lp: the objective c0 + c.x in place of the file's; also -maximize
  -sense=min|max                lp: take the file's objective this way
  -rule=steepest|bland|lex      lp: the pivoting rule (default steepest)

Exit status: 0 for an answer, even "infeasible" or "unbounded", and 2 for errors.
`

const polyOperations = "minimize, project, hull, sum, vertices, redundant, integer, lp, linearize or plot"

type polyOptions struct {
	operation          string
	paths              []string
	eliminate          []int
	minimize, maximize string
	solver             polyhedra.Solver
	rule               simplex.Rule
	sense              sense
	timed, stats       bool
}

// A sense says which way to take a file's objective.
type sense int

const (
	senseOfFile sense = iota
	senseMin
	senseMax
)

// A polyJob does an operation on files already read, and returns a function that prints the answer.
type polyJob func(ctx context.Context, o *polyOptions, files []polyFile) (func(io.Writer) error, error)

func polyOperation(name string) (job polyJob, operands int) {
	switch name {
	case "minimize", "project":
		return polyProject, 1
	case "hull", "sum":
		return polyBlend, 2
	case "vertices":
		return polyVertices, 1
	case "redundant":
		return polyRedundant, 1
	case "integer":
		return polyInteger, 1
	case "lp":
		return polyOptimize, 1
	}
	return nil, 0
}

func polyCommand(args []string) int {
	if len(args) > 0 && args[0] == "linearize" {
		return linearizeCommand(args[1:])
	} else if len(args) > 0 && args[0] == "plot" {
		return plotCommand(args[1:])
	}
	options, err := parsePolyOptions(args)
	if err != nil {
		return misused("polyan poly", polyUsage, err)
	}
	if err := runPoly(&options); errors.Is(err, polyhedra.ErrLimit) {
		return complain(fmt.Sprintf("the operation needs more than -max-steps=%d", options.solver.MaxSteps))
	} else if err != nil {
		return complain(err.Error())
	}
	return exitClean
}

func parsePolyOptions(args []string) (o polyOptions, err error) {
	flags := newFlags()
	flags.BoolVar(&o.timed, "time", false, "")
	flags.BoolVar(&o.stats, "stats", false, "")
	flags.IntVar(&o.solver.MaxSteps, "max-steps", 0, "")
	flags.StringVar(&o.minimize, "minimize", "", "")
	flags.StringVar(&o.maximize, "maximize", "", "")
	flags.Func("method", "", oneOf(&o.solver.Method, "auto, plp, fm", polyhedra.Automatic, polyhedra.Parametric, polyhedra.FourierMotzkin))
	flags.Func("rule", "", oneOf(&o.rule, "steepest, bland, lex", simplex.Steepest, simplex.Bland, simplex.Lexicographic))
	flags.Func("sense", "", oneOf(&o.sense, "min, max", senseMin, senseMax))
	flags.Func("eliminate", "", func(list string) error {
		numbers, err := parseVariables(list)
		o.eliminate = append(o.eliminate, numbers...)
		return err
	})
	words, err := parseWords(flags, args)
	if err != nil {
		return o, err
	}
	if len(words) == 0 {
		return o, errors.New("poly needs an operation: " + polyOperations)
	}
	o.operation, o.paths = words[0], words[1:]
	return o, o.validate()
}

func parseVariables(list string) (numbers []int, err error) {
	for item := range strings.SplitSeq(list, ",") {
		n, err := strconv.Atoi(strings.TrimSpace(item))
		if err != nil || n < 1 {
			return nil, errors.New("want variables numbered from 1, as in 3,4,5")
		}
		numbers = append(numbers, n)
	}
	return numbers, nil
}

func (o *polyOptions) validate() error {
	_, operands := polyOperation(o.operation)
	if operands == 1 && len(o.paths) == 0 && !isTerminal(os.Stdin) {
		o.paths = []string{"-"}
	}
	switch {
	case o.operation == "help":
		return flag.ErrHelp
	case o.operation == "linearize" || o.operation == "plot":
		return fmt.Errorf("%s must come before its flags", o.operation)
	case operands == 0:
		return fmt.Errorf("unknown operation %q: want %s", o.operation, polyOperations)
	case len(o.paths) != operands:
		return fmt.Errorf("%s takes %s, not %d", o.operation, []string{1: "one file", 2: "two files"}[operands], len(o.paths))
	case slices.Equal(o.paths, []string{"-", "-"}):
		return errors.New("only one file can be standard input")
	case o.operation == "project" && o.eliminate == nil:
		return errors.New("project needs -eliminate, as in -eliminate 3,4,5")
	case o.operation != "project" && o.eliminate != nil:
		return errors.New("-eliminate goes with project only")
	case o.operation != "lp" && (o.minimize+o.maximize != "" || o.rule != simplex.Steepest):
		return errors.New("-minimize, -maximize and -rule go with lp only")
	case o.sense != senseOfFile && (o.operation != "lp" || o.minimize+o.maximize != ""):
		return errors.New("-sense goes with lp and the file's own objective only")
	case o.minimize != "" && o.maximize != "":
		return errors.New("give -minimize or -maximize, not both")
	case o.solver.MaxSteps < 0:
		return errors.New("-max-steps must not be negative")
	}
	return nil
}

func runPoly(o *polyOptions) error {
	files := make([]polyFile, len(o.paths))
	for i, path := range o.paths {
		var err error
		if o.operation == "lp" {
			files[i], err = readPolyOrMPS(path)
		} else {
			files[i].File, err = readPolyFile(path)
		}
		if err != nil {
			return err
		}
	}
	job, _ := polyOperation(o.operation)
	start := time.Now()
	write, err := job(context.Background(), o, files)
	stats, runs := o.solver.Stats, 1
	for ; err == nil && o.timed && time.Since(start) < 50*time.Millisecond; runs++ {
		_, err = job(context.Background(), o, files)
	}
	elapsed := time.Since(start)
	if err != nil {
		return err
	}
	if o.timed {
		fmt.Fprintf(os.Stderr, "seconds: %.9f\n", elapsed.Seconds()/float64(runs))
	}
	if o.stats {
		fmt.Fprintf(os.Stderr, "substitutions: %d\nFourier-Motzkin steps: %d\nparametric LPs: %d\nsteps: %d\n",
			stats.Substitutions, stats.FourierMotzkin, stats.ProjectionsPLP+stats.HullsPLP, stats.Steps)
	}
	return write(os.Stdout)
}
