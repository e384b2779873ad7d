// Package summary describes functions to their callers: what they need, and what holds once they return.
//
// A description speaks of [Place]s, which mean the same at a call as inside the callee, and in
// any package. It is inferred from a body, declared by a directive, or taken from a model in
// package library.
package summary

import (
	"go/token"
	"slices"

	"github.com/polyan/polyan/analysis/internal/ir"
)

// A Summary is what may be relied on about a function. The zero value says nothing.
type Summary struct {
	// Returns, if set, holds whenever a call returns.
	Returns *Relation

	// Value, if set, is the function's one result, an int, by its places on entry.
	Value *Polynomial

	// A call goes wrong unless all of Requires hold. Cautions make it safe, but it may also succeed without them, or panic on purpose.
	Requires, Cautions []Requirement

	Callbacks []Callback

	// NoRecover says that, if deferred, the function does not stop a panic.
	NoRecover bool
}

// NeverReturns reports whether no call returns.
func (s *Summary) NeverReturns() bool { return s.Returns != nil && len(s.Returns.Cases) == 0 }

// A Requirement is a precondition.
type Requirement struct {
	Formula

	// Text is the condition in the names of the callee's parameters.
	Text string

	// Declared says that a directive states the condition, which the callee may therefore rely on.
	Declared bool

	// Cautious says that it is one of the Cautions, and OfPanic that it only avoids an explicit panic.
	Cautious, OfPanic bool

	// Position is that of the operation that needs the condition, or of the directive. A model has none.
	Position token.Position
}

// A Postcondition is what a directive says of each return.
type Postcondition struct {
	Formula
	Text string
	Name string // under which explanations and certificates cite it

	// OfInterface says that it is stated for all implementations, of which some may be out of sight.
	OfInterface bool
}

// A Formula is a condition on places.
type Formula struct {
	Places []Place

	// Operations define the places whose Root is Computed, in order. Their Type is not set.
	Operations []ir.Arith

	// The condition is true if a case of Holds is, and otherwise a case of Broken is.
	Holds, Broken []ir.Conj
}

// A Polynomial is an expression over the places of a formula, some of which are products. It wraps as an int does.
type Polynomial struct {
	Formula // without a condition
	Expr    ir.Expr
}

// A Callback says that a function does nothing with one of its parameters but call it before returning.
type Callback struct {
	// Param is the index of that parameter, or Yield.
	Param int

	// Relation holds at each such call, between its arguments and the function's parameters on entry.
	Relation
}

// Yield stands for the parameter of the iterator that a function returns.
const Yield = -1

// Callback returns what is known of the calls of a parameter, or nil.
func (s *Summary) Callback(param int) *Callback {
	if i := slices.IndexFunc(s.Callbacks, func(c Callback) bool { return c.Param == param }); i >= 0 {
		return &s.Callbacks[i]
	}
	return nil
}
