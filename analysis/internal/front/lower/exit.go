package lower

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// A Question is a list of places, and probes that between them cover all values of those places.
type Question struct {
	Places []summary.Place
	Ranges []interval.Interval
	Probes []*ir.Probe
}

// ProbeIDs returns those of the probes of q.
func (q *Question) ProbeIDs() []int {
	ids := make([]int, len(q.Probes))
	for i, probe := range q.Probes {
		ids[i] = probe.ID
	}
	return ids
}

// Limits on the places of a summary.
const (
	maxOutputs   = 10
	maxInputs    = 6
	maxPartDepth = 3
)

// parts lists the places of a value of type t that are worth describing.
func parts(p summary.Place, t types.Type) (places []summary.Place) {
	with := func(m summary.Measure) summary.Place { p.Measure = m; return p }
	switch s := gotype.StructOf(t); {
	case gotype.All(t, gotype.Integer), gotype.All(t, gotype.Boolean) && p.Path == "":
		return []summary.Place{with(number)}
	case gotype.All(t, gotype.Sequence):
		return []summary.Place{with(length)}
	case s != nil && len(p.Path) < maxPartDepth:
		for i := range min(s.NumFields(), summary.Deref) {
			field := p
			field.Path = p.Path.Then(i)
			places = append(places, parts(field, s.Field(i).Type())...)
		}
	case p.Path == "" && p.Root == summary.Result && types.IsInterface(t) && !gotype.IsParam(t), types.Identical(t, types.Universe.Lookup("error").Type()):
		return []summary.Place{with(nonNil)}
	case p.Path == "" && p.Root == summary.Result && gotype.Pointee(t) != nil:
		pointee := p
		pointee.Path = p.Path.Then(summary.Deref)
		return append([]summary.Place{with(nonNil)}, parts(pointee, gotype.Pointee(t))...)
	}
	return places
}

func (l *lowerer) returns() (list []*ssa.Return) {
	for _, b := range l.source.Blocks {
		if r, ok := b.Instrs[len(b.Instrs)-1].(*ssa.Return); ok && len(l.block(b).Preds) > 0 {
			list = append(list, r)
		}
	}
	return list
}

func (l *lowerer) atReturn(r *ssa.Return, p summary.Place) *memory.Node {
	if p.Root != summary.Result {
		return l.own(p, l.graph.Before(r))
	}
	return l.follow(l.graph.Of(r.Results[p.Index]), p.Path, l.graph.Before(r))
}

// outputs lists the results of the function, and the places that it changes.
func (l *lowerer) outputs(returns []*ssa.Return) (places []summary.Place) {
	var fields []summary.Place
	for i := range l.source.Signature.Results().Len() {
		for _, p := range parts(summary.Place{Root: summary.Result, Index: i, After: true}, l.source.Signature.Results().At(i).Type()) {
			if p.Path == "" {
				places = append(places, p)
			} else if slices.ContainsFunc(returns, func(r *ssa.Return) bool { return l.isDescribed(l.atReturn(r, p), p.Measure) }) {
				fields = append(fields, p)
			}
		}
	}
	for _, p := range places {
		if p.Measure == length && slices.ContainsFunc(returns, func(r *ssa.Return) bool { return tellsMore(r.Results[p.Index]) }) {
			p.Measure = nonNil
			places = append(places, p)
		}
	}
	changed := func(p summary.Place) {
		if p.After = true; !slices.Contains(places, p) && p.Path.Derefs() > 0 {
			places = append(places, p)
		}
	}
	for _, b := range l.source.Blocks {
		for _, instr := range b.Instrs {
			switch instr := instr.(type) {
			case *ssa.Store:
				if p, ok := l.placeAt(l.graph.Of(instr.Addr)); ok {
					for _, part := range parts(p, instr.Val.Type()) {
						changed(part)
					}
				}
			case *ssa.Call:
				l.changedByCall(l.callSite(instr), changed)
			}
		}
	}
	places = append(places, fields...)
	return places[:min(len(places), maxOutputs)]
}

// tellsMore reports whether v is a nil slice, by which a function may say that it failed.
func tellsMore(v ssa.Value) bool {
	c, ok := v.(*ssa.Const)
	return ok && c.Value == nil && gotype.All(v.Type(), gotype.Slice)
}

func (l *lowerer) changedByCall(c callSite, changed func(summary.Place)) {
	if c.Returns == nil {
		return
	}
	for _, p := range c.Returns.Places {
		if !p.After || p.Root == summary.Result || l.follow(c.root(p), p.Path, c.at) == nil {
			continue
		}
		if own, ok := l.placeAt(l.addressOf(c.root(p), p.Path, c.at)); ok {
			own.Measure = p.Measure
			changed(own)
		}
	}
}

// isDescribed reports whether anything may be known about a measure of n.
func (l *lowerer) isDescribed(n *memory.Node, m summary.Measure) bool {
	if n == nil || n.Kind == memory.Zero {
		return n != nil && m == length
	}
	_, measured := l.values[slot{n, m}]
	_, isInput := l.placeOf(n)
	return measured || isInput || n.Kind != memory.Content && n.Kind != memory.Field
}

// ask adds a probe to a question. The inputs are added once it is known which of them matter.
func (l *lowerer) ask(q *Question, at memory.Point, given premise, value func(summary.Place) ir.Expr) {
	values := make([]ir.Expr, len(q.Places))
	for i, p := range q.Places {
		values[i] = value(p)
	}
	q.Probes = append(q.Probes, l.probe(at, values, given))
}

// askExits probes the returns of the function, and the calls of its callbacks.
func (l *lowerer) askExits() {
	returns := l.returns()
	l.Exits = &Question{Places: l.outputs(returns)}
	for _, p := range l.Exits.Places {
		l.Exits.Ranges = append(l.Exits.Ranges, l.PlaceRange(l.source, p))
	}
	for _, r := range returns {
		at := l.graph.Before(r)
		l.ask(l.Exits, at, premise{}, func(p summary.Place) ir.Expr { return l.valueOf(l.atReturn(r, p), p.Measure, at) })
	}
	l.Callbacks = map[int]*Question{}
	for i, param := range l.source.Params {
		if signature, ok := gotype.Core(param.Type()).(*types.Signature); ok {
			l.askCallback(i, l.callbackQuestion(signature))
		}
	}
	if len(returns) == 1 && len(returns[0].Results) == 1 {
		l.askYield(returns[0])
	}
}

// addInputs extends a question by the inputs that its places depend on, through data or else through control.
func (l *lowerer) addInputs(q *Question) {
	var near, tested []ir.Var
	for _, probe := range q.Probes {
		near = ir.AppendUses(near, probe)
	}
	inputs := l.Inputs(near, maxInputs)
	for _, b := range l.IR.Blocks {
		for _, e := range b.Succs {
			tested = e.Guard.AppendVars(tested)
		}
		for _, s := range b.Stmts {
			if _, isCheck := s.(*ir.Check); isCheck {
				tested = ir.AppendUses(tested, s)
			}
		}
	}
	for _, in := range l.Inputs(tested, maxInputs) {
		if len(inputs) < maxInputs && !slices.Contains(inputs, in) && in.Measure != nonNil {
			inputs = append(inputs, in)
		}
	}
	for _, in := range inputs {
		q.Places, q.Ranges = append(q.Places, in.Place), append(q.Ranges, l.IR.Vars[in.Var].Range)
		for _, probe := range q.Probes {
			probe.Values = append(probe.Values, in.Var.Expr())
		}
	}
}
