// Package ir defines a small numeric control-flow graph in static single assignment form.
//
// Variables hold mathematical integers. Each is set by one statement, or by moves on the edges into one
// block, and that definition dominates its uses. Memory and calls have no statements of their own: each
// version of a memory cell is a variable, and a call is what may be assumed of its results.
package ir

import (
	"slices"

	"github.com/polyan/polyan/domain/interval"
)

// A Var is an index into [Func.Vars].
type Var int32

// VarInfo describes a variable.
type VarInfo struct {
	// Range holds every value that the variable can take, and lies within 64 bits and a sign.
	Range interval.Interval

	// Name is the variable in terms of the source, or "".
	Name string

	// Quotient marks a variable that matters because its multiples are integers.
	Quotient bool

	// Companions are variables, mostly quotients, worth remembering for as long as this variable is in use.
	Companions []Var
}

// A Func is a control-flow graph. It starts at Blocks[0], which has no predecessors.
type Func struct {
	Name      string
	Vars      []VarInfo
	Blocks    []*Block
	NumChecks int
	NumProbes int
}

// A Block is a list of statements, after which any edge whose guard holds may be taken.
type Block struct {
	Index        int
	Stmts        []Stmt
	Preds, Succs []*Edge
}

// An Edge leads from one block to another if Guard holds, and then makes all Moves at once.
type Edge struct {
	From, To *Block
	Guard    Conj
	Moves    []Move
}

// A Move sets a variable on an edge.
type Move struct {
	Dst Var
	Src Expr
}

// NewVar adds a variable.
func (f *Func) NewVar(info VarInfo) Var {
	f.Vars = append(f.Vars, info)
	return Var(len(f.Vars) - 1)
}

// NewBlocks adds n empty blocks.
func (f *Func) NewBlocks(n int) {
	blocks := make([]Block, n)
	f.Blocks = slices.Grow(f.Blocks, n)
	for i := range blocks {
		blocks[i].Index, f.Blocks = len(f.Blocks), append(f.Blocks, &blocks[i])
	}
}

// NewBlock adds an empty block.
func (f *Func) NewBlock() *Block {
	f.NewBlocks(1)
	return f.Blocks[len(f.Blocks)-1]
}

// Connect adds an edge without guard or moves.
func Connect(from, to *Block) *Edge {
	e := &Edge{From: from, To: to}
	from.Succs, to.Preds = append(from.Succs, e), append(to.Preds, e)
	return e
}

// A Stmt is one of the statement types of this package. Statements are immutable.
type Stmt interface{ stmt() }

// Define sets Vars to any values in their ranges that meet one of Cases, or to any at all if there are none.
//
//	define v1 v2: v1 + v2 == 0 | v1 >= 0, v2 >= 0
type Define struct {
	Vars  []Var
	Cases []Conj
}

// Assume stops the executions that meet none of Cases.
//
//	assume v1 >= 0 | v2 >= 0
type Assume struct {
	Cases []Conj

	// Reason says why every execution of the source meets a case, unless that is because Go panics otherwise.
	Reason string

	// About, if set, says that the assumption is worth keeping only while one of these is in use.
	About []Var

	// Suggestive says that its bounds are likely to be part of a loop's invariant.
	Suggestive bool
}

// Wrap sets Dst to the one value in Type that is congruent to Src, modulo the size of Type, a power of two.
//
//	v2 = wrap[0, 255] v1 + 1
type Wrap struct {
	Dst  Var
	Src  Expr
	Type interval.Interval

	// Overflow marks the reduction of a sum of signed int or int64 values, which is rarely meant to wrap.
	Overflow bool
}

// Arith sets Dst to X Op Y, wrapped into Type, which holds the operands too, bar a shift count.
// A zero divisor or a negative count gives a value that nothing will use.
//
//	v3 = wrap[0, 255] (v1) * (v2)
type Arith struct {
	Dst  Var
	Op   Op
	X, Y Expr
	Type interval.Interval

	// Overflow is as for a Wrap. Exact stops the executions in which the result would wrap.
	Overflow, Exact bool
}

// An Op is an operation on unbounded two's complement integers.
type Op uint8

// The operations. Quo rounds toward zero and Rem is its remainder; Shr rounds down.
const (
	Mul Op = iota
	Quo
	Rem
	And
	Or
	Xor
	Shl
	Shr
)

// Check asks whether Goal always holds here. It stops nothing. IDs count from 0.
//
//	check 0: v1 >= 0, -v1 + v2 - 1 >= 0
type Check struct {
	ID   int
	Goal Conj

	// Premises is how many constraints at the end of Goal are not asked, but limit the question to the executions that meet them.
	Premises int

	// With lists more variables that it pays to know about here.
	With []Var

	// Fits makes the check hold, whatever its goal, if the Arith that sets With[0] does not wrap.
	Fits bool
}

// Probe asks what is known about Values here. IDs count from 0.
//
//	probe 0: v1, v2 + 1
type Probe struct {
	ID     int
	Values []Expr

	// Given, if set, limits the question to the executions that meet one of these cases.
	Given []Conj
}

func (*Define) stmt() {}
func (*Assume) stmt() {}
func (*Wrap) stmt()   {}
func (*Arith) stmt()  {}
func (*Check) stmt()  {}
func (*Probe) stmt()  {}
