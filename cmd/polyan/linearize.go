package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/polyan/polyan/domain/linearize"
	"github.com/polyan/polyan/domain/polyhedra"
	"github.com/polyan/polyan/internal/atomicfile"
	"github.com/polyan/polyan/internal/guard"
	"github.com/polyan/polyan/internal/ine"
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

// parseWords parses flags that may come before, between and after other words, and returns the words.
func parseWords(flags *flag.FlagSet, args []string, isWord func(string) bool) (words []string, err error) {
	flags.SetOutput(io.Discard)
	for len(args) > 0 {
		if args[0] == "--" {
			return append(words, args[1:]...), nil
		}
		end := 0
		for end < len(args) && args[end] != "--" && !isWord(args[end]) {
			end++
		}
		if err := flags.Parse(args[:end]); err != nil {
			return nil, err
		}
		if args = args[end-flags.NArg():]; len(args) > 0 && args[0] != "--" {
			words, args = append(words, args[0]), args[1:]
		}
	}
	return words, nil
}

func parseLinearizeOptions(args []string) (o linearizeOptions, err error) {
	flags := flag.NewFlagSet("polyan poly linearize", flag.ContinueOnError)
	method, elevation, splits := flags.String("method", "handelman", ""), flags.Int("elevate", 0, ""), flags.Int("split", 0, "")
	steps := flags.Int("max-steps", linearize.DefaultSteps, "")
	flags.StringVar(&o.certificate, "certify", "", "")
	// An inequality may begin with a minus sign.
	words, err := parseWords(flags, args, func(arg string) bool { return strings.ContainsAny(arg, "<>≤≥") || strings.Contains(arg, "==") })
	if err != nil {
		return o, err
	}
	o.method = map[string]linearize.Method{
		"handelman": linearize.Handelman{Elevation: *elevation, MaxSteps: *steps},
		"bernstein": linearize.Bernstein{Elevation: *elevation, Splits: *splits, MaxSteps: *steps},
		"interval":  linearize.Interval{},
	}[*method]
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

func linearizeCommand(args []string) int {
	o, err := parseLinearizeOptions(args)
	if errors.Is(err, flag.ErrHelp) {
		fmt.Print(linearizeUsage)
		return exitClean
	} else if err != nil {
		return complain(err.Error() + "\nRun 'polyan poly linearize -help' for usage.")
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
	} else if sameFile(o.path, o.certificate) {
		return fmt.Errorf("-certify would overwrite %s", o.path)
	}
	given, err := file.Polyhedron(ctx, new(polyhedra.Solver))
	if err != nil {
		return err
	}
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
	return ine.Write(os.Stdout, ine.FromPolyhedron(answer, file.Vars()))
}

func sameFile(a, b string) bool {
	first, err := os.Stat(a)
	second, other := os.Stat(b)
	return err == nil && other == nil && os.SameFile(first, second)
}
