package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/front/site"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// A Callee is what is known about the target of a call.
type Callee struct {
	summary.Summary
	Name     string
	Function *ssa.Function  // nil for a call of unknown code
	Model    *library.Model // if the summary is that of a model
	Contract *library.Model // what holds besides, of a method like those of package io

	// Dispatch is set if the call does not name its callee, and has a dispatch that is followed.
	Dispatch *memory.Dispatch

	closure *ssa.MakeClosure
	terms   *library.Terms
}

// Callee describes the target of a call.
func (p *Package) Callee(call *ssa.CallCommon) Callee {
	c := p.summarized(call)
	// What is inferred of such a function is at most a part of what it is documented to need.
	if t := c.terms; t != nil && t.Requires != nil {
		c.Requires, c.Cautions = t.Requires, t.Cautions
	} else if t != nil {
		c.Cautions = t.Cautions
	}
	return c
}

func (p *Package) summarized(call *ssa.CallCommon) (c Callee) {
	c.Function, c.closure = p.Memory.Callee(call)
	d := p.describe(call, c)
	if c.Name, c.Model, c.Contract, c.terms = d.name, d.model, d.contract, d.terms; c.Model != nil {
		c.Summary = c.Model.Summary
		c.NoRecover = !call.IsInvoke() // a method of an interface can have any body
	}
	if d := p.Memory.DispatchOf(call); d.IsFollowed() && p.UnionOf != nil {
		c.Dispatch, c.Returns = d, p.UnionOf(call, d)
	}
	if c.Function == nil {
		return c
	}
	// A wrapper has other parameters than the method that it wraps.
	isWrapper := c.Function.Parent() == nil && (c.closure != nil || memory.Declared(c.Function) == nil)
	if s := p.Summary(c.Function); s != nil && !isWrapper && c.Model == nil {
		c.Summary = *s
	} else if s != nil && !isWrapper && c.Returns == nil {
		c.Returns = s.Returns
	}
	return c
}

// A description is what never changes about a callee.
type description struct {
	name            string
	model, contract *library.Model
	terms           *library.Terms
}

type descriptionKey struct {
	function *ssa.Function
	method   *types.Func
	direct   bool
}

func (p *Package) describe(call *ssa.CallCommon, c Callee) (d description) {
	_, isLoaded := call.Value.(*ssa.UnOp)
	key := descriptionKey{c.Function, call.Method, !isLoaded}
	if known, ok := p.descriptions.Load(key); ok {
		return known.(description)
	}
	method := call.Method
	if c.Function != nil && c.closure == nil && c.Function.Pkg != p.SSA {
		method = memory.Declared(c.Function)
	}
	if method != nil {
		d.name, d.contract = method.FullName(), library.ContractOf(method)
		d.terms = library.TermsOf(method)
	}
	if d.model = memory.ModelOf(call); c.Function != nil {
		d.name = c.Function.String()
	}
	p.descriptions.Store(key, d)
	return d
}

// Arguments returns those of a call, starting with the receiver.
func Arguments(call *ssa.CallCommon) []ssa.Value {
	if call.IsInvoke() {
		return slices.Concat([]ssa.Value{call.Value}, call.Args)
	}
	return call.Args
}

// A callSite finds the places of a callee in its caller.
type callSite struct {
	*lowerer
	Callee
	instr ssa.CallInstruction
	at    memory.Point
}

func (l *lowerer) callSite(instr ssa.CallInstruction) callSite {
	return callSite{l, l.Callee(instr.Common()), instr, l.graph.Before(instr)}
}

func (c callSite) root(p summary.Place) *memory.Node {
	switch args := Arguments(c.instr.Common()); {
	case p.Root == summary.Param && p.Index == 0 && c.Dispatch != nil && c.instr.Common().IsInvoke():
		return nil // the receiver lies somewhere in the interface's value
	case p.Root == summary.Param && p.Index < len(args):
		return c.graph.Of(args[p.Index])
	case p.Root == summary.Variable:
		return c.variable(p)
	case p.Root == summary.FreeVar && c.closure != nil:
		_, direct := memory.FunctionOf(c.instr.Common().Value)
		return c.graph.Binding(c.closure, p.Index, direct != nil)
	case p.Root == summary.Result && c.instr.Common().Signature().Results().Len() > 1:
		return c.graph.Field(c.graph.Of(c.instr.Value()), p.Index)
	case p.Root == summary.Result:
		return c.graph.Of(c.instr.Value())
	}
	return nil
}

// runsHere reports whether the call is made where go/ssa has it. If not, memory may be in another state.
func (c callSite) runsHere() bool {
	_, now := c.instr.(*ssa.Call)
	s := c.Sites.At(c.instr.Pos(), site.Call)
	return now && c.Sites.Swapped(c.instr.Pos()) == nil && (s == nil || !s.Phantom)
}

// value returns a place of the callee, for use before the call unless the place is one after it.
func (c callSite) value(p summary.Place) ir.Expr {
	if p.Root == summary.MaxInt {
		return ir.Expr{Const: c.intRange().Hi}
	}
	at := c.at
	if p.After {
		at = at.Next()
	}
	if !c.runsHere() && p.Path.Derefs() > 0 && !isConstantCapture(c.Memory, c.Callee.Function, p) {
		return c.valueOf(nil, p.Measure, at)
	}
	return c.valueOf(c.follow(c.root(p), p.Path, at), p.Measure, at)
}

// call checks what a callee requires, and assumes what it ensures.
func (l *lowerer) call(instr ssa.CallInstruction) {
	if _, ok := instr.Common().Value.(*ssa.Builtin); ok {
		return
	}
	c := l.callSite(instr)
	l.askEntries(c)
	if s := l.Sites.At(instr.Common().Pos(), site.Call); s != nil {
		for i := range c.Requires {
			c.require(s, &c.Requires[i])
		}
		for i := range c.Cautions {
			c.require(s, &c.Cautions[i])
		}
	}
	if call, ok := instr.(*ssa.Call); ok && l.asksAfter(c.at) && c.runsHere() {
		isModelled := c.Model != nil && c.Model.Returns != nil
		if isModelled {
			c.ensure(c.Returns, c.reason())
		} else {
			c.ensure(c.Returns, inferred)
		}
		if isModelled && c.Model.Partial && l.Package.Summary(c.Callee.Function) != nil {
			c.ensure(l.Package.Summary(c.Callee.Function).Returns, inferred)
		}
		c.relyOnPostconditions()
		if c.Contract != nil {
			c.ensure(c.Contract.Returns, "contract of "+c.Name)
		}
		if c.Model != nil {
			c.ensureByArguments(call)
		}
		if c.Model != nil && c.Model.Counts != nil {
			c.noteSearch(call)
		}
	}
}

func (c callSite) reason() string { return "model of " + c.Name }

// inferred is the reason for a relation that is the callee's summary.
const inferred = ""

// ensure assumes a relation once the call has returned.
//
// Soundness: the relation holds at each return of the callee, whose places are found here by the same paths.
func (c callSite) ensure(r *summary.Relation, reason string) {
	if r == nil {
		return
	}
	values, isInput := make([]ir.Expr, len(r.Places)), func(v ir.Var) bool { return !r.Places[v].After }
	var outputs []ir.Var
	for i, p := range r.Places {
		if values[i] = c.value(p); p.After {
			outputs = values[i].AppendVars(outputs)
		}
	}
	// What the mere return shows about the arguments is of use even if the results are not.
	var survived ir.Conj
	for _, first := range r.Cases[:min(len(r.Cases), 1)] {
		survived = slices.DeleteFunc(slices.Clone(first), func(k ir.Constraint) bool {
			same := func(other ir.Constraint) bool { return other.Relation == k.Relation && other.Equal(k.Expr) }
			return slices.ContainsFunc(k.Terms, func(t ir.Term) bool { return !isInput(t.Var) }) ||
				slices.ContainsFunc(r.Cases, func(c ir.Conj) bool { return !slices.ContainsFunc(c, same) })
		})
	}
	assume := func(cases []ir.Conj, about []ir.Var) {
		if reason != inferred {
			c.rely(c.at.Next(), reason, cases, values, about)
		} else if c.Dispatch != nil {
			c.relyOn(c.at.Next(), DispatchName(c.Dispatch), *r, cases, values, about)
		} else {
			c.relyOn(c.at.Next(), SummaryName(c.Callee.Function), *r, cases, values, about)
		}
	}
	if len(outputs) > 0 {
		assume([]ir.Conj{survived}, nil)
	}
	assume(r.Cases, outputs)
}

// ensureByArguments assumes the parts of a model that depend on a constant argument.
func (c callSite) ensureByArguments(call *ssa.Call) {
	result, first := summary.Place{Root: summary.Result, After: true}, ir.Var(0).Expr()
	if c.Model.BitSize != 0 {
		bits, ok := smallPositive(c.observe(call.Call.Args[c.Model.BitSize], c.at))
		if fits := interval.Signed(int(min(max(bits, 1), 64))); ok {
			if gotype.Unsigned(call.Type().(*types.Tuple).At(0).Type()) {
				fits = interval.Unsigned(int(min(bits, 64)))
			}
			c.ensure(&summary.Relation{Places: []summary.Place{result}, Cases: []ir.Conj{ir.Within(first, fits)}}, c.reason())
		}
	}
	if c.Model.Groups != 0 && !c.Model.Lists {
		size, present := result, result
		size.Measure, present.Measure = length, nonNil
		isPresent := isSet(ir.Var(1).Expr())
		cases := []ir.Conj{append(isPresent.ifTrue, c.groupsCases()...), append(isPresent.ifFalse, ir.LessEq(first, ir.Expr{}))}
		c.ensure(&summary.Relation{Places: []summary.Place{size, present}, Cases: cases}, c.reason())
	}
}

// mayRecover reports whether a call that the function defers can stop a panic.
func (l *lowerer) mayRecover() bool {
	for _, b := range l.source.Blocks {
		for _, instr := range b.Instrs {
			if d, ok := instr.(*ssa.Defer); ok && !l.Callee(d.Common()).NoRecover {
				if _, isBuiltin := d.Call.Value.(*ssa.Builtin); !isBuiltin {
					return true
				}
			}
		}
	}
	// The body of a range-over-func loop defers calls on behalf of the function around it.
	return slices.ContainsFunc(l.source.AnonFuncs, IsLoopBody)
}

// IsLoopBody reports whether fn is the body of a range-over-func loop.
func IsLoopBody(fn *ssa.Function) bool { return fn.Parent() != nil && fn.Synthetic != "" }
