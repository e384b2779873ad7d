package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strconv"
	"strings"

	"github.com/polyan/polyan/cmd/polyan/internal/mps"
	"github.com/polyan/polyan/domain/polyhedra/ine"
	"github.com/polyan/polyan/exact"
	"github.com/polyan/polyan/internal/lp/scan"
	"github.com/polyan/polyan/plp/simplex"
)

// maxTableau is the limit on the cells of a program under a rule that needs a dense tableau.
const maxTableau = 20_000_000

func polyOptimize(ctx context.Context, o *polyOptions, files []polyFile) (func(io.Writer) error, error) {
	f := files[0]
	if f.Generators {
		return nil, errors.New("lp needs an H-representation, which 'polyan poly minimize' makes")
	}
	if o.rule != simplex.Steepest && int64(len(f.Rows))*int64(f.Dimension) > maxTableau {
		return nil, fmt.Errorf("%d constraints on %d variables are past the limit of %d numbers for this -rule", len(f.Rows), f.Dimension, maxTableau)
	}
	objective, err := o.objectiveFor(f.File)
	if err != nil {
		return nil, err
	}
	cost := objective.Form
	if objective.Maximize {
		cost = cost.Neg()
	}
	s, err := simplex.New(f.Rows, o.rule).Minimize(ctx, cost)
	if objective.Maximize {
		s.Value = s.Value.Neg()
	}
	return func(w io.Writer) error {
		out := bufio.NewWriter(w)
		if fmt.Fprintln(out, "status:", s.Status); s.Status == simplex.Optimal {
			fmt.Fprintln(out, "value:", s.Value)
		}
		if f.program != nil {
			writeNamedWitness(out, s, f.program, objective.Maximize)
		} else {
			writeWitness(out, s, f.File)
		}
		return out.Flush()
	}, err
}

func (o *polyOptions) objectiveFor(f ine.File) (ine.Objective, error) {
	if text := o.minimize + o.maximize; text != "" {
		form, err := parseRow(text, f.Dimension)
		if err != nil {
			err = fmt.Errorf("the objective: %w", err)
		}
		return ine.Objective{Form: form, Maximize: o.maximize != ""}, err
	}
	if f.Objective == nil {
		return ine.Objective{}, errors.New(`there is no objective: put "minimize" or "maximize" and a row after "end", or give -minimize or -maximize`)
	}
	objective := *f.Objective
	if o.sense != senseOfFile {
		objective.Maximize = o.sense == senseMax
	}
	return objective, nil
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

func writeWitness(out *bufio.Writer, s simplex.Solution, f ine.File) {
	if s.Status != simplex.Infeasible {
		writeNumbers(out, "point", s.Point, f.Dimension)
	}
	if s.Status == simplex.Unbounded {
		writeNumbers(out, "ray", s.Ray, f.Dimension)
	} else {
		writeNumbers(out, "multipliers", s.Multipliers, len(f.Rows))
	}
}

// writeNumbers writes a line with a label and n numbers, of which the missing ones are 0.
func writeNumbers(out *bufio.Writer, label string, numbers []exact.Rat, n int) {
	out.WriteString(label + ":")
	for _, x := range append(numbers, make([]exact.Rat, n-len(numbers))...) {
		out.WriteString(" " + x.String())
	}
	out.WriteString("\n")
}

func writeNamedWitness(out *bufio.Writer, s simplex.Solution, p *mps.Program, maximize bool) {
	if s.Status == simplex.Optimal {
		fmt.Fprintln(out, "about:", new(big.Float).SetRat(s.Value.Big()).Text('g', 12))
	}
	if s.Status != simplex.Infeasible {
		writeNamed(out, "point", p.Columns, s.Point)
	}
	if s.Status == simplex.Unbounded {
		writeNamed(out, "ray", p.Columns, s.Ray)
		return
	}
	multipliers := s.Multipliers
	if maximize && s.Status == simplex.Optimal {
		// Then a multiplier is how the value changes with its limit, as when minimizing.
		multipliers = make([]exact.Rat, len(multipliers))
		for i, m := range s.Multipliers {
			multipliers[i] = m.Neg()
		}
	}
	rows, columns := p.Duals(multipliers)
	writeNamed(out, "row multipliers", p.Rows, rows)
	writeNamed(out, "column multipliers", p.Columns, columns)
}

// writeNamed writes a label, and a line for each number other than 0. A name that is not one plain word is quoted.
func writeNamed(out *bufio.Writer, label string, owners []mps.Limited, numbers []exact.Rat) {
	fmt.Fprintf(out, "%s:\n", label)
	for i, x := range numbers {
		if x.Sign() == 0 {
			continue
		}
		name := owners[i].Name
		if quoted := strconv.Quote(name); strings.Contains(name, " ") || len(quoted) != len(name)+2 {
			name = quoted
		}
		fmt.Fprintf(out, "  %s %v\n", name, x)
	}
}
