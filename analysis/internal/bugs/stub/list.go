package stub

import (
	"go/types"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// found returns a position in a list as a finding of the function, which the search steers through its decisions.
func (c *call) found(at int64, sources ...*run.Form) run.Value {
	for _, source := range sources {
		if source.Varies() {
			return c.Steered(run.Result, at, run.Only(at), nil, sources...)
		}
	}
	return run.Value{N: at}
}

func (c *call) find() run.Value {
	list, wanted := c.args[0], c.args[1]
	_, isPredicate := wanted.Ref.(*run.Closure)
	at, sources := int64(-1), []*run.Form{list.Form}
	for i := 0; at < 0 && c.Decide(0, run.Test(run.Below(run.Int(i), list))); i++ {
		c.Charge(2)
		var isMatch run.Value
		if isPredicate {
			isMatch = c.Call(wanted, c.Element(list, i))
		} else {
			isMatch = c.Equal(c.Element(list, i), wanted)
		}
		if sources = append(sources, run.ConstraintOf(isMatch).Form()); c.Decide(1, isMatch) {
			at = int64(i)
		}
	}
	if c.Has(library.SaysWhether) {
		return run.Bool(at >= 0)
	}
	return c.found(at, sources...)
}

// bisect returns the first position below n that a test accepts, or n.
func (c *call) bisect(n run.Value, accepts func(i run.Value) run.Value) run.Value {
	low, high, sources := int64(0), max(n.N, 0), []*run.Form{n.Form}
	c.Decide(0, run.Test(run.Below(run.Value{}, n)))
	for low < high {
		middle := low + (high-low)/2
		isAccepted := accepts(run.Value{N: middle})
		if sources = append(sources, run.ConstraintOf(isAccepted).Form()); c.Decide(1, isAccepted) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return c.found(low, sources...)
}

func (c *call) bisectList() run.Value {
	if c.from.Signature == nil {
		return decline()
	}
	list, wanted, t := c.args[0], c.args[1], c.from.Signature.Params().At(1).Type().Underlying()
	isText := gotype.String(t)
	if basic, ok := t.(*types.Basic); !isText && (!ok || basic.Info()&types.IsInteger == 0) {
		return decline()
	}
	at := c.bisect(list.Len(), func(i run.Value) run.Value {
		element := c.Element(list, int(i.N))
		if isText {
			return c.Ordered(wanted, element)
		}
		return run.Test(run.AtMost(wanted, element))
	})
	if !c.Has(library.SaysWhether) {
		return at
	} else if at.N == list.N {
		return run.Tuple(at, run.Bool(false))
	}
	return run.Tuple(at, c.Equal(c.Element(list, int(at.N)), wanted))
}

// sort sorts by insertion.
func (c *call) sort() run.Value {
	data := c.args[0]
	if boxed, ok := data.Ref.(*run.Boxed); !ok || boxed.Type == nil {
		return decline()
	}
	method := func(name string, args ...run.Value) run.Value {
		result, _ := c.Invoke(data, name, args...)
		return result
	}
	n := method(library.SortLength)
	for i := 1; c.Decide(0, run.Test(run.Below(run.Int(i), n))); i++ {
		for k := i; k > 0 && c.Decide(1, method(library.SortLess, run.Int(k), run.Int(k-1))); k-- {
			method(library.SortSwap, run.Int(k), run.Int(k-1))
		}
	}
	return run.Value{}
}

func (c *call) delete() run.Value {
	list, from, to := c.args[0], c.args[1], c.args[2]
	c.Need(run.AtMost(run.Value{}, from))
	c.Need(run.AtMost(from, to))
	c.Need(run.AtMost(to, list))
	return c.Append(run.Sub(list, run.Value{}, from), run.Sub(list, to, list.Len()), 1)
}
