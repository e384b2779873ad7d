package witness

import (
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
	"github.com/polyan/polyan/domain/interval"
)

// Limits on one run.
const (
	maxSteps = 2500
	maxAtoms = 1000
)

// A machine runs go/ssa on one input. It never runs the code natively.
type machine struct {
	search *search
	input  input
	frames []*frame
	steps  int

	atoms     []atom
	trace     []event
	stores    []stored
	path      []pathConstraint // made from the trace once the run has ended
	supplies  map[*node]value
	bytes     map[byteKey]integer
	globals   map[*ssa.Global]*cell
	outcomes  map[ssa.Instruction]int
	operands  map[*node][]ir.Var // by outcome, the atoms that it may really depend on
	forced    map[*node]bool     // outcomes that are as the real call would have them
	typeArgs  map[*types.TypeParam]types.Type
	converted map[ssa.Value]integer // the operand of each conversion
	dynamic   map[*node]types.Type

	panicking bool
	inexact   bool // the real program may go another way on the same arguments
}

// stored says that a variable which had a value got another, after some events.
type stored struct {
	after int
	vars  []ir.Var
}

type frame struct {
	fn       *ssa.Function
	values   map[ssa.Value]value
	instr    ssa.Instruction
	caller   *frame
	call     ssa.Instruction // of the caller
	deferred []deferredCall
	returned bool
}

type deferredCall struct {
	instr  *ssa.Defer
	callee value
	args   []value
}

// A run ends early by panicking with one of these.
type (
	abandoned    struct{} // the run is of no further use
	programPanic struct{} // the program itself panics
)

func abandon() { panic(abandoned{}) }

func (m *machine) top() *frame { return m.frames[len(m.frames)-1] }

// run calls the function that is being searched, with arguments from the input.
func (m *machine) run() {
	defer func() {
		switch stop := recover(); stop.(type) {
		case nil, abandoned, programPanic:
		default:
			panic(stop)
		}
	}()
	f := m.search.root
	m.frames = []*frame{{}}
	var args, bindings []value
	for i, p := range f.Params {
		args = append(args, m.read(&cell{t: p.Type(), node: m.search.argument(i, p.Type())}))
	}
	for i, v := range f.FreeVars {
		t := gotype.Pointee(v.Type())
		bindings = append(bindings, pointerTo(&cell{t: t, node: m.search.argument(len(args)+i, t)}))
	}
	given := func(places []summary.Place, cases []ir.Conj) {
		instances, _ := m.instantiate(cases, func(v ir.Var) (integer, bool) { return m.place(places[v], args, bindings, nil) })
		m.require(instances, shape, f.Pos())
	}
	for _, r := range f.Context {
		given(r.Places, r.Cases)
	}
	for _, r := range f.Summary.Requires {
		if r.Declared {
			cases, _ := m.instantiate(r.Holds, m.formula(r.Formula, args))
			m.require(cases, shape, f.Pos())
		}
	}
	m.invoke(f.Function, args, bindings)
}

// invoke runs a function that has a body.
func (m *machine) invoke(fn *ssa.Function, args, bindings []value) (result value) {
	f := &frame{fn: fn, values: map[ssa.Value]value{}, caller: m.top(), call: m.top().instr}
	for i, p := range fn.Params {
		f.values[p] = args[i]
	}
	for i, v := range fn.FreeVars {
		f.values[v] = bindings[i]
	}
	m.frames = append(m.frames, f)
	depth := len(m.frames)
	if fn.Recover == nil {
		result = m.runFrom(f, fn.Blocks[0])
	} else if result = m.catch(func() value { return m.runFrom(f, fn.Blocks[0]) }); m.panicking {
		m.frames = m.frames[:depth]
		if m.runDeferred(f); m.panicking {
			panic(programPanic{})
		}
		result = m.runFrom(f, fn.Recover)
	}
	m.frames, f.returned = m.frames[:depth-1], true
	return result
}

func (m *machine) catch(work func() value) value {
	defer func() {
		if stop := recover(); stop == (programPanic{}) {
			m.panicking = true
		} else if stop != nil {
			panic(stop)
		}
	}()
	return work()
}

func (m *machine) runDeferred(f *frame) {
	for len(f.deferred) > 0 {
		d := f.deferred[len(f.deferred)-1]
		f.deferred, f.instr = f.deferred[:len(f.deferred)-1], d.instr
		m.call(d.instr, d.callee, d.args)
	}
}

func (m *machine) runFrom(f *frame, b *ssa.BasicBlock) value {
	for {
		var next *ssa.BasicBlock
		for _, instr := range m.search.orderOf(b) {
			if m.steps++; m.steps > maxSteps {
				abandon()
			}
			switch f.instr = instr; instr := instr.(type) {
			case *ssa.Jump:
				next = b.Succs[0]
			case *ssa.If:
				condition := as[boolean](m.get(instr.Cond))
				taken := 1
				if condition.is {
					taken = 0
				}
				m.decide(condition, taken)
				next = b.Succs[taken]
			case *ssa.Return:
				results := make(tuple, len(instr.Results))
				for i, r := range instr.Results {
					results[i] = m.get(r)
				}
				return results.unwrapped()
			case *ssa.Panic:
				panic(programPanic{})
			case ssa.Value:
				f.values[instr] = m.compute(instr)
			default:
				m.perform(instr)
			}
		}
		if len(m.frames) == 2 && !m.search.leadsOn(next) {
			abandon()
		}
		m.enter(f, b, next)
		b = next
	}
}

func (t tuple) unwrapped() value {
	if len(t) == 1 {
		return t[0]
	}
	return t
}

func isLoopHead(b *ssa.BasicBlock) bool {
	return len(b.Preds) > 1 && slices.ContainsFunc(b.Preds, b.Dominates)
}

// enter gives the phis of a block their values.
func (m *machine) enter(f *frame, from, to *ssa.BasicBlock) {
	pred, counts, entering := slices.Index(to.Preds, from), isLoopHead(to), !to.Dominates(from)
	var values []value
	for _, instr := range to.Instrs {
		phi, ok := instr.(*ssa.Phi)
		if !ok {
			break
		}
		v := m.get(phi.Edges[pred])
		if counts {
			lengths := interval.Unsigned(62)
			switch x := v.(type) {
			case integer:
				previous, _ := f.values[phi].(integer)
				v = m.count(phi, x, previous, entering, m.limits(phi.Type()))
			case text:
				previous, _ := f.values[phi].(text)
				x.length = m.count(phi, x.length, previous.length, entering, lengths)
				v = x
			case slice:
				previous, _ := f.values[phi].(slice)
				spare := x.capacity.sub(x.length)
				x.length = m.count(phi, x.length, previous.length, entering, lengths)
				x.capacity = x.length.add(integer{n: spare.n, sym: m.expand(spare.sym), marks: spare.marks})
				v = x
			}
		}
		values = append(values, v)
	}
	for i, v := range values {
		f.values[to.Instrs[i].(*ssa.Phi)] = v
	}
}

func (m *machine) get(v ssa.Value) value {
	switch v := v.(type) {
	case *ssa.Const:
		if v.Value == nil {
			return m.zero(v.Type())
		}
		return m.constant(v.Value, v.Type())
	case *ssa.Function:
		return reference{present: boolean{is: true}, function: v}
	case *ssa.Global:
		return pointerTo(m.global(v))
	case *ssa.Builtin:
		return reference{}
	}
	return m.top().values[v]
}

func (m *machine) getAll(list []ssa.Value) []value {
	values := make([]value, len(list))
	for i, v := range list {
		values[i] = m.get(v)
	}
	return values
}

// perform runs an instruction that has no value.
func (m *machine) perform(instr ssa.Instruction) {
	switch instr := instr.(type) {
	case *ssa.Store:
		if addr, ok := instr.Addr.(*ssa.IndexAddr); ok {
			m.sequence(m.get(addr.X)).array.written = true
		}
		c, v := m.pointee(m.get(instr.Addr)), m.get(instr.Val)
		if c.content != nil {
			m.stores = append(m.stores, stored{len(m.trace), sourcesOf(v)})
		}
		m.write(c, v)
	case *ssa.MapUpdate:
		m.update(as[reference](m.get(instr.Map)).table, m.get(instr.Key), m.get(instr.Value))
	case *ssa.Defer:
		if instr.DeferStack != nil {
			abandon()
		}
		m.top().deferred = append(m.top().deferred, deferredCall{instr, m.get(instr.Call.Value), m.getAll(instr.Call.Args)})
	case *ssa.RunDefers:
		m.runDeferred(m.top())
	case *ssa.Go:
		m.inexact = true
		m.forgetAll(instr, append(m.getAll(instr.Call.Args), m.get(instr.Call.Value)))
	case *ssa.Send:
		m.inexact = true
		m.forgetAll(instr, []value{m.get(instr.X)})
	case *ssa.DebugRef:
		m.checkNamed(instr)
	}
}

// compute runs an instruction that has a value.
func (m *machine) compute(v ssa.Value) value {
	switch v := v.(type) {
	case *ssa.Alloc:
		return pointerTo(&cell{t: gotype.Pointee(v.Type())})
	case *ssa.BinOp:
		return m.binary(v, m.get(v.X), m.get(v.Y))
	case *ssa.UnOp:
		return m.unary(v, m.get(v.X))
	case *ssa.Call:
		return m.call(v, m.get(v.Call.Value), m.getAll(v.Call.Args))
	case *ssa.ChangeInterface:
		return m.get(v.X)
	case *ssa.ChangeType:
		if types.IsInterface(m.core(v.Type())) && !types.IsInterface(m.core(v.X.Type())) {
			return reference{present: boolean{is: true}, dynamic: v.X.Type(), boxed: m.get(v.X)}
		}
		return m.convert(v, m.get(v.X))
	case *ssa.Convert:
		return m.convert(v, m.get(v.X))
	case *ssa.MultiConvert:
		return m.convert(v, m.get(v.X))
	case *ssa.SliceToArrayPointer:
		return m.convert(v, m.get(v.X))
	case *ssa.MakeInterface:
		return reference{present: boolean{is: true}, dynamic: v.X.Type(), boxed: m.get(v.X)}
	case *ssa.MakeClosure:
		return reference{present: boolean{is: true}, function: v.Fn.(*ssa.Function), bindings: m.getAll(v.Bindings)}
	case *ssa.MakeMap:
		return reference{present: boolean{is: true}, table: new(table)}
	case *ssa.MakeChan:
		m.check(ascending(as[integer](m.get(v.Size)))...)
		return reference{present: boolean{is: true}}
	case *ssa.MakeSlice:
		return m.makeSlice(v)
	case *ssa.Slice:
		return m.reslice(v)
	case *ssa.FieldAddr:
		return pointerTo(m.field(m.pointee(m.get(v.X)), v.Field))
	case *ssa.Field:
		return m.read(m.field(as[aggregate](m.get(v.X)).cell, v.Field))
	case *ssa.IndexAddr:
		s := m.sequence(m.get(v.X))
		return pointerTo(m.element(s, m.index(v.Index, s.length, s.array)))
	case *ssa.Index:
		if t, ok := m.get(v.X).(text); ok {
			return m.lookedUp(m.byteAt(t, m.index(v.Index, t.length, nil)), as[integer](m.get(v.Index)))
		}
		s := m.sequence(m.get(v.X))
		return m.read(m.element(s, m.index(v.Index, s.length, s.array)))
	case *ssa.Lookup:
		return m.lookup(v)
	case *ssa.Range:
		return &iterator{over: m.get(v.X)}
	case *ssa.Next:
		return m.next(v, as[*iterator](m.get(v.Iter)))
	case *ssa.TypeAssert:
		return m.assert(v, as[reference](m.get(v.X)))
	case *ssa.Extract:
		return as[tuple](m.get(v.Tuple))[v.Index]
	}
	abandon()
	return nil
}

func (m *machine) unary(v *ssa.UnOp, x value) value {
	switch v.Op {
	case token.MUL:
		loaded := m.load(m.pointee(x))
		if addr, ok := v.X.(*ssa.IndexAddr); ok {
			if n, ok := loaded.(integer); ok {
				return m.lookedUp(n, as[integer](m.get(addr.Index)))
			}
		}
		return loaded
	case token.ARROW:
		m.inexact = true
		return m.outcome(v, v.Type(), unsure)
	case token.NOT:
		b := as[boolean](x)
		b.is = !b.is
		return b
	case token.XOR:
		r := m.limits(v.Type())
		return exactly(r.Lo.Add(r.Hi)).sub(as[integer](x))
	}
	if f, ok := x.(float); ok {
		return float{-f.f, f.sources}
	}
	return m.wrap(integer{}.sub(as[integer](x)), v.Type())
}

// assert carries out a type assertion. The input may supply the dynamic type.
func (m *machine) assert(v *ssa.TypeAssert, r reference) value {
	target, toInterface := m.core(v.AssertedType).(*types.Interface)
	ok, result := boolean{}, value(r)
	switch {
	case r.dynamic != nil && toInterface:
		ok.is = types.Implements(r.dynamic, target)
	case r.dynamic != nil:
		ok.is, result = types.Identical(r.dynamic, v.AssertedType), r.boxed
	case r.node != nil && r.present.is:
		m.inexact = true
		dynamic := r.node.child(step{kind: toDynamic, t: v.AssertedType}, v.AssertedType)
		if ok.is = true; v.CommaOk {
			ok = as[boolean](m.supplied(dynamic.child(step{kind: toKey}, types.Typ[types.Bool])))
		}
		if known := m.dynamic[r.node]; ok.is && !toInterface && known != nil && !types.Identical(known, v.AssertedType) {
			abandon()
		} else if ok.is && !toInterface {
			m.dynamic[r.node], result = v.AssertedType, m.read(&cell{t: v.AssertedType, node: dynamic})
		}
	}
	switch {
	case v.CommaOk && !ok.is:
		return tuple{m.zero(v.AssertedType), ok}
	case v.CommaOk:
		return tuple{result, ok}
	case !ok.is:
		abandon()
	}
	return result
}
