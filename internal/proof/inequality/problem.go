// Package inequality is the checker behind cert/inequality, which package bound also uses in its search.
//
// It reads a [Problem] from the text that its author wrote, and confirms each step of a [Proof] by
// rational arithmetic, or by interval arithmetic that accounts for every rounding. It searches for
// nothing. [Verify] is all that a reader of certificates needs. The rest is for programs that look for
// proofs: a [Cell] tells them what a step would achieve, by the code that will later judge it.
//
// The certificates are those of Magron, Allamigeon, Gaubert and Werner, "Formal Proofs for Nonlinear
// Optimization", with cheaper steps beside them.
package inequality

import (
	"math/big"
	"strings"
	"sync"

	"github.com/polyan/polyan/internal/proof/inequality/internal/taylor"
)

// A Problem is a parsed text. Nothing in it may be modified.
type Problem struct {
	Source    string
	Version   int
	Variables []Variable
	Nodes     []Node // each after those that it uses
	Goals     []Goal
	Claims    []Claim

	mutex  sync.Mutex
	spaces map[[2]int]*taylor.Space // by variables and order
}

// A Variable is a name for any real in a range.
type Variable struct {
	Name   string
	Lo, Hi *big.Rat
	Node   int
	Ends   [2]*Expr // as they are written
	side   *side
}

// An Op is the operation of a node.
type Op int

// The operations. The minimum is written with the maximum, and the tangent as a quotient.
const (
	Var Op = iota // variable number N
	Pi
	Sum // Form
	Mul
	Div
	Pow // to the power N, from 2 up
	Max // of Args[0] and Args[1]; Args[2] is their difference
	Abs // a Max whose operands are opposite
	Sqrt
	Exp
	Log
	Sin
	Cos
	Atan
	Remainder // of the series of Function about Args[0], at Args[1], in the place of coefficient N
)

// A Node is an operation on earlier nodes.
type Node struct {
	Op           Op
	Args         []int
	N            int
	Function     Op
	Form         Form
	Line, Column int // of its first occurrence
}

// A Form is a constant plus multiples of nodes other than sums.
type Form struct {
	Const *big.Rat
	Terms []Term // by increasing node, without zero coefficients
}

// A Term is a multiple of a node.
type Term struct {
	Coeff *big.Rat
	Node  int
}

// A Relation compares a value with zero.
type Relation int

// The relations.
const (
	NonNegative Relation = iota
	Positive
	Zero    // only for what is assumed
	NonZero // only for what is to be proved
)

// A Fact says that a form is in a relation to zero.
type Fact struct {
	Form     Form
	Relation Relation
	IsCase   bool // it is the outcome of a test in an "or" or an "if"
}

// A Goal is a fact to be proved on the box of the variables, given some others.
// It may take for granted that its operations, and those of these facts, are defined: earlier
// goals of the same claim say so.
type Goal struct {
	Fact
	Given []Fact

	// Operation is the text of the operation that the goal shows to be defined, or "" for a comparison.
	Operation    string
	Line, Column int

	// For a comparison of an expression with a constant, Form is Sign times their difference,
	// and Bound the constant. Otherwise Sign is 0.
	Sign  int
	Bound *big.Rat
}

// A Claim is a prove statement. It holds if all its goals do.
type Claim struct {
	Text  string
	Line  int
	Goals []int

	// What it says: that Statement holds wherever the assumptions do, for the first so many variables.
	Statement   *Condition
	Assumptions []*Condition
	Variables   int

	// Cases has the way from the assumptions to the claim in each case. Two of them are alike until a test parts them.
	Cases [][]Step

	given     []string // the other statements above it, without comments
	objective *objective
}

// An objective is where a minimize or maximize statement is, in bytes, and how a bound on it is stated.
type objective struct {
	start, keywordEnd, end int
	relation               string
}

// IsObjective reports whether the claim stands for a minimize or maximize statement, which has no bound yet.
func (c Claim) IsObjective() bool { return c.objective != nil }

// Direction is 1 for an objective that is minimized, and -1 for one that is maximized.
func (c Claim) Direction() int {
	if c.objective.relation == "<=" {
		return -1
	}
	return 1
}

// A Step is a part of the argument for a claim.
type Step struct {
	Kind StepKind
	Fact Fact

	Holds     bool // the outcome of a test, or whether an end is the lower one
	Goal      int
	Variable  int
	Magnitude Form // of a form that is assumed not to be 0, which the goals are given as positive
}

// A StepKind says what a step does.
type StepKind int

// The kinds of steps.
const (
	Show   StepKind = iota // Goal
	Assume                 // Fact
	Test                   // Fact, which Holds or not
	End                    // assume Fact, which is an irrational end of the range of Variable
)

// Statements returns a line for each claim, which says all that it means.
func (p *Problem) Statements() []string {
	lines := make([]string, len(p.Claims))
	for i, c := range p.Claims {
		if lines[i] = c.Text; len(c.given) > 0 {
			lines[i] += ", given " + strings.Join(c.given, "; ")
		}
	}
	return lines
}
