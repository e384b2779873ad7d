package stub

import (
	"go/types"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// The names of the settings of the process start with one of these.
const (
	Variable = "$" // of the environment
	Flag     = "-"
)

func (c *call) other() run.Value {
	switch c.Kind {
	case library.Nothing:
		return c.zeros()
	case library.Identity:
		return c.args[0]
	case library.NewError:
		return newError()
	case library.IsError:
		return c.isError()
	case library.OfError:
		if c.args[0].Ref != nil {
			return decline()
		}
		return run.Bool(false)
	case library.Once:
		if cell := c.Cell(c.args[0]); cell.N == 0 {
			c.Store(cell, run.Int(1))
			c.Call(c.args[1])
		}
		return run.Value{}
	case library.Pool:
		return c.fromPool()
	case library.Atomic:
		return c.atomic()
	case library.FormValue:
		return c.formValue()
	}
	return c.ofProcess()
}

// isError declines for an error that may wrap the other.
func (c *call) isError() run.Value {
	err := c.args[0].Ref
	isPlain := err == nil || err == c.eof().Ref || err == c.world.sentinel(library.UnexpectedEOF).Ref
	if !isPlain && err != c.args[1].Ref {
		return decline()
	}
	return c.Equal(c.args[0], c.args[1])
}

// fromPool takes the pool to be empty. Its function is its last field.
func (c *call) fromPool() run.Value {
	if c.from.Func == nil {
		return decline()
	}
	if create := c.Load(c.lastField(c.from.Func, c.args[0])); create.Ref != nil {
		return c.Call(create)
	}
	return run.Value{}
}

func (c *call) lastField(method *types.Func, receiver run.Value) *run.Value {
	count := gotype.StructOf(gotype.Pointee(method.Signature().Recv().Type())).NumFields()
	return c.FieldOf(c.Cell(receiver), count-1, count)
}

// atomic loads a value, stores one, adds to it, or stores one if another is there.
func (c *call) atomic() run.Value {
	cell := c.Cell(c.args[0])
	if c.Has(library.InStruct) {
		if c.from.Func == nil {
			return decline()
		}
		cell = c.lastField(c.from.Func, c.args[0])
	}
	if len(c.args) == 1 {
		return c.Load(cell)
	}
	value := c.args[len(c.args)-1]
	if c.Has(library.SaysWhether) {
		isSwapped := c.Decide(0, c.Equal(c.Load(cell), c.args[1]))
		if isSwapped {
			c.Store(cell, value)
		}
		return run.Bool(isSwapped)
	} else if c.Has(library.Appends) {
		if value = c.Load(cell).Plus(value); c.from.Signature != nil {
			value.N = c.Reduced(value.N, c.from.Signature.Results().At(0).Type())
		}
	}
	c.Store(cell, value)
	return value
}

func (c *call) formValue() run.Value {
	values, isThere := c.Lookup(c.args[0], run.Text(library.FormKey(c.name, c.String(c.args[1]))))
	if !isThere || values.N == 0 {
		return run.Value{Form: run.Size(c.args[0]).Form}
	}
	return c.Element(values, 0)
}

func (c *call) ofProcess() run.Value {
	text := types.Typ[types.String]
	operands := func() run.Value { return c.Supply(c.Outside(library.CommandOperands, types.NewSlice(text), run.Data)) }
	switch c.Kind {
	case library.Operands:
		return operands()
	case library.CountOperands:
		return operands().Len()
	case library.Operand:
		if i := c.args[0]; i.N >= 0 && c.Decide(0, run.Test(run.Below(i, operands()))) {
			return c.Element(operands(), int(i.N))
		}
		return run.Value{Form: operands().Form}
	case library.Environment:
		if c.sources(c.args[0]) != nil {
			return decline()
		}
		value := c.Supply(c.Outside(Variable+c.String(c.args[0]), text, run.Data))
		if c.Has(library.SaysWhether) {
			return run.Tuple(value, run.Test(run.Below(run.Value{}, value)))
		}
		return value
	}
	return c.flag()
}

// flag gives a flag any value, whatever its default.
func (c *call) flag() run.Value {
	if c.from.Signature == nil {
		return decline()
	}
	pointer, name := run.PointerTo(run.Value{}), 0
	if c.Kind == library.SetFlag {
		pointer, name = c.args[0], 1
	}
	n := c.Outside(Flag+c.String(c.args[name]), c.from.Signature.Params().At(name+1).Type(), run.Data)
	c.Store(c.Cell(pointer), run.Pending(n))
	return pointer
}
