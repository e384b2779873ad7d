package stub

import (
	"go/types"
	"math"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// A wordReader carries out binary.Read.
type wordReader struct {
	*call
	source   *stream
	isLittle bool
}

func (c *call) readBinary(s *stream) run.Value {
	order, _ := c.args[1].Ref.(*run.Boxed)
	target, _ := c.args[2].Ref.(*run.Boxed)
	if order == nil || target == nil || target.Type == nil {
		return decline()
	}
	r := wordReader{c, s, order.Type != nil && library.IsLittleEndian(order.Type)}
	t, cell := target.Type, new(target.Value)
	if pointee := gotype.Pointee(t); pointee != nil {
		t, cell = pointee, c.Cell(target.Value)
	}
	size := run.Value{N: r.sizeOf(t)}
	if list, isSlice := t.Underlying().(*types.Slice); isSlice {
		each := r.sizeOf(list.Elem())
		size = run.Value{N: each * c.Read(cell).N, Form: run.Combine(each, cell.Form, 0, nil)}
	}
	if size.N < 0 {
		return decline()
	} else if !c.has(s, size) {
		return c.shortage(false, c.take(s, s.rest().Len()))
	}
	r.fill(cell, t)
	return run.Value{}
}

// sizeOf returns the number of bytes that a value of a type is encoded in, or -1.
func (r wordReader) sizeOf(t types.Type) (size int64) {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		if t.Info()&(types.IsInteger|types.IsFloat|types.IsBoolean) != 0 {
			return r.Sizeof(t)
		}
	case *types.Array:
		return max(t.Len()*r.sizeOf(t.Elem()), -1)
	case *types.Struct:
		for field := range t.Fields() {
			part := r.sizeOf(field.Type())
			if part < 0 {
				return -1
			}
			size += part
		}
		return size
	}
	return -1
}

func (r wordReader) fill(cell *run.Value, t types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Struct:
		for i := range t.NumFields() {
			r.fill(r.FieldOf(cell, i, t.NumFields()), t.Field(i).Type())
		}
	case *types.Array:
		r.fillElements(r.SliceOfArray(cell, t.Len()), t.Elem())
	case *types.Slice:
		r.fillElements(r.Read(cell), t.Elem())
	case *types.Basic:
		r.Store(cell, r.number(t))
	}
}

func (r wordReader) fillElements(list run.Value, t types.Type) {
	for i := range int(list.N) {
		element := new(run.Value)
		r.fill(element, t)
		r.SetElement(list, i, *element)
	}
}

func (r wordReader) number(t *types.Basic) run.Value {
	width := int(r.Sizeof(t))
	word, unused := r.word(r.take(r.source, run.Int(width)), width, r.isLittle), 64-8*width
	switch {
	case t.Kind() == types.Float32:
		return run.Value{N: run.Float(float64(math.Float32frombits(uint32(word.N)))).N, Form: word.Form}
	case gotype.Boolean(t):
		return run.Test(run.Below(run.Value{}, word))
	case gotype.Signed(t):
		word.N = word.N << unused >> unused
	}
	return word
}
