package stub

import (
	"cmp"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A guess is a call that is not run.
type guess struct {
	*run.Machine
	*callee
	world *World
	call  *run.Call
}

// A question is a call of a method that takes nothing but its receiver.
type question struct {
	method   *types.Func
	receiver run.Object
}

type answer struct {
	site  ssa.CallInstruction
	value run.Value
}

// A callee is what never changes about the calls of one function from one place.
type callee struct {
	lower.Callee
	types  []types.Type // of the arguments
	model  *library.Model
	reader int // the argument that it reads from, or -1

	isFinal, returnsInput, readsNumber, fillsArguments, leavesArguments bool
}

type calleeKey struct {
	site ssa.CallInstruction
	fn   *types.Func
	args int
}

func (w *World) guessOf(m *run.Machine, c *run.Call) guess {
	key := calleeKey{c.Site, c.Func, len(c.Args)}
	known := w.callees[key]
	if known == nil {
		if known = w.calleeOf(c); c.Site != nil {
			w.callees[key] = known
		}
	}
	return guess{m, known, w, c}
}

func (w *World) calleeOf(c *run.Call) *callee {
	k := &callee{}
	if c.Site != nil {
		k.Callee = w.host.Callee(c.Site.Common())
	}
	k.model = cmp.Or(k.Model, k.Contract)
	for param := range c.Signature.Params().Variables() {
		k.types = append(k.types, param.Type())
	}
	if len(c.Args) > len(k.types) && c.Func != nil && c.Func.Signature().Recv() != nil {
		k.types = slices.Insert(k.types, 0, c.Func.Signature().Recv().Type())
	}
	for len(k.types) < len(c.Args) {
		k.types = slices.Insert(k.types, 0, types.Type(types.Typ[types.Invalid]))
	}
	k.isFinal = k.NeverReturns() || k.Model != nil && k.Model.Stops
	k.reader = slices.IndexFunc(k.types, library.IsReader)
	if fn := c.Func; fn != nil {
		k.isFinal = k.isFinal || c.Signature.Results().Len() == 0 && library.SoundsFinal(fn.Name())
		k.returnsInput, k.readsNumber, k.fillsArguments = library.ReturnsInput(fn), library.ReadsNumber(fn), library.FillsArguments(fn)
		k.leavesArguments = library.LeavesArguments(fn)
	}
	return k
}

// Enter implements [run.World]. A function of the package is run, and shows for itself what its inferred preconditions are.
func (w *World) Enter(m *run.Machine, c *run.Call) {
	g := w.guessOf(m, c)
	isOwn := g.Function != nil && len(g.Function.Blocks) > 0
	for _, r := range g.Requires {
		if isOwn && !r.Declared {
			continue
		}
		cases := Border{Machine: m, Args: c.Args, Types: g.types}.Cases(r.Formula)
		met := slices.IndexFunc(cases, func(all []run.Constraint) bool {
			return !slices.ContainsFunc(all, func(k run.Constraint) bool { return !k.Holds() })
		})
		if len(cases) > 0 {
			m.Expect(r.Text, cases[max(met, 0)])
		}
	}
}

// Guess implements [run.World].
func (w *World) Guess(m *run.Machine, c *run.Call) run.Value {
	w.begin(m)
	g := w.guessOf(m, c)
	if g.neverReturns() {
		m.Abandon()
	} else if c.IsDeferred && g.Function != nil && g.Model == nil && !g.NoRecover {
		m.Recover()
	}
	// Asking an object the same thing in another place gives the same answer.
	isQuestion := c.Func != nil && len(c.Args) == 1 && c.Signature.Params().Len() == 0 && c.Signature.Results().Len() == 1
	if !isQuestion || g.readsNumber {
		return g.outcome()
	}
	asked := question{c.Func, c.Args[0].Ref}
	if old, ok := w.answers[asked]; ok && old.site != c.Site && asked.receiver != nil {
		return old.value
	}
	w.answers[asked] = answer{c.Site, g.outcome()}
	return w.answers[asked].value
}

func (g guess) neverReturns() bool {
	isOfVariable := g.call.Func == nil && g.call.Owner != nil && g.call.Signature.Results().Len() == 0
	return g.isFinal || isOfVariable && library.SoundsFinal(g.call.Owner.Name())
}

// isCallback reports whether the callee is a function that the caller has passed in, and which may do as it likes.
func (g guess) isCallback() bool {
	return g.call.Func == nil && g.call.Owner != nil && g.call.Owner.Origin == run.Argument
}

func (g guess) canFail() bool {
	return g.call.Signature.Results().Len() > 1 && run.CanFail(g.call.Signature)
}

func (g guess) outcome() run.Value {
	count := g.call.Signature.Results().Len()
	isUsed := count > 0 && (g.call.Site == nil || hasUses(g.call.Site.Value()))
	var outcome *run.Node
	node := func() *run.Node {
		if outcome == nil {
			outcome = g.outcomeNode()
			g.Give(outcome, g.given())
			g.world.fixed[outcome] = g.reader >= 0 && g.isFixed(g.reader)
		}
		return outcome
	}
	origins := make([]run.Origin, count)
	for i := range origins {
		origins[i] = g.originOf(i, g.call.Signature.Results().At(i).Type())
	}
	received := g.receive(node)
	if received == nil {
		g.affect(node)
	}
	if !isUsed {
		return run.Tuple(make([]run.Value, max(count, 1))...)
	}
	results, nodes := make([]run.Value, count), make([]*run.Node, count)
	for i := range results {
		if i == 0 && received != nil {
			results[0] = *received
			continue
		}
		t := g.call.Signature.Results().At(i).Type()
		nodes[i] = g.Child(node(), run.Step{Kind: run.ToElement, Index: i}, t, origins[i])
		results[i] = g.Supply(nodes[i])
	}
	border := Border{Machine: g.Machine, Args: g.call.Args, Results: results, Types: g.types}
	meet := func(r *summary.Relation) {
		if r != nil {
			g.conform(nodes, results, func() [][]run.Constraint { return border.casesOf(r) })
		}
	}
	if meet(g.Returns); g.Contract != nil {
		meet(g.Contract.Returns)
	}
	g.evenRows(nodes, results)
	first := g.call.Signature.Results().At(0).Type()
	if g.model != nil && g.model.Returns == nil && gotype.Integer(first.Underlying()) && origins[0] == run.Documented {
		// A span of time can be negative or zero, but not so that anyone need expect it.
		g.conform(nodes, results, func() [][]run.Constraint { return [][]run.Constraint{{run.Below(run.Value{}, results[0])}} })
	}
	return run.Tuple(results...)
}

// receive carries out a call that reads a packet into a buffer, and returns its size. It returns nil for any other call.
func (g guess) receive(outcome func() *run.Node) *run.Value {
	params, results := g.call.Signature.Params(), g.call.Signature.Results()
	origin := run.Data
	if !g.returnsInput || !gotype.Integer(results.At(0).Type().Underlying()) {
		return nil
	}
	for i := range params.Len() {
		if t := params.At(i).Type(); run.IsText(t) && gotype.Slice(t.Underlying()) {
			if g.isFixed(0) {
				origin = run.Guess
			}
			packet := g.Supply(g.Child(outcome(), run.Step{Kind: run.ToContent}, t, origin))
			return new(g.CopyInto(g.call.Args[len(g.call.Args)-params.Len()+i], packet))
		}
	}
	return nil
}

func hasUses(call *ssa.Call) bool {
	return call != nil && slices.ContainsFunc(*call.Referrers(), func(use ssa.Instruction) bool {
		_, isDebug := use.(*ssa.DebugRef)
		return !isDebug
	})
}

func (g guess) outcomeNode() *run.Node {
	if g.isCallback() && !g.canFail() {
		// It gives the same each time, so that an example can spell it.
		return g.Child(g.call.Owner, run.Step{Kind: run.ToOutcome}, nil, run.Argument)
	}
	return g.OutcomeOf(g.call.Owner, run.Guess, !g.canFail())
}

// given returns what the arguments depend on, and what they point to directly.
func (g guess) given() (forms []*run.Form) {
	if isOfWorld := g.model != nil && g.model.Effect != library.Pure && slices.Contains(g.model.Origins, library.Documented); isOfWorld || g.isCallback() {
		return nil
	}
	for _, arg := range g.call.Args {
		forms = append(forms, g.Within(arg)...)
	}
	return forms
}

// originOf says who chooses a result.
func (g guess) originOf(i int, t types.Type) run.Origin {
	isOfCaller := g.call.Owner != nil && g.call.Owner.Origin == run.Argument
	switch {
	case g.isCallback() && !g.canFail():
		return run.Argument
	case run.IsError(t), g.hasFixedRows():
		return run.Guess
	case g.model != nil && (g.model.Groups > 0 || g.model.Effect == library.Pure && g.isOnOwnText()):
		return run.Guess
	case g.model != nil && i < len(g.model.Origins) && g.model.Origins[i] == library.Documented:
		return run.Documented
	case g.model != nil && i < len(g.model.Origins) && g.model.Origins[i] == library.Input:
		return run.Data
	case g.model != nil:
		return run.Guess
	case isOfCaller && run.IsError(g.call.Owner.Type):
		return run.Argument // the caller has worded it
	case isOfCaller && g.canFail() && run.IsText(t):
		return run.Data
	case g.returnsInput && g.call.Func.Signature().Recv() != nil && g.isFixed(0):
		return run.Guess
	case g.returnsInput && !gotype.Integer(t.Underlying()), g.readsNumber && i == 0:
		return run.Data
	}
	return run.Guess
}

// isOnOwnText reports whether the call works on a text or list that the program has, and does not get from outside.
func (g guess) isOnOwnText() bool {
	i := slices.IndexFunc(g.types, func(t types.Type) bool { return gotype.Sequence(t.Underlying()) })
	if i < 0 {
		return false
	}
	var isGiven bool
	for a := range run.Atoms(g.Behind(g.call.Args[i])...) {
		if a.Node != nil && a.Node.Origin.IsMadeUp() {
			return true
		}
		isGiven = isGiven || a.Node != nil
	}
	return !isGiven
}
