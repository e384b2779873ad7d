package lower

import (
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

func (l *lowerer) callbackQuestion(signature *types.Signature) *Question {
	q := new(Question)
	for i := range signature.Params().Len() {
		t := signature.Params().At(i).Type()
		for _, p := range parts(summary.Place{Root: summary.Argument, Index: i}, t) {
			if p.Path == "" {
				q.Places, q.Ranges = append(q.Places, p), append(q.Ranges, l.slotRange(t, p.Measure))
			}
		}
	}
	return q
}

// askCallback probes the calls of a parameter, unless the function does something else with it too.
func (l *lowerer) askCallback(param int, q *Question) {
	f := l.source.Params[param]
	for _, use := range *f.Referrers() {
		if _, isDebug := use.(*ssa.DebugRef); isDebug {
			continue
		}
		call, ok := use.(*ssa.Call)
		if !ok || isBuiltin(call) || call.Call.IsInvoke() {
			return
		}
		c := l.callSite(call)
		if call.Call.Value == f {
			l.ask(q, c.at, premise{}, func(p summary.Place) ir.Expr { p.Root = summary.Param; return c.value(p) })
		}
		for i, arg := range call.Call.Args {
			if arg != f {
				continue
			}
			use := c.callbackUse(i)
			if use.Callback == nil {
				return
			}
			argument, given := l.callbackArguments(use.name(), use.Callback, c.at, use.source.value)
			l.ask(q, c.at, given, argument)
		}
	}
	l.Callbacks[param] = q
}

// askYield probes the calls that the returned iterator makes, as far as they depend on what cannot change.
func (l *lowerer) askYield(r *ssa.Return) {
	fn, closure := memory.FunctionOf(r.Results[0])
	if fn == nil || fn.Parent() == nil || len(fn.Params) != 1 || l.Summary(fn) == nil || l.Summary(fn).Callback(0) == nil {
		return
	}
	at := l.graph.Before(r)
	argument, given := l.callbackArguments(CallbackName(fn, 0), l.Summary(fn).Callback(0), at, func(p summary.Place) ir.Expr {
		if !isConstantCapture(l.Memory, fn, p) {
			return l.valueOf(nil, p.Measure, at)
		}
		return l.valueOf(l.follow(l.graph.Binding(closure, p.Index, true), p.Path, at), p.Measure, at)
	})
	l.Callbacks[summary.Yield] = l.callbackQuestion(gotype.Core(fn.Params[0].Type()).(*types.Signature))
	l.ask(l.Callbacks[summary.Yield], at, given, argument)
}

// A callbackUse is a call that does nothing with one of its arguments but call it.
type callbackUse struct {
	*summary.Callback
	source callSite // whose places the callback speaks of; for an iterator, the call that made it
}

func (c callSite) callbackUse(i int) callbackUse {
	call, ok := c.instr.(*ssa.Call)
	if !ok || call.Call.IsInvoke() || !c.runsHere() {
		return callbackUse{}
	}
	iterator := call.Call.Value
	if converted, ok := iterator.(*ssa.ChangeType); ok {
		iterator = converted.X
	}
	if maker, ok := iterator.(*ssa.Call); ok {
		c, i = c.callSite(maker), summary.Yield
	}
	return callbackUse{c.Callback(i), c}
}

// A premise limits a probe to the executions in which a callback is called.
type premise struct {
	cases    []ir.Conj // nil for all
	instance func() Instance
}

// name returns that of the fact which describes the calls.
func (u callbackUse) name() string {
	switch {
	case u.Callback == nil:
		return ""
	case u.source.Model != nil:
		return u.source.reason()
	}
	return CallbackName(u.source.Callee.Function, u.Param)
}

// callbackArguments returns variables for the arguments of a callback, and what holds when it is
// called with them. The function value gives the other places of the relation.
func (l *lowerer) callbackArguments(name string, callback *summary.Callback, at memory.Point, value func(summary.Place) ir.Expr) (func(summary.Place) ir.Expr, premise) {
	arguments := map[summary.Place]ir.Expr{}
	argument := func(p summary.Place) ir.Expr {
		p.Root = summary.Argument
		if _, ok := arguments[p]; !ok {
			arguments[p] = l.valueOf(nil, p.Measure, at)
		}
		return arguments[p]
	}
	if callback == nil {
		return argument, premise{}
	}
	values := make([]ir.Expr, len(callback.Places))
	for i, p := range callback.Places {
		if p.Root == summary.Argument {
			values[i] = argument(p)
		} else {
			values[i] = value(p)
		}
	}
	cases, _ := l.instantiate(callback.Cases, values)
	return argument, premise{append(cases, ir.Conj{ir.False()}), relationInstance(name, callback.Relation, values)}
}
