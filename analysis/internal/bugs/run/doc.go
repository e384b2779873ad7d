// Package run interprets go/ssa on a concrete input, and returns a [Trace] of what the run relied on.
//
// Each number also carries a [Form], which says how it changes with the input. So a trace tells a
// search how to make a branch go the other way, and tells blame what a broken check rests on.
//
// The interpreter never runs code natively, and knows no function by name. What it cannot run it
// leaves to a [World], and whatever that makes up is a [Node] of the input, which the trace lists.
package run
