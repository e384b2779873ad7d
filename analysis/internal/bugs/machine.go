package bugs

import (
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
	answers   map[question]value // since code that was not run last changed anything

	escaped   []value
	stoodIn   bool // for some call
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
	f := &frame{fn: fn, values: m.search.registers(len(m.frames)), caller: m.top(), call: m.top().instr}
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
				if isFailureWithoutError(instr, results) {
					abandon()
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
