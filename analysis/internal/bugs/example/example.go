// Package example writes the calls of a run as Go. Only types and names come from the analysed code; text is quoted.
package example

import (
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/client"
	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/bugs/stub"
	"github.com/polyan/polyan/analysis/internal/library"
)

// An Example is the calls that break a check.
type Example struct {
	Calls string // for people, on one line

	// Given says what the calls need besides: what the world outside has to give them.
	Given []string

	// These are set if the calls alone break the check. Outside needs a program outside the package to be able to make them.
	Inside, Outside *Code
}

// Code is statements, and the paths of the packages that they name.
type Code struct {
	Statements string
	Imports    []string
}

// A Run is the last one that a caller has made.
type Run struct {
	Program *run.Program
	Caller  *client.Caller
	Trace   *run.Trace

	// Goal lists the parts of the input that the broken check rests on, and Path those that the way there does.
	Goal, Path []*run.Node

	// IsCapacityExact says that the check would pass if slices of the input had spare capacity.
	IsCapacityExact bool
}

// Of returns the example of a run, or nil if it has started with a function that cannot be named.
func Of(r Run) *Example {
	fn := r.Caller.Function
	if fn.Parent() != nil || fn.Object() == nil || fn.Name() == "_" || strings.HasPrefix(fn.Name(), "init#") {
		return nil
	}
	inside, outside := newWriter(r, false), newWriter(r, true)
	e := &Example{Calls: strings.Join(inside.statements, "; "), Given: inside.given()}
	if inside.isPartial || !r.isSelfContained() {
		return e
	}
	if e.Inside = inside.code(); !outside.isPartial && !inside.usesPrivate && client.IsExported(fn) && fn.Pkg.Pkg.Name() != "main" {
		e.Outside = outside.code()
	}
	return e
}

// isSelfContained reports whether the run has gone by nothing but what its calls can spell out.
func (r Run) isSelfContained() bool {
	return !r.Trace.Spawned && !slices.ContainsFunc(slices.Concat(r.Goal, r.Path), func(n *run.Node) bool {
		outcome := n.Within(run.ToOutcome)
		isOfProcess := n.Top().Step.Kind == run.ToSetting && isSettable(n.Top())
		return n.Origin.IsMadeUp() || outcome != nil && outcome.Origin != run.Argument || !n.IsPartOf(r.Caller.Tree) && !isOfProcess
	})
}

func isSettable(setting *run.Node) bool {
	return setting.Step.Name == library.CommandLine || strings.HasPrefix(setting.Step.Name, stub.Variable)
}

// A writer spells one run, for use inside or outside its package.
type writer struct {
	Run
	pkg        *types.Package
	isOutside  bool
	supplied   map[*run.Node]bool
	statements []string
	imports    []string
	names      []string // of the variables so far

	isPartial   bool // something could not be written
	usesPrivate bool
}

func newWriter(r Run, isOutside bool) *writer {
	fn := r.Caller.Function
	w := &writer{Run: r, pkg: fn.Pkg.Pkg, isOutside: isOutside, supplied: map[*run.Node]bool{}}
	for _, n := range r.Trace.Supplied {
		for ; n != nil && !w.supplied[n]; n = n.Parent {
			w.supplied[n] = true
		}
	}
	w.settings()
	call := w.call(fn, r.Caller.Arguments())
	w.statements = append(w.statements, call)
	return w
}

func (w *writer) code() *Code {
	slices.Sort(w.imports)
	return &Code{strings.Join(w.statements, "\n"), slices.Compact(w.imports)}
}

// settings writes the statements that set the command line and the environment.
func (w *writer) settings() {
	for _, n := range w.tops() {
		name, isVariable := strings.CutPrefix(n.Step.Name, stub.Variable)
		switch {
		case n.Step.Kind != run.ToSetting || !isSettable(n):
			continue
		case isVariable:
			w.statements = append(w.statements, "os.Setenv("+quote(name)+", "+w.value(n, true)+")")
		default:
			w.statements = append(w.statements, "os.Args = "+w.value(n, true))
		}
		w.imports = append(w.imports, "os")
	}
}

// tops returns the parameters, outcomes and settings that matter.
func (w *writer) tops() (tops []*run.Node) {
	for _, n := range slices.Concat(w.Goal, w.Path) {
		if !slices.Contains(tops, n.Top()) && (slices.Contains(w.Goal, n) || w.Trace.Input.Of(n) != run.Setting{}) {
			tops = append(tops, n.Top())
		}
	}
	return tops
}

// maxGiven is how many things an example says that the world outside has to give.
const maxGiven = 2

func (w *writer) given() (facts []string) {
	for _, n := range w.Goal {
		top, outcome := n.Top(), n.Within(run.ToOutcome)
		for outcome != nil && n.Parent != outcome && n.Step.Kind != run.ToContent {
			n = n.Parent
		}
		var fact string
		switch {
		case top.Step.Kind == run.ToSetting && !isSettable(top):
			fact = top.Step.Name[strings.LastIndex(top.Step.Name, "/")+1:] + " is " + w.shown(top)
		case outcome != nil && outcome.Origin != run.Argument:
			fact = sourceOf(outcome.Step.At) + " gives " + w.shown(n)
		}
		if fact != "" && !slices.Contains(facts, fact) && len(facts) < maxGiven {
			facts = append(facts, fact)
		}
	}
	return facts
}

// shown is value for a text that is not meant to be compiled.
func (w *writer) shown(n *run.Node) string {
	scratch := *w
	scratch.statements, scratch.imports = nil, nil
	return scratch.value(n, true)
}

// sourceOf names the call or receive that has an outcome.
func sourceOf(at ssa.Instruction) string {
	call, ok := at.(ssa.CallInstruction)
	switch {
	case !ok:
		return "a channel"
	case call.Common().IsInvoke():
		return call.Common().Method.Name()
	case call.Common().StaticCallee() == nil:
		return "a function"
	}
	callee := call.Common().StaticCallee()
	if callee.Signature.Recv() != nil || callee.Object() == nil || callee.Object().Pkg() == nil {
		return callee.Name()
	}
	return callee.Object().Pkg().Name() + "." + callee.Name()
}
