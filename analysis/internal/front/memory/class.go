package memory

import (
	"go/types"
	"hash/fnv"
	"slices"
	"strings"
	"sync"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A Class names a set of memory cells, the same in every package. It is a hash of a description;
// a collision would only make more cells seem written.
type Class uint64

func classNamed(name string) Class {
	h := fnv.New64a()
	h.Write([]byte(name))
	return Class(h.Sum64())
}

// A route is a way in which cells of some type get written.
type route Class

const (
	element        route = iota + 1 // as an element of an array or slice
	throughPointer                  // through a pointer of unknown origin
	addressed                       // in any way, while a pointer to the cell may exist
)

// mapLengths is the class of the lengths of all maps.
const mapLengths Class = 1

// panicValues stands for the value of a panic, through which a pointer can reach whoever recovers.
const panicValues Class = 2

// hiddenCalls stands for a call by a [Dispatch], which the order of initialization does not account for.
const hiddenCalls Class = 3

// shapeClass returns the class of the cells written by a route. Types that a pointer conversion
// can turn into one another have one shape.
//
// Soundness (rule 1): without unsafe, a cell is written only as a value of a type of its own shape.
func shapeClass(r route, t types.Type) Class {
	var shape Class
	switch t := gotype.Core(t).(type) {
	case *types.Basic:
		shape = 8 + Class(t.Kind())
	case *types.Slice:
		shape = 1
	case *types.Pointer:
		shape = 2
	case *types.Interface:
		shape = 3
	}
	return Class(r)<<8 | shape
}

// A classifier remembers the classes of structs.
type classifier struct {
	mu      sync.Mutex
	structs map[*types.Struct]Class
}

// fieldClass returns the class of a field. It goes by the names of the struct's fields,
// which conversions and instantiation keep.
func (c *classifier) fieldClass(s *types.Struct, i int) Class {
	c.mu.Lock()
	defer c.mu.Unlock()
	class, ok := c.structs[s]
	if !ok {
		var names []string
		for field := range s.Fields() {
			names = append(names, field.Id())
		}
		class = classNamed(strings.Join(names, " "))
		c.structs[s] = class
	}
	return class + Class(i)
}

// Writes describes the memory that some code may change, apart from what it allocates itself.
type Writes struct {
	Unknown bool    // it runs unknown code, or lets other goroutines run
	Params  uint64  // a bit for each type parameter of the function, if it stores values of that type
	Overlay bool    // it makes such a store where a pointer may lead into the value
	Classes []Class // in increasing order
}

// maxTypeParams is how many type parameters a write set can name.
const maxTypeParams = 64

func (w *Writes) has(c Class) bool {
	_, found := slices.BinarySearch(w.Classes, c)
	return found
}

func (w *Writes) addClass(c Class) {
	if i, found := slices.BinarySearch(w.Classes, c); !found {
		w.Classes = slices.Insert(w.Classes, i, c)
	}
}

// add includes other in w, and reports whether w grew.
func (w *Writes) add(other Writes) bool {
	before := *w
	if w.Unknown || other.Unknown {
		// Unknown code can do all that known code can.
		*w = Writes{Unknown: true}
		return !before.Unknown
	}
	w.Params, w.Overlay = w.Params|other.Params, w.Overlay || other.Overlay
	for _, c := range other.Classes {
		w.addClass(c)
	}
	return w.Params != before.Params || w.Overlay != before.Overlay || len(w.Classes) > len(before.Classes)
}

// addStore includes a store of a value of type t. If that is a single cell, it is of the given classes.
func (p *Package) addStore(w *Writes, t types.Type, classes ...Class) {
	switch u := gotype.Core(t).(type) {
	case *types.Struct:
		for i := range u.NumFields() {
			p.addFieldStore(w, u, i)
		}
	case *types.Array:
		p.addElementStore(w, u.Elem())
	default:
		if u == nil {
			p.addParamStore(w, t)
		}
		for _, c := range classes {
			w.addClass(c)
		}
	}
}

// addParamStore includes a store of a value whose type is the type parameter t.
func (p *Package) addParamStore(w *Writes, t types.Type) {
	param, _ := types.Unalias(t).(*types.TypeParam)
	position, named := p.typeParams[param]
	w.Params, w.Unknown = w.Params|1<<position, w.Unknown || !named
	w.Overlay = w.Overlay || !gotype.All(t, isCell)
}

func isCell(t types.Type) bool { return gotype.StructOf(t) == nil && !gotype.Array(t) }

func (p *Package) addFieldStore(w *Writes, s *types.Struct, i int) {
	before := w.Overlay
	if t := s.Field(i).Type(); p.isAddressed(s, i) {
		p.addStore(w, t, p.fieldClass(s, i), shapeClass(addressed, t))
	} else {
		p.addStore(w, t, p.fieldClass(s, i))
	}
	w.Overlay = before || w.Overlay && !p.enclosures().field(s, i)
}

func (p *Package) addElementStore(w *Writes, t types.Type) {
	p.addStore(w, t, shapeClass(element, t), shapeClass(addressed, t))
}

func (p *Package) addPointerStore(w *Writes, t types.Type) {
	p.addStore(w, t, shapeClass(throughPointer, t), shapeClass(addressed, t))
}
