package inequality

import "math/big"

// An Expr is an expression as it is written, but with sums and the calls of its author's functions written out.
// No verdict depends on it: it is there to state a claim in another language.
type Expr struct {
	Operator Operator
	Args     []*Expr

	Number    *big.Rat   // the value of a number, or the exponent of a whole power
	Variable  int        // its number
	Name      string     // of a function, or of what let defines
	Expansion *Expr      // what a name stands for, or a function that is defined by others
	Test      *Condition // of a choice
	Needs     *Condition // for the operation to be defined, or nil
}

// An Operator is the kind of an expression.
type Operator int

// The operators.
const (
	Number Operator = iota
	VariableName
	LetName
	HalfTurn // pi
	Plus
	Minus
	Times
	Over
	Negative
	WholePower
	Call
	Choice
)

// A Condition compares two expressions, or joins other conditions.
type Condition struct {
	Operator string // < <= > >= == != for Sides; for Parts "and", "or", or "chain", whose parts are all evaluated
	Sides    [2]*Expr
	Parts    []*Condition
}

func comparison(left *Expr, operator string, right *Expr) *Condition {
	return &Condition{Operator: operator, Sides: [2]*Expr{left, right}}
}

func withZero(e *Expr, operator string) *Condition { return comparison(e, operator, numeral(0).tree) }
