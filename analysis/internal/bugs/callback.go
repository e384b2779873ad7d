package bugs

import (
	"reflect"
	"strings"

	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// searched carries out a function of the standard library that looks for something by calling back or
// by comparing, and returns nil for any other. Its outcome is then one that the callback allows.
func (c *nativeCall) searched(name string) value {
	switch name {
	case "sort.Search":
		return c.binarySearch(as[integer](c.args[0]), as[reference](c.args[1]))
	case "slices.Index", "slices.IndexFunc", "strings.IndexFunc", "bytes.IndexFunc":
		if at, ok := c.linearSearch(name); ok {
			return c.position(at, c.size(c.args[0], false).sub(constant64(1)))
		}
	case "slices.Contains", "slices.ContainsFunc", "strings.ContainsFunc", "bytes.ContainsFunc":
		if at, ok := c.linearSearch(name); ok {
			return boolean{is: at >= 0}
		}
	}
	return nil
}

// position returns the documented result of a search, which is at most some number.
func (c *nativeCall) position(at int, most integer) integer {
	x := c.newAtom(atom{class: documented, value: interval.FromInt64(int64(at)), limits: interval.Of(-1, maxLength), sources: c.sources, maker: c.instr})
	c.define(ir.LessEq(x.sym, most.sym))
	return x
}

// branch is decide for a test inside the library, which guards nothing of the caller's.
func (c *nativeCall) branch(b boolean, which int) bool {
	if which *= 2; b.is {
		which++
	}
	c.note(event{kind: shape, instr: c.instr, holds: b.holds, flips: b.flips, taken: 10 + which})
	return b.is
}

// predicate returns a function that runs f, or nil if that cannot be done.
func (c *nativeCall) predicate(f reference) func(value) boolean {
	if c.search.Of(f.function) != nil && len(c.frames) < maxDepth {
		return func(v value) boolean { return as[boolean](c.invoke(f.function, []value{v}, f.bindings)) }
	} else if f.function == nil || f.bindings != nil || !natives()[f.function.String()].IsValid() {
		return nil
	}
	return func(v value) boolean {
		inner := &nativeCall{machine: c.machine, instr: c.instr, args: []value{v}, sources: sourcesOf(v)}
		fn := natives()[f.function.String()]
		return inner.success(fn.Call([]reflect.Value{inner.concrete(v, fn.Type().In(0))})[0].Bool())
	}
}

func (c *nativeCall) binarySearch(n integer, f reference) value {
	holds := c.predicate(f)
	if holds == nil {
		return nil
	}
	c.branch(c.isPositive(n), 0)
	low, high := 0, c.affordable(n)
	for low < high {
		middle := (low + high) / 2
		if probe := c.position(middle, n.sub(constant64(1))); c.branch(holds(probe), 1) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return c.position(low, n)
}

func (c *nativeCall) linearSearch(name string) (at int, ok bool) {
	matches := func(v value) boolean { return c.equal(v, c.args[1]) }
	if strings.HasSuffix(name, "Func") {
		if matches = c.predicate(as[reference](c.args[1])); matches == nil {
			return 0, false
		}
	}
	length := c.size(c.args[0], false)
	for at, width := 0, 1; c.branch(c.test(ir.Less(ir.Const(int64(at)), length.sym), 0), 0); at += width {
		var element value
		if strings.HasPrefix(name, "slices.") {
			element = c.read(c.element(as[slice](c.args[0]), at))
		} else {
			element, width = c.runeAt(c.textOf(c.args[0]), at)
		}
		if c.affordable(length); c.branch(matches(element), 1) {
			return at, true
		}
	}
	return -1, true
}
