package summary

import (
	"fmt"
	"go/types"
	"strconv"
	"strings"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A Measure is one of the numbers that describe a value.
type Measure uint8

// The measures.
const (
	Number Measure = iota // an integer; a boolean as 0 or 1
	Length
	Spare  // capacity less length, which unlike the capacity is independent of the length
	NonNil // 0 or 1
)

// A Root is a value at the border of a function.
type Root uint8

// The roots.
const (
	Param   Root = iota // counting the receiver
	FreeVar             // the address of a captured variable
	Result
	Argument // of a callback
	Computed // by an operation of a [Formula]
	Variable // the address of a package variable
	MaxInt   // the greatest int of the target
)

// A Path leads from a value to a part of it, or to what it points to. Each byte is Deref or the index of a field.
type Path string

// Deref is the step through a pointer. Fields with this index or a greater one have no path.
const Deref = 0xff

// Then returns p followed by a step.
func (p Path) Then(step int) Path { return p + Path([]byte{byte(step)}) }

// Derefs counts the pointers that p goes through.
func (p Path) Derefs() int { return strings.Count(string(p), "\xff") }

// A Place is a number that both a function and its callers can name.
type Place struct {
	Root    Root
	Index   int
	Path    Path
	Measure Measure

	// These name the root if it is a Variable.
	Package, Variable string

	// After says that the path is followed when the call returns, not when it starts.
	After bool
}

// Name returns p in Go, given the name and type of its root.
func (p Place) Name(root string, t types.Type) Name {
	for i, step := range []byte(p.Path) {
		if s := gotype.StructOf(t); step != Deref && s != nil && int(step) < s.NumFields() {
			root, t = root+"."+s.Field(int(step)).Name(), s.Field(int(step)).Type()
		} else if t = gotype.Pointee(t); t == nil {
			break
		} else if gotype.StructOf(t) == nil && (i > 0 || p.Root != FreeVar) {
			root = "*" + root
		}
	}
	return Name{root, p.Measure}
}

// String spells p without the names of the source, as in "len(parameter 0.*.2) on return".
func (p Place) String() string {
	text := fmt.Sprintf("%s %d", [...]string{Param: "parameter", FreeVar: "capture", Result: "result", Argument: "argument", Computed: "operation", Variable: "", MaxInt: "greatest int"}[p.Root], p.Index)
	if p.Root == Variable {
		text = "&" + p.Package + "." + p.Variable
	}
	for _, step := range []byte(p.Path) {
		if step == Deref {
			text += ".*"
		} else {
			text += "." + strconv.Itoa(int(step))
		}
	}
	if text = fmt.Sprintf([...]string{Number: "%s", Length: "len(%s)", Spare: "spare(%s)", NonNil: "nonnil(%s)"}[p.Measure], text); p.After {
		return text + " on return"
	}
	return text
}
