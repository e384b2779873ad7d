// Package bound proves inequalities between real functions on a box, and bounds such functions.
//
// [Prove] splits the box until each part yields to interval arithmetic, to the Bernstein coefficients
// of a Taylor polynomial, or to sums of squares. The search works in floating point and is not trusted:
// a claim counts as proved only once package inequality has checked its proof. [Range] is the
// cheap half alone, for an expression that a program builds.
//
// See Magron, Allamigeon, Gaubert and Werner, "Formal Proofs for Nonlinear Optimization".
package bound

import (
	"cmp"
	"context"
	"fmt"
	"math/big"

	"github.com/polyan/polyan/cert/inequality"
)

// A Method is what the search tries on a box after interval arithmetic.
type Method int

// The methods.
const (
	Auto      Method = iota // Bernstein coefficients, and for as much time again sums of squares
	Bernstein               // Bernstein coefficients, and no semidefinite program
	Squares                 // sums of squares on every box
)

// DefaultSteps is the budget that a limit of 0 stands for.
const DefaultSteps = 400_000

// Options steer a search. The zero value is ready to use.
type Options struct {
	Method Method

	// MaxSteps limits the work on each claim. A step is one box of a small problem;
	// larger boxes and semidefinite programs count by their size.
	MaxSteps int

	// MaxOrder is the highest level of the Lasserre hierarchy; 0 stands for 4, or for 2 with the method Squares.
	MaxOrder int

	// Progress, if set, is called now and then, on the goroutine of Prove.
	Progress func(Progress)
}

// Work counts what a search has done. It does not depend on the number of processors.
type Work struct {
	Steps       int
	Boxes       int // that the box has been split into
	Relaxations int // semidefinite programs solved
}

// Progress is the state of the search for one claim.
type Progress struct {
	Claim int
	Work
	Open int // boxes still to prove
}

// A Verdict is the outcome for a claim.
type Verdict int

// The verdicts.
const (
	Unknown Verdict = iota
	Proved
	Refuted
)

// A Result is what the search found out about a claim.
type Result struct {
	Verdict Verdict
	Work

	// The other fields are for a claim that is not proved.

	// Goal is the first part of the claim that is not: a comparison, or that an operation is defined.
	Goal inequality.Goal

	// Least is a lower bound on the goal's form, unless the goal is that it is not zero.
	Least float64

	// Point has a value for each variable. If the claim is refuted, it meets the assumptions and breaks
	// the goal. Otherwise it is where the goal seemed nearest to breaking, or nil if no point was
	// found that meets the assumptions.
	Point []*big.Rat

	// Value is about the goal's form at Point.
	Value float64
}

// A Report has a result for each claim of a problem.
type Report struct {
	Results []Result

	problem *inequality.Problem
	proofs  []inequality.Proof
}

// Certificate returns the text that [inequality.Verify] accepts, if every claim is proved.
func (r *Report) Certificate() ([]byte, bool) {
	for _, result := range r.Results {
		if result.Verdict != Proved {
			return nil, false
		}
	}
	return r.problem.Certificate(r.proofs), true
}

// Prove tries each claim of a problem, on all processors. It fails with the error of its context.
func Prove(ctx context.Context, p *inequality.Problem, o Options) (*Report, error) {
	if o.MaxSteps = cmp.Or(o.MaxSteps, DefaultSteps); o.Method == Squares {
		o.MaxOrder = cmp.Or(o.MaxOrder, 2)
	}
	o.MaxOrder = cmp.Or(o.MaxOrder, 4)
	report := &Report{problem: p, proofs: make([]inequality.Proof, len(p.Goals))}
	failures := map[int]Result{}
	for number, claim := range p.Claims {
		s := &session{ctx: ctx, Options: o, problem: p, claim: number}
		result := Result{Verdict: Proved}
		for _, goal := range claim.Goals {
			if _, failed := failures[goal]; !failed && report.proofs[goal] == nil {
				proof, failure := s.goal(goal)
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				if report.proofs[goal] = proof; proof == nil {
					failures[goal] = failure
				} else if err := p.Cell(goal).Check(proof); err != nil {
					return nil, fmt.Errorf("internal error: the proof for line %d does not check: %w", claim.Line, err)
				}
			}
			if failure, failed := failures[goal]; failed {
				result = failure
				break
			}
		}
		result.Work = s.Work
		report.Results = append(report.Results, result)
	}
	return report, nil
}

// A session is the search for one claim.
type session struct {
	ctx context.Context
	Options
	Work
	problem *inequality.Problem
	claim   int
}

func (s *session) exhausted() bool { return s.Steps >= s.MaxSteps || s.ctx.Err() != nil }

// goal returns a proof, or else what is known without one.
func (s *session) goal(number int) (inequality.Proof, Result) {
	g := s.problem.Goals[number]
	h := newHunter(s.problem, g.Fact, s.problem.Assumptions[:g.Assumptions])
	proof, least := s.search(s.problem.Cell(number), h)
	if proof != nil {
		return proof, Result{}
	}
	result := Result{Goal: g, Least: least, Point: h.nearest()}
	if h.counterexample != nil {
		result.Verdict = Refuted
	}
	if result.Point != nil {
		result.Value = h.valueAt(result.Point)
	}
	return nil, result
}
