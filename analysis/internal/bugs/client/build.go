package client

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// A Caller calls one function with arguments from the input.
type Caller struct {
	Function *ssa.Function
	IsPublic bool
	Tree     *run.Node

	// Recipes says how the last run has built each value that it has not simply been given.
	Recipes map[*run.Node]*Recipe
	// Matters, if set, tells the fields whose writers are the most promising methods to call.
	Matters func(*types.Var) bool

	catalogue *Catalogue
	machine   *run.Machine
	makers    map[*types.TypeName][]*ssa.Function
	steps     map[*types.TypeName][]Step
}

// A Recipe is the calls that make a value.
type Recipe struct {
	Maker Step // without a function for a literal with only exported fields
	Steps []Step
}

// A Step is a call, or an assignment to an exported field.
type Step struct {
	Function *ssa.Function
	Field    *types.Var
	Args     []*run.Node // for a method, without the receiver unless it makes the value
}

// NewCaller returns a caller of fn. A public one keeps to what a program outside can do, as far as that goes.
func NewCaller(m *run.Machine, fn *ssa.Function, catalogue *Catalogue, isPublic bool) *Caller {
	return &Caller{
		Function: fn, IsPublic: isPublic, Tree: m.NewTree(run.Argument), Recipes: map[*run.Node]*Recipe{},
		catalogue: catalogue, machine: m, makers: map[*types.TypeName][]*ssa.Function{}, steps: map[*types.TypeName][]Step{},
	}
}

// Arguments returns the nodes of the function's parameters.
func (c *Caller) Arguments() []*run.Node { return c.parameters(c.Tree, c.Function.Params) }

func (c *Caller) parameters(call *run.Node, params []*ssa.Parameter) []*run.Node {
	nodes := make([]*run.Node, len(params))
	for i, p := range params {
		origin := run.Argument
		if name := c.catalogue.nameOf(p.Type()); !c.IsPublic && c.catalogue.isBuilt(name) && !isStructOrCode(name.Type()) {
			origin = run.Private // it has whatever form the package gives it
		}
		nodes[i] = c.machine.Child(call, run.Step{Kind: run.ToParameter, Index: i, Name: p.Name()}, p.Type(), origin)
	}
	return nodes
}

func isStructOrCode(t types.Type) bool {
	switch t.Underlying().(type) {
	case *types.Struct, *types.Signature, *types.Interface:
		return true
	}
	return false
}

func (c *Caller) supply(nodes []*run.Node) []run.Value {
	values := make([]run.Value, len(nodes))
	for i, n := range nodes {
		values[i] = c.machine.Supply(n)
	}
	return values
}

// Call makes the call, within a run. A function sees to it first that the arguments are such as the callers give.
func (c *Caller) Call(vet func(args []run.Value)) {
	clear(c.Recipes)
	args := c.supply(c.Arguments())
	var bindings []run.Value
	for i, v := range c.Function.FreeVars {
		step := run.Step{Kind: run.ToParameter, Index: len(args) + i, Name: v.Name()}
		bindings = append(bindings, run.PointerTo(run.Pending(c.machine.Child(c.Tree, step, gotype.Pointee(v.Type()), run.Private))))
	}
	vet(args)
	c.machine.Start(c.Function, args, bindings)
}

// HasPrepared reports whether the last run has called a method of an argument, after making it.
func (c *Caller) HasPrepared() bool {
	for _, recipe := range c.Recipes {
		if len(recipe.Steps) > 0 {
			return true
		}
	}
	return false
}

// IsBare reports whether the last run has called a method of what a constructor without arguments has just made.
func (c *Caller) IsBare() bool {
	if c.Function.Signature.Recv() == nil {
		return false
	}
	recipe := c.Recipes[c.Arguments()[0]]
	return recipe != nil && recipe.Maker.Function != nil && len(recipe.Maker.Args) == 0 && len(recipe.Steps) == 0
}

// Limits on building.
const (
	maxNesting   = 3 // of constructors
	maxSteps     = 3
	maxStepKinds = 14
)

// Build returns the value of a node whose type has to be built.
func (c *Caller) Build(n *run.Node) (value run.Value, ok bool) {
	if !c.IsPublic || n.Origin != run.Argument {
		return value, false
	}
	name := c.catalogue.Built(n.Type)
	if name == nil || nesting(n) >= maxNesting {
		return value, false
	}
	c.machine.Aside(func() {
		recipe := &Recipe{}
		c.Recipes[n] = recipe
		value = c.make(n, name, recipe)
		if n.Parent == c.Tree && gotype.StructOf(name.Type()) != nil {
			value = c.prepare(n, name, value, recipe)
		}
	})
	return value, true
}

// nesting counts the values around n that are being built.
func nesting(n *run.Node) (depth int) {
	for outer := n.Parent; outer != nil; outer = outer.Parent {
		if outer.Step.Kind == run.ToCall || types.Identical(outer.Type, n.Type) {
			depth++
		}
	}
	return depth
}

// mayBeLiteral reports whether users are likely to start from a literal: for want of a constructor, or to decode into it.
func (c *Caller) mayBeLiteral(n *run.Node, name *types.TypeName) bool {
	hasConstructor := slices.ContainsFunc(c.catalogue.makers[name], func(fn *ssa.Function) bool { return fn.Signature.Recv() == nil })
	isDecodedInto := n.Parent == c.Tree && n.Step.Index == 0 && library.DecodesInto(c.Function.Name())
	isPlain := len(c.catalogue.makers[name]) == 0 || !hasConstructor && hasExportedField(name.Type())
	return name.Exported() && gotype.StructOf(name.Type()) != nil && (isPlain || isDecodedInto)
}

func hasExportedField(t types.Type) bool {
	fields := gotype.StructOf(t)
	return fields != nil && slices.ContainsFunc(slices.Collect(fields.Fields()), (*types.Var).Exported)
}

func (c *Caller) choose(n *run.Node, which, count int) int {
	if count == 1 {
		return 0
	}
	return c.machine.Choose(c.machine.Child(n, run.Step{Kind: run.ToChoice, Index: which}, types.Typ[types.Int], run.Argument), count)
}

// makersOf lists those of a type. Options that change what matters come first.
func (c *Caller) makersOf(name *types.TypeName) []*ssa.Function {
	if c.makers[name] == nil {
		c.makers[name] = slices.Clone(c.catalogue.makers[name])
		if isOption(name) {
			c.sortByPromise(c.makers[name])
		}
	}
	return c.makers[name]
}

func (c *Caller) make(n *run.Node, name *types.TypeName, recipe *Recipe) run.Value {
	m, makers := c.machine, c.makersOf(name)
	if c.mayBeLiteral(n, name) {
		makers = append([]*ssa.Function{nil}, makers...)
	}
	choice := c.choose(n, 0, len(makers))
	maker := makers[choice]
	if maker == nil {
		return c.literal(n, name)
	}
	call := m.Child(n, run.Step{Kind: run.ToCall, Index: slices.Index(c.catalogue.makers[name], maker)}, nil, run.Argument)
	recipe.Maker = Step{Function: maker, Args: c.parameters(call, maker.Params)}
	results := m.Start(maker, c.supply(recipe.Maker.Args), nil).Results()
	declared := maker.Signature.Results()
	if len(results) > 1 && run.CanFail(maker.Signature) {
		m.Accept(run.Not(run.IsPresent(results[len(results)-1])))
	}
	return c.adapted(results[0], declared.At(0).Type(), n.Type)
}

// adapted returns what a constructor has made as the type that is wanted, which may differ by a pointer or an interface.
func (c *Caller) adapted(v run.Value, from, to types.Type) run.Value {
	m := c.machine
	if types.IsInterface(from) && !types.IsInterface(to) {
		boxed, _ := v.Ref.(*run.Boxed)
		if boxed == nil || boxed.Type == nil || c.catalogue.nameOf(boxed.Type) != c.catalogue.nameOf(to) {
			m.Abandon()
		}
		v, from = boxed.Value, boxed.Type
	}
	isPointer, wantsPointer := gotype.Pointee(from) != nil, gotype.Pointee(to) != nil
	switch {
	case isPointer && v.Ref == nil:
		m.Abandon()
	case isPointer && !wantsPointer:
		return m.Load(m.Cell(v))
	case !isPointer && wantsPointer:
		return run.PointerTo(v)
	}
	return v
}

// literal returns a struct whose exported fields are given by the input, and whose others are zero.
func (c *Caller) literal(n *run.Node, name *types.TypeName) run.Value {
	m, whole := c.machine, n
	if pointee := gotype.Pointee(n.Type); pointee != nil {
		whole = m.Child(n, run.Step{Kind: run.ToPointee}, pointee, n.Origin)
	}
	fields := make([]run.Value, gotype.StructOf(name.Type()).NumFields())
	for i, field := range m.FieldNodes(whole) {
		if gotype.StructOf(name.Type()).Field(i).Exported() {
			fields[i] = run.Pending(field)
		}
	}
	if whole != n {
		return run.PointerTo(m.Struct(fields))
	}
	return m.Struct(fields)
}
