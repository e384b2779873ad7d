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
	Source      string
	Variables   []Variable
	Nodes       []Node // each after those that it uses
	Assumptions []Fact
	Goals       []Goal
	Claims      []Claim

	mutex  sync.Mutex
	spaces map[[2]int]*taylor.Space // by variables and order
}

// A Variable is a name for any real in a range.
type Variable struct {
	Name   string
	Lo, Hi *big.Rat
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
)

// A Node is an operation on earlier nodes.
type Node struct {
	Op           Op
	Args         []int
	N            int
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
}

// A Goal is a fact to be proved on the box of the variables, given the first so many assumptions.
// It may take for granted that its operations, and those of these assumptions, are defined: earlier
// goals of the same claim say so.
type Goal struct {
	Fact
	Assumptions int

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

	// The other statements above it, without comments.
	given []string
}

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
