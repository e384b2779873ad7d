// Package bound proves inequalities between real functions on a box, and bounds such functions.
//
// [Prove] splits the box until each part yields to interval arithmetic, to the Bernstein coefficients
// of a Taylor polynomial, or to sums of squares. The search works in floating point and is not trusted:
// a claim counts as proved only once the checker of certificates has checked its proof. [Range] is the
// cheap half alone, for an expression that a program builds.
//
// See Magron, Allamigeon, Gaubert and Werner, "Formal Proofs for Nonlinear Optimization".
package bound

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/polyan/polyan/internal/proof/inequality"
)

// A Method is what the search tries on a box after interval arithmetic.
type Method int

// The methods.
const (
	Automatic Method = iota // Bernstein coefficients, and for as much time again sums of squares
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
	Line int // of the claim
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

// String returns "unknown", "proved" or "false".
func (v Verdict) String() string {
	return map[Verdict]string{Unknown: "unknown", Proved: "proved", Refuted: "false"}[v]
}

// A Result is what the search found out about a claim.
type Result struct {
	Claim   string // its text, on one line
	Line    int
	Verdict Verdict
	Work

	// Lower and Upper enclose the optimum of a minimize or maximize statement that is proved. The outer one is what
	// the certificate states. The inner one is passed at Point, and is nil if no point certainly meets the assumptions.
	Lower, Upper *big.Rat

	// The other fields are for a claim that is not proved, and concern its first part that is not.
	// An optimum has a Point and an Explanation too.

	// Undefined is the text of an operation that is or may be undefined, or "" if the part is a comparison.
	Undefined string

	// Margin is a lower bound on the amount by which the part holds: on a - b for a >= b.
	// It is -Inf if there is none, or if the part is that something is not zero.
	Margin float64

	// Point has a value for each variable. If the claim is refuted, it meets the assumptions and breaks
	// the part. Otherwise it is where the part seemed nearest to breaking, or nil if no point was
	// found that meets the assumptions.
	Point []Coordinate

	// Explanation says all that in lines for people.
	Explanation []string
}

// A Coordinate is the value of a variable at a point.
type Coordinate struct {
	Name  string
	Value *big.Rat
}

// A SyntaxError says where and why a text is not a problem, or is past the limits.
type SyntaxError struct {
	Line, Column int // from 1, in characters
	Message      string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Message) }

// A Report has a result for each claim of a problem.
type Report struct {
	Results []Result

	problem *inequality.Problem
	proofs  []inequality.Proof
}

// Certificate returns the text that package cert/inequality verifies, if every claim is proved.
func (r *Report) Certificate() ([]byte, bool) {
	if !r.isComplete() {
		return nil, false
	}
	return r.problem.Certificate(r.proofs), true
}

func (r *Report) isComplete() bool {
	return !slices.ContainsFunc(r.Results, func(result Result) bool { return result.Verdict != Proved })
}

// Prove tries each claim of a problem, on all processors. It fails with a [*SyntaxError], or with the error of its context.
//
// Each line of the problem is a statement, and # starts a comment:
//
//	var x in [-1, pi/2]
//	let r = sqrt(1 + x^2)
//	assume r <= 1.5
//	prove 0 < r*cos(x/2) <= 2
//
// An assumption holds for the statements below it. Decimals are exact. The rest is in docs/bounds.md.
func Prove(ctx context.Context, problem string, o Options) (*Report, error) {
	p, err := inequality.Parse(problem)
	syntax, isMalformed := errors.AsType[*inequality.SyntaxError](err)
	if !isMalformed {
		return proveAll(ctx, p, o)
	}
	// Roots of what may be 0 can make too many cases. Version 1 makes none, and asks for more: that each base is positive.
	if p, err := inequality.ParseVersion(problem, 1); err == nil {
		if report, err := proveAll(ctx, p, o); err != nil || report.isComplete() {
			return report, err
		}
	}
	return nil, (*SyntaxError)(syntax)
}

func proveAll(ctx context.Context, p *inequality.Problem, o Options) (*Report, error) {
	if o.MaxSteps = cmp.Or(o.MaxSteps, DefaultSteps); o.Method == Squares {
		o.MaxOrder = cmp.Or(o.MaxOrder, 2)
	}
	o.MaxOrder = cmp.Or(o.MaxOrder, 4)
	report := &Report{problem: p, proofs: make([]inequality.Proof, len(p.Goals))}
	failures := map[int]Result{}
	for i, claim := range p.Claims {
		s := &session{ctx: ctx, Options: o, problem: report.problem, line: claim.Line}
		result, err := s.goals(claim.Goals, report.proofs, failures, claim.IsObjective())
		if err == nil && result.Verdict == Proved && claim.IsObjective() {
			result, err = s.optimize(i, report.proofs)
		}
		if err != nil {
			return nil, err
		}
		result.Claim, result.Line, result.Work = claim.Text, claim.Line, s.Work
		report.Results, report.problem = append(report.Results, result), s.problem
	}
	return report, nil
}

// goals finds and checks the proofs that some goals lack, or only those that say that operations are defined.
// It stops at the first that fails, now or in an earlier claim.
func (s *session) goals(goals []int, proofs []inequality.Proof, failures map[int]Result, onlyOperations bool) (Result, error) {
	for _, goal := range goals {
		if failure, failed := failures[goal]; failed {
			return failure, nil
		}
		if proofs[goal] != nil || onlyOperations && s.problem.Goals[goal].Operation == "" {
			continue
		}
		proof, failure := s.goal(goal)
		if err := s.ctx.Err(); err != nil {
			return Result{}, err
		}
		if proofs[goal] = proof; proof == nil {
			failures[goal] = failure
			return failure, nil
		}
		if err := s.problem.Cell(goal).Check(proof); err != nil {
			return Result{}, fmt.Errorf("internal error: the proof for line %d does not check: %w", s.line, err)
		}
	}
	return Result{Verdict: Proved}, nil
}

// A session is the search for one claim.
type session struct {
	ctx context.Context
	Options
	Work
	problem *inequality.Problem
	line    int // of the claim
}

func (s *session) left() int { return s.MaxSteps - s.Steps }

func (s *session) exhausted() bool { return s.Steps >= s.MaxSteps || s.ctx.Err() != nil }

// goal returns a proof, or else what is known without one.
func (s *session) goal(number int) (inequality.Proof, Result) {
	g := s.problem.Goals[number]
	h := newHunter(s.problem, g.Fact, g.Given)
	proof, least := s.search(s.problem.Cell(number), h)
	if proof != nil {
		return proof, Result{}
	}
	f := failure{problem: s.problem, goal: g, least: least, point: h.nearest(), refuted: h.counterexample != nil}
	if f.point != nil {
		f.value, f.seemsFalse = h.valueAt(f.point), h.best.breaks()
	}
	return nil, f.result()
}
