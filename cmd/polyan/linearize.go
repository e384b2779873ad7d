package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/polyan/polyan/cmd/polyan/internal/guard"
	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/domain/polyhedra/ine"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/driver/atomicfile"
	"github.com/polyan/polyan/internal/driver/source"
)

const linearizeUsage = `polyan poly linearize encloses the points of a polyhedron that meet a polynomial inequality.

Usage:
  polyan poly linearize [flags] FILE 'POLYNOMIAL >= 0'

The variables are x1 to xn, as in '4 - x1^2 - x2^2 >= 0'. A FILE of "-" is standard input.
The degree may be up to 16, and the expansion may have up to 500 terms.

Flags:
  -method=handelman|bernstein|interval   from the most precise to the cheapest (default handelman)
  -elevate=N      handelman, bernstein: work N degrees above the polynomial's
  -split=N        bernstein: halve the box N times in succession
  -max-steps=N    limit on products, coefficients and regions (default 500)
  -certify=FILE   write a proof for polyan verify

Exit status: 0 for an answer, and 2 for errors.
`

type linearizeOptions struct {
	method                  linearize.Method
	path, text, certificate string
}

func parseLinearizeOptions(args []string) (o linearizeOptions, err error) {
	flags := newFlags()
	method, elevation, splits := flags.String("method", "handelman", ""), flags.Int("elevate", 0, ""), flags.Int("split", 0, "")
	steps := flags.Int("max-steps", linearize.DefaultSteps, "")
	pathFlag(flags, "certify", &o.certificate)
	// An inequality may begin with a minus sign.
	words, err := parseWordsFunc(flags, args, func(arg string) bool { return strings.ContainsAny(arg, "<>≤≥") || strings.Contains(arg, "==") })
	if err != nil {
		return o, err
	}
	o.method = linearizeMethod(*method, *elevation, *splits, *steps)
	switch {
	case o.method == nil:
		return o, fmt.Errorf("invalid value %q for flag -method: want handelman, bernstein or interval", *method)
	case len(words) != 2:
		return o, errors.New("linearize takes a file and one inequality in quotes")
	case *elevation < 0 || *splits < 0 || *steps < 1:
		return o, errors.New("-elevate and -split must not be negative, and -max-steps must be positive")
	case *splits > 0 && *method != "bernstein":
		return o, errors.New("-split goes with -method=bernstein only")
	case *elevation > 0 && *method == "interval":
		return o, errors.New("-elevate does not go with -method=interval")
	}
	o.path, o.text = words[0], words[1]
	return o, nil
}

// linearizeMethod returns nil for an unknown name.
func linearizeMethod(name string, elevation, splits, steps int) linearize.Method {
	return map[string]linearize.Method{
		"handelman": linearize.Handelman{Elevation: elevation, MaxSteps: steps},
		"bernstein": linearize.Bernstein{Elevation: elevation, Splits: splits, MaxSteps: steps},
		"interval":  linearize.Interval{},
	}[name]
}

func linearizeCommand(args []string) int {
	o, err := parseLinearizeOptions(args)
	if err != nil {
		return misused("polyan poly linearize", linearizeUsage, err)
	}
	if err := runLinearize(context.Background(), o); err != nil {
		return complain(err.Error())
	}
	return exitClean
}

func runLinearize(ctx context.Context, o linearizeOptions) error {
	file, err := readPolyFile(o.path)
	if err != nil {
		return err
	}
	guards, err := guard.Parse(o.text, file.Dimension)
	if err != nil {
		return fmt.Errorf("in the inequality, %w", err)
	} else if len(guards) > 1 && o.certificate != "" {
		return errors.New("-certify takes one inequality, not an equation or a chain")
	} else if source.SameFile(o.path, o.certificate) {
		return fmt.Errorf("-certify would overwrite %s", o.path)
	}
	given, err := file.Polyhedron(ctx, new(polyhedra.Solver))
	if err != nil {
		return err
	}
	// Certificates name variables by their numbers, and must agree with the inequality, whose first is x1.
	vars := file.Vars()
	shift := map[exact.Var]exact.Var{}
	for i, v := range vars {
		vars[i], shift[v] = v+1, v+1
	}
	given = given.Rename(shift)
	answer, limited := given, false
	for _, g := range guards {
		r, err := o.method.Linearize(ctx, given, g)
		if err != nil {
			return err
		}
		if answer, limited = answer.Meet(r.Polyhedron), limited || r.Limited; o.certificate == "" {
			continue
		}
		certificate, err := linearize.Certify(given, g, r)
		if err != nil {
			return err
		} else if err := atomicfile.Write(o.certificate, certificate); err != nil {
			return err
		}
	}
	if limited {
		inform("polyan: the step limit was reached; the answer is sound, and a higher -max-steps may make it smaller")
	}
	return ine.Write(os.Stdout, ine.FromPolyhedron(answer, vars))
}
