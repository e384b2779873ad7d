// Package stub stands in for the code that a run cannot see.
//
// It carries out the library functions that have a [library.Behaviour], so that their results can be
// steered through the input. Of any other call it makes up the results, as far as its summary allows.
package stub

import (
	"go/types"
	"time"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/front/lower"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// A Host tells a world about the package.
type Host struct {
	Callee func(*ssa.CallCommon) lower.Callee

	// IsVetted reports whether some code may reject values of a field.
	IsVetted func(*types.Var) bool
	// HoldsInput reports whether the package puts text into a field as it comes from outside.
	HoldsInput func(*types.Var) bool
}

// A World is the surroundings of the runs of one machine.
type World struct {
	host     Host
	callees  map[calleeKey]*callee
	known    map[*types.Func]*function
	plain    map[types.Type]bool // of which the world has nothing to say
	patterns map[string]*pattern
	errors   map[string]*run.Boxed // the values of package variables, by name

	run     int // to which the rest belongs
	clock   time.Duration
	rows    map[run.Object]run.Value // the first of each reader
	answers map[question]answer
	fixed   map[*run.Node]bool // outcomes that read from a text of the program's own
	kept    []*run.Closure     // handed to code that was not run
}

// A function is what never changes about one of another package.
type function struct {
	name      string
	behaviour *library.Behaviour
	isMethod  bool // its behaviour is that of a stream, and applies only if the receiver is one
}

// New returns the world around a package.
func New(host Host) *World {
	return &World{
		host: host, callees: map[calleeKey]*callee{}, known: map[*types.Func]*function{},
		plain: map[types.Type]bool{}, patterns: map[string]*pattern{}, errors: map[string]*run.Boxed{}, answers: map[question]answer{}, fixed: map[*run.Node]bool{},
		rows: map[run.Object]run.Value{},
	}
}

// begin forgets what belongs to an earlier run.
func (w *World) begin(m *run.Machine) {
	if w.run != m.Runs() {
		w.run, w.kept, w.clock = m.Runs(), nil, 0
		clear(w.answers)
		clear(w.fixed)
		clear(w.rows)
	}
}

// Performs reports whether a world carries out the function with a full name.
func Performs(name string) bool { return library.BehaviourOf(name) != nil }

// Describe implements [run.World].
func (w *World) Describe(n *run.Node) {
	outer := n.Parent.Type
	switch {
	case n.Step.Kind == run.ToSetting && n.Step.Name == library.CommandLine:
		n.Origin, n.Least = run.Data, 1
	case n.Step.Kind == run.ToSetting && n.Origin == run.Guess && run.IsError(n.Type):
		n.Origin = run.Documented // it is some error, and no other
	case n.Origin != run.Private && library.IsInput(n.Type):
		n.Origin = run.Data
	case n.Step.Kind == run.ToElement && library.IsForm(outer):
		n.Least = 1
	case n.Origin == run.Documented && gotype.ElementOfSlice(outer) != nil && gotype.ElementOfSlice(n.Type) != nil:
		n.Origin = run.Guess // what is documented is how many there are
	case n.Step.Kind == run.ToField && isShaped(n):
		n.Origin = run.Guess
	case n.Step.Kind == run.ToField && n.Parent.Within(run.ToOutcome) == nil && w.isDecoded(gotype.StructOf(outer), n.Step.Index):
		n.Origin = run.Data
	case n.Step.Kind == run.ToField && n.Origin == run.Private:
		n.HoldsInput = w.host.HoldsInput(n.Field())
	}
}

// isDecoded reports whether a field is there for a decoder to fill, and the package takes it as it comes.
func (w *World) isDecoded(fields *types.Struct, index int) bool {
	return library.IsDecoded(fields.Tag(index)) && !w.host.IsVetted(fields.Field(index))
}

// isShaped reports whether n is a field of a request or its URL that the client does not simply choose.
func isShaped(n *run.Node) bool {
	if !library.IsShaped(n.Parent.Type, n.Name()) {
		return false
	}
	for outer := n.Parent; outer != nil; outer = outer.Parent {
		if library.IsInput(outer.Type) {
			return true
		}
	}
	return false
}

// Supply implements [run.World].
func (w *World) Supply(m *run.Machine, n *run.Node) (run.Value, bool) {
	if w.plain[n.Type] {
		return run.Value{}, false
	}
	switch {
	case n.Step.Kind == run.ToSetting && n.Origin == run.Documented:
		return w.sentinel(n.Step.Name), true
	case library.IsScanner(n.Type):
		return run.Value{Ref: &scanner{source: w.suppliedStream(m, n)}}, true
	case library.IsReader(n.Type) && types.IsInterface(n.Type):
		form, isPresent := m.Presence(n)
		if !isPresent {
			return run.Value{Form: form}, true
		}
		return run.Value{Form: form, Ref: &run.Boxed{Value: run.Value{Ref: w.suppliedStream(m, n)}, Node: n}}, true
	case library.IsReader(n.Type), library.IsBuffer(n.Type):
		return run.Value{Ref: w.suppliedStream(m, n)}, true
	}
	w.plain[n.Type] = !run.IsError(n.Type)
	return run.Value{}, false
}

// sentinel returns the error in a package variable.
func (w *World) sentinel(name string) run.Value {
	if w.errors[name] == nil {
		w.errors[name] = &run.Boxed{}
	}
	return run.Value{Ref: w.errors[name]}
}

func newError() run.Value { return run.Value{Ref: &run.Boxed{}} }

func (w *World) functionOf(c *run.Call) *function {
	if c.Func == nil {
		return &function{name: c.Name, behaviour: library.BehaviourOf(c.Name)}
	}
	f := w.known[c.Func]
	if f == nil {
		f = &function{name: c.Func.Origin().FullName()}
		f.behaviour = library.BehaviourOf(f.name)
		if receiver := c.Func.Signature().Recv(); f.behaviour == nil && receiver != nil && types.IsInterface(receiver.Type()) {
			f.behaviour, f.isMethod = library.StreamMethod(c.Func), true
		}
		w.known[c.Func] = f
	}
	return f
}

// A call is one of a function that has a behaviour.
type call struct {
	*run.Machine
	*library.Behaviour
	world *World
	name  string
	args  []run.Value
	from  *run.Call
}

// declined is what a behaviour returns for arguments that it cannot handle.
type declined struct{ run.External }

func decline() run.Value { return run.Value{Ref: declined{}} }

// Perform implements [run.World].
func (w *World) Perform(m *run.Machine, c *run.Call) (run.Value, bool) {
	f := w.functionOf(c)
	if f.behaviour == nil {
		return run.Value{}, false
	}
	performed := &call{m, f.behaviour, w, f.name, c.Args, c}
	var result run.Value
	switch kind := f.behaviour.Kind; {
	case kind >= library.Now:
		result = performed.onTime()
	case kind >= library.Nothing:
		result = performed.other()
	case kind >= library.NewStream:
		result = performed.onStream()
	case kind >= library.Scalar:
		result = performed.onNumbers()
	default:
		result = performed.onText()
	}
	return result, result != decline()
}

func (c *call) onText() run.Value {
	switch c.Kind {
	case library.Search:
		return c.search()
	case library.Count:
		return c.count()
	case library.HasAffix:
		return c.hasAffix()
	case library.TrimAffix:
		return c.trimAffix()
	case library.Cut:
		return c.cut()
	case library.Alike:
		return c.alike()
	case library.Trim:
		return c.trim()
	case library.Split:
		return c.split()
	case library.Rewrite:
		return c.rewrite()
	case library.Join:
		return c.join()
	case library.Repeat:
		return c.repeat()
	case library.Parse:
		return c.parse()
	case library.Decode:
		return c.decode()
	case library.Format, library.Print:
		return c.format()
	case library.DecodeRune:
		return c.decodeRune()
	case library.CountRunes:
		return c.RuneCount(c.args[0])
	case library.Measure:
		return c.measure()
	case library.EncodeRune:
		return c.encodeRune()
	case library.Compile:
		return c.compile()
	case library.Match:
		return c.match()
	}
	return c.replaceMatches()
}

func (c *call) onNumbers() run.Value {
	switch c.Kind {
	case library.Scalar:
		return c.scalar()
	case library.Digest:
		return c.digest()
	case library.Word:
		return c.word(c.args[1], c.Width, c.Has(library.Little))
	case library.PutWord:
		return c.putWord()
	case library.Varint:
		return run.Tuple(c.varint(c.args[0]))
	case library.Find:
		return c.find()
	case library.Bisect:
		return c.bisect(c.args[0], func(i run.Value) run.Value { return c.Call(c.args[1], i) })
	case library.BisectList:
		return c.bisectList()
	case library.Clone:
		return c.Append(run.Value{}, c.args[0], 1)
	case library.Sort:
		return c.sort()
	}
	return c.delete()
}

// zeros returns the results of a function that does nothing.
func (c *call) zeros() run.Value {
	if c.from.Signature == nil {
		return decline()
	} else if n := c.from.Signature.Results().Len(); n > 1 {
		return run.Tuple(make([]run.Value, n)...)
	}
	return run.Value{}
}

// result returns a text as the type that the function gives.
func (c *call) result(text run.Value) run.Value {
	if c.Has(library.OnBytes) {
		return c.Bytes(text)
	}
	return text
}
