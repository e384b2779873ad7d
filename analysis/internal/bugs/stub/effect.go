package stub

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// affect makes up what a call that is not run writes: what its arguments point to directly, and the
// variables of the closures that such code has been given. It asks for its outcome only if it needs that.
func (g guess) affect(outcome func() *run.Node) {
	isHarmless := g.model != nil && (g.model.Effect == library.Pure || g.model.Effect == library.Permutes)
	switch {
	case g.isCallback() || isHarmless:
	case g.leavesArguments:
		for _, arg := range g.call.Args {
			g.writeTo(arg, outcome)
		}
		return
	default:
		for i, arg := range g.call.Args {
			origin := run.Guess
			if g.fills(i) {
				origin = run.Data
			}
			g.overwrite(arg, g.types[i], origin, func(t types.Type, k int) *run.Node {
				return g.Child(outcome(), run.Step{Kind: run.ToPointee, Index: i<<8 + k, Type: t}, t, origin)
			})
		}
	}
	for _, arg := range g.call.Args {
		if closure, ok := arg.Ref.(*run.Closure); ok && closure.Function() != nil && !slices.Contains(g.world.kept, closure) {
			g.world.kept = append(g.world.kept, closure)
			g.callBack(arg, closure, outcome)
		}
	}
	for i, closure := range g.world.kept {
		g.forgetVariables(closure, i, outcome)
	}
}

// fills reports whether the call puts input data into an argument.
func (g guess) fills(i int) bool {
	if g.model != nil {
		return slices.Contains(g.model.Fills, i) && (i == 0 || !g.isFixed(0)) && !g.scansDigits(i)
	}
	t := g.types[i]
	if list, isVariadic := t.(*types.Slice); isVariadic {
		t = list.Elem()
	}
	methods, isInterface := t.Underlying().(*types.Interface)
	return g.fillsArguments && isInterface && methods.Empty() && !g.isFixed(0)
}

// isFixed reports whether an argument is a text that comes with the program or that it keeps, or reads from one. What that decodes to is not open to choice.
func (g guess) isFixed(i int) bool {
	arg := g.call.Args[i]
	if boxed, ok := arg.Ref.(*run.Boxed); ok && boxed.Type != nil {
		arg = boxed.Value
	}
	if a := arg.Form.Sole(); a != nil && a.Kind == run.Presence && a.Node.Parent != nil && g.world.fixed[a.Node.Parent] {
		return true
	}
	if s := (&call{Machine: g.Machine, world: g.world}).streamIn(g.call.Args[i]); s != nil && s.node == nil {
		arg = s.content
	} else if !run.IsText(g.types[i]) {
		return false
	}
	for a := range run.Atoms(g.Behind(arg)...) {
		if n := a.Node; n != nil && n.Origin != run.Private && (n.Origin != run.Guess || n.Top().Step.Kind != run.ToSetting) {
			return false
		}
	}
	return true
}

// scansDigits reports whether the argument before one is a format with a width, so that not just any number can be read.
func (g guess) scansDigits(i int) bool {
	return i > 0 && g.call.Signature.Variadic() && gotype.String(g.types[i-1].Underlying()) && library.LimitsWidth(g.String(g.call.Args[i-1]))
}

// writeTo adds made-up text to a buffer that a function of printing is given.
func (g guess) writeTo(writer run.Value, outcome func() *run.Node) {
	boxed, ok := writer.Ref.(*run.Boxed)
	if pointee := pointeeOf(boxedType(boxed)); ok && pointee != nil && library.IsBuffer(pointee) {
		c := &call{Machine: g.Machine, world: g.world}
		c.put(c.buffer(boxed.Value), g.Supply(g.Child(outcome(), run.Step{Kind: run.ToContent}, types.Typ[types.String], run.Guess)))
	}
}

func boxedType(boxed *run.Boxed) types.Type {
	if boxed == nil {
		return nil
	}
	return boxed.Type
}

// overwrite makes up what an argument refers to. The nodes for that are numbered.
func (g guess) overwrite(arg run.Value, t types.Type, origin run.Origin, node func(types.Type, int) *run.Node) {
	switch object := arg.Ref.(type) {
	case *run.Boxed:
		if object.Type != nil {
			g.overwrite(object.Value, object.Type, origin, node)
		}
		return
	case *run.Value:
		if pointee := gotype.Pointee(t); pointee != nil && !g.isOpaque(pointee) {
			g.replace(object, pointee, origin, node(pointee, 0))
		}
		return
	}
	list, isSlice := t.Underlying().(*types.Slice)
	switch {
	case !isSlice:
	case run.IsText(t) && (origin == run.Data || run.IsBlank(arg)):
		g.Fill(arg, node(t, 0))
	case types.IsInterface(list.Elem()) && g.call.Signature.Variadic():
		for k, element := range g.Elements(arg) {
			g.overwrite(element, list.Elem(), origin, func(t types.Type, _ int) *run.Node { return node(t, k) })
		}
	}
}

// isOpaque reports whether t is a struct of another package with no field that the package could look at.
func (g guess) isOpaque(t types.Type) bool {
	fields := gotype.StructOf(t)
	if fields == nil || library.IsBuffer(t) {
		return false
	}
	return !slices.ContainsFunc(slices.Collect(fields.Fields()), func(f *types.Var) bool { return f.Exported() || f.Pkg() == g.Package() })
}

// replace makes up the content of a variable. A decoder sets only exported fields, unless the type has a method for that.
func (g guess) replace(cell *run.Value, t types.Type, origin run.Origin, n *run.Node) {
	fields := gotype.StructOf(t)
	if fields == nil || library.IsBuffer(t) || !run.IsStruct(g.Read(cell)) {
		g.Store(cell, run.Pending(n))
		return
	}
	named, isNamed := types.Unalias(t).(*types.Named)
	hasMethods := isNamed && named.NumMethods() > 0
	g.Charge(fields.NumFields())
	for i, field := range g.FieldNodes(n) {
		isReachable := fields.Field(i).Exported() || fields.Field(i).Embedded()
		if isReachable || origin != run.Data && hasMethods && fields.Field(i).Pkg() == g.Package() {
			g.Store(g.FieldOf(cell, i, fields.NumFields()), run.Pending(field))
		}
	}
}

// callBack calls a closure that the callee has been given, if the input says so.
func (g guess) callBack(fn run.Value, closure *run.Closure, outcome func() *run.Node) {
	node := g.Child(outcome(), run.Step{Kind: run.ToCall, Index: len(g.world.kept)}, nil, run.Guess)
	if g.Callbacks != nil || g.Choose(node, 2) == 0 {
		return
	}
	var args []run.Value
	for i, param := range closure.Function().Params {
		args = append(args, g.Supply(g.Child(node, run.Step{Kind: run.ToParameter, Index: i, Type: param.Type()}, param.Type(), run.Guess)))
	}
	g.Call(fn, args...)
}

// forgetVariables makes up the variables that a closure sets.
func (g guess) forgetVariables(closure *run.Closure, number int, outcome func() *run.Node) {
	for i, variable := range closure.Function().FreeVars {
		cell, isVariable := closure.Bindings[i].Ref.(*run.Value)
		isSet := slices.ContainsFunc(*variable.Referrers(), func(use ssa.Instruction) bool {
			store, ok := use.(*ssa.Store)
			return ok && store.Addr == variable
		})
		if t := gotype.Pointee(variable.Type()); isVariable && isSet {
			g.Store(cell, run.Pending(g.Child(outcome(), run.Step{Kind: run.ToKey, Index: number<<8 + i, Type: t}, t, run.Guess)))
		}
	}
}
