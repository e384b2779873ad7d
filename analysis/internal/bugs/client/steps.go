package client

import (
	"cmp"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// This file calls methods of a value that has been made, to bring it into another state.

// stepsFor lists the methods and exported fields of a type that bear on the function, the most promising first.
func (c *Caller) stepsFor(name *types.TypeName) []Step {
	steps, ok := c.steps[name]
	if ok {
		return steps
	}
	methods := slices.DeleteFunc(slices.Clone(c.catalogue.methods[name]), func(method *ssa.Function) bool {
		return c.catalogue.affects(method, c.Function) == 0 || library.EndsUse(method.Name())
	})
	c.sortByPromise(methods)
	for _, method := range methods[:min(len(methods), maxStepKinds)] {
		steps = append(steps, Step{Function: method})
	}
	for field := range gotype.StructOf(name.Type()).Fields() {
		if name.Exported() && field.Exported() && c.catalogue.usesOf(c.Function).read[field] && len(c.catalogue.makers[name]) > 0 {
			steps = append(steps, Step{Field: field})
		}
	}
	c.steps[name] = steps
	return steps
}

func (c *Caller) sortByPromise(functions []*ssa.Function) {
	promise := map[*ssa.Function]int{}
	for _, fn := range functions {
		promise[fn] = c.promiseOf(fn)
	}
	slices.SortStableFunc(functions, func(a, b *ssa.Function) int { return cmp.Compare(promise[b], promise[a]) })
}

// promiseOf is high for a method that changes what matters to the function.
func (c *Caller) promiseOf(method *ssa.Function) int {
	const most = 8 // a method that changes all does not stand out for that
	promise := min(c.catalogue.affects(method, c.Function), most)
	for field := range c.catalogue.usesOf(method).written {
		if c.Matters != nil && c.Matters(field) {
			return most + promise
		}
	}
	return promise
}

// IsOfMaker tells the parts of a value that go into making it from those of later steps, which differ between callers.
func IsOfMaker(n *run.Node) bool {
	return n.Step.Kind != run.ToChoice && n.Step.Kind != run.ToCall || n.Step.Index == 0 || n.Step.Kind == run.ToCall && n.Step.Index < firstStepCall
}

// firstStepCall numbers the calls of steps apart from those of makers.
const firstStepCall = 1 << 8

// prepare takes the steps that the input asks for.
func (c *Caller) prepare(n *run.Node, name *types.TypeName, value run.Value, recipe *Recipe) run.Value {
	m, steps, pointer := c.machine, c.stepsFor(name), value
	if gotype.Pointee(n.Type) == nil {
		pointer = run.PointerTo(value)
	}
	if initializer := c.initializerOf(name); initializer != nil && recipe.Maker.Function == nil {
		recipe.Steps = append(recipe.Steps, Step{Function: initializer})
		c.callMethod(recipe.Steps[0], pointer)
	}
	for i := 1; i <= maxSteps && len(steps) > 0; i++ {
		choice := c.choose(n, i, 1+len(steps))
		if choice == 0 {
			break
		}
		step := steps[choice-1]
		call := m.Child(n, run.Step{Kind: run.ToCall, Index: i*firstStepCall + choice}, nil, run.Argument)
		if step.Field != nil {
			step.Args = []*run.Node{m.Child(call, run.Step{Kind: run.ToParameter, Name: step.Field.Name()}, step.Field.Type(), run.Argument)}
			fields := slices.Collect(gotype.StructOf(name.Type()).Fields())
			m.Store(m.FieldOf(m.Cell(pointer), slices.Index(fields, step.Field), len(fields)), run.Pending(step.Args[0]))
		} else {
			step.Args = c.parameters(call, step.Function.Params[1:])
			c.callMethod(step, pointer)
		}
		recipe.Steps = append(recipe.Steps, step)
	}
	if gotype.Pointee(n.Type) == nil {
		return m.Load(m.Cell(pointer))
	}
	return pointer
}

// initializerOf returns the method that makes a literal fit for the function, or nil.
func (c *Caller) initializerOf(name *types.TypeName) *ssa.Function {
	for _, method := range c.catalogue.methods[name] {
		if library.Initializes(method.Name()) && len(method.Params) == 1 && method != c.Function {
			return method
		}
	}
	return nil
}

// callMethod abandons the run if the method returns an error, after which a caller would not go on.
func (c *Caller) callMethod(step Step, pointer run.Value) {
	m, receiver := c.machine, pointer
	if gotype.Pointee(step.Function.Params[0].Type()) == nil {
		receiver = m.Load(m.Cell(pointer))
	}
	results := m.Start(step.Function, append([]run.Value{receiver}, c.supply(step.Args)...), nil).Results()
	if run.CanFail(step.Function.Signature) {
		m.Accept(run.Not(run.IsPresent(results[len(results)-1])))
	}
}
