package bugs

import (
	"go/types"
	"maps"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/front/memory"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A value is a Go value in one run. It knows both what it is, and how that depends on the input.
type value interface{ isValue() }

type (
	integer struct {
		n     interval.Int
		sym   ir.Expr // equal to n, over atoms
		marks mark
	}

	boolean struct {
		is      bool
		holds   ir.Conj  // what its being so says
		flips   []wish   // ways to make it the opposite
		sources []ir.Var // the atoms that it depends on in ways that holds does not show
		marks   mark
	}

	float struct {
		f       float64
		sources []ir.Var
	}

	// A text is a string. If it is a piece of one from the input, it is that from offset on.
	text struct {
		s      string
		length integer
		node   *node
		offset int
		lead   string // what must go in front of it for it to be there at all
	}

	slice struct {
		array            *array // nil for a nil slice
		offset           int
		length, capacity integer
		present          *boolean // if the length does not tell
	}

	// An aggregate is a struct or an array. It never changes.
	aggregate struct{ *cell }

	// A reference is a pointer, interface, function, map or channel. The input may supply what it refers to.
	reference struct {
		present boolean
		node    *node

		cell     *cell
		dynamic  types.Type
		boxed    value
		function *ssa.Function
		bindings []value
		table    *table
		pattern  *pattern
		pieces   *pieces
	}

	tuple []value

	// An iterator is the state of a range over a string or a map.
	iterator struct {
		over value
		at   int
	}
)

func (integer) isValue()   {}
func (boolean) isValue()   {}
func (float) isValue()     {}
func (text) isValue()      {}
func (slice) isValue()     {}
func (aggregate) isValue() {}
func (reference) isValue() {}
func (tuple) isValue()     {}
func (*iterator) isValue() {}

// A mark records something that happened on the way to a number.
type mark uint8

const (
	wrappedNarrow mark = 1 << iota // in a way that ordinary values bring about
	wrappedWide                    // in a way that takes a huge argument
	negativeRemainder
	viaMemory
	ofCapacity  // that the input supplies, and that could have been greater
	ofOutcome   // a comparison with nil asks whether a call found anything, and not how much
	equalFloats // a comparison found two equal, and above zero
)

func constant64(n int64) integer { return exactly(interval.FromInt64(n)) }

func exactly(n interval.Int) integer { return integer{n: n, sym: ir.Expr{Const: n}} }

func (x integer) add(y integer) integer {
	return integer{x.n.Add(y.n), x.sym.Add(y.sym), x.marks | y.marks}.limited()
}

func (x integer) sub(y integer) integer {
	return integer{x.n.Sub(y.n), x.sym.Sub(y.sym), x.marks | y.marks}.limited()
}

func (x integer) limited() integer {
	if !x.sym.WithinLimits() {
		abandon()
	}
	return x
}

// maxLength limits what a run builds element by element.
const maxLength = 1 << 12

// small returns x, which must be an index or length that a run can afford.
func (x integer) small() int {
	n, ok := x.n.Int64()
	if !ok || n < 0 || n > 1<<30 {
		abandon()
	}
	return int(n)
}

func literalText(s string) text { return text{s: s, length: constant64(int64(len(s)))} }

func pointerTo(c *cell) reference { return reference{present: boolean{is: true}, cell: c} }

// as returns v, of which go/ssa says that it is a T. Code that uses unsafe may say so wrongly.
func as[T value](v value) T {
	t, ok := v.(T)
	if !ok {
		abandon()
	}
	return t
}

// A cell is a variable. Its content comes into being when first read: from the input if it has a node, or else as zero.
type cell struct {
	t    types.Type
	node *node

	content value
	fields  []*cell
	array   *array
}

// An array holds elements, which come into being as those of a cell do, or from the bytes of a text.
type array struct {
	elem    types.Type
	node    *node
	bytes   *text
	cells   map[int]*cell
	written bool // some cell may have been
	made    bool // by the program, so that a slice of it is not nil

	initial *memory.Literal // of a package variable
	deeply  bool            // what the elements point to is as initial says too
}

// A table is the content of a map.
type table struct {
	keys, values []value
	size         integer
	unknown      *node // supplies the other entries, if there may be any
}

func (c *cell) clone() *cell {
	if c == nil {
		return nil
	}
	copied := *c
	copied.fields = slices.Clone(c.fields)
	for i, field := range c.fields {
		copied.fields[i] = field.clone()
	}
	if c.array != nil {
		elements := *c.array
		elements.cells, copied.array = maps.Clone(elements.cells), &elements
		for i, element := range elements.cells {
			elements.cells[i] = element.clone()
		}
	}
	return &copied
}

// overwrite copies from into c, keeping the identity of the parts of c, to which there may be pointers.
func (c *cell) overwrite(from *cell) {
	if from == nil {
		from = new(cell)
	}
	c.node, c.content = from.node, from.content
	if c.fields == nil && c.array == nil {
		copied := from.clone()
		c.fields, c.array = copied.fields, copied.array
		return
	}
	for i := range c.fields {
		switch {
		case from.fields != nil && from.fields[i] != nil && c.fields[i] == nil:
			c.fields[i] = from.fields[i].clone()
		case from.fields != nil && from.fields[i] != nil:
			c.fields[i].overwrite(from.fields[i])
		case c.fields[i] != nil:
			c.fields[i].overwrite(&cell{node: from.node.field(i, c.fields[i].t)})
		}
	}
	if c.array != nil {
		*c.array = array{elem: c.array.elem, node: from.node}
		if from.array != nil {
			*c.array = *from.clone().array
		}
	}
}
