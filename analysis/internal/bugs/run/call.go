package run

import (
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A callee is what an instruction calls: a known function, a method, or else the function that x is.
type callee struct {
	static *Closure
	method *types.Func
	name   string // of a library function, in code of another package
}

// A Call is one that a [World] has to answer for.
type Call struct {
	Site      ssa.CallInstruction // nil unless the package makes this very call
	Func      *types.Func         // nil for a function value of the input
	Name      string              // in the place of Func, if code of another package calls
	Signature *types.Signature    // nil if code of another package calls
	Args      []Value             // starting with the receiver; valid until the call returns

	Owner      *Node // the function or interface of the input that is called
	IsDeferred bool  // and the program is panicking
}

const maxCallDepth = 70

// reserve returns room for some values at the top of the stack.
func (m *Machine) reserve(n int) []Value {
	if m.top+n > len(m.stack) {
		// The calls in progress keep the old stack.
		m.stack = make([]Value, 2*(m.top+n)+1024)
	}
	return m.stack[m.top : m.top+n]
}

func (m *Machine) callFrom(a *activation, in *instr, target Value) Value {
	// The first place is for the receiver of a call through an interface.
	args := m.reserve(1 + len(in.args))
	m.top += len(args)
	for i, operand := range in.args {
		args[1+i] = *a.get(operand)
	}
	result := m.dispatch(in, target, args)
	m.top -= len(args)
	return result
}

// prepared returns the call of a go or defer statement, with its operands as they are now.
func (m *Machine) prepared(a *activation, in *instr, target Value) func() {
	args := append([]Value{{}}, a.values(in.args)...)
	return func() {
		m.instr = in
		m.dispatch(in, target, args)
	}
}

func (m *Machine) dispatch(in *instr, target Value, args []Value) Value {
	site, _ := in.source.(ssa.CallInstruction)
	switch c := in.callee; {
	case c.name != "":
		result, ok := m.world.Perform(m, &Call{Name: c.name, Args: args[1:]})
		if !ok {
			panic(unsupported{})
		}
		return result
	case c.static != nil:
		return m.callClosure(site, c.static, args[1:])
	case c.method != nil && in.typ != nil:
		return m.invoke(site, Value{Ref: &Boxed{Type: in.typ, Value: target}}, c.method, args)
	case c.method != nil:
		return m.invoke(site, target, c.method, args)
	}
	m.needPresent(target)
	return m.callClosure(site, as[*Closure](target), args[1:])
}

// Call calls a function value.
func (m *Machine) Call(fn Value, args ...Value) Value {
	return m.callClosure(nil, as[*Closure](fn), args)
}

// Invoke calls the method with an exported name of the value in an interface. It returns false if that has none.
func (m *Machine) Invoke(receiver Value, name string, args ...Value) (Value, bool) {
	boxed := as[*Boxed](receiver)
	t := boxed.Type
	if t == nil && boxed.Node != nil {
		t = boxed.Node.Type
	} else if t == nil {
		return Value{}, false
	}
	found := m.methodOf(t, nil, name)
	if found == nil {
		return Value{}, false
	}
	return m.invoke(nil, receiver, found.declared, append([]Value{{}}, args...)), true
}

func (m *Machine) callClosure(site ssa.CallInstruction, c *Closure, args []Value) Value {
	if site != nil && m.instr.watch != 0 {
		m.world.Enter(m, m.describe(site, c, args))
	}
	switch {
	case c.Native != nil:
		return c.Native(args)
	case c.code == nil:
		return m.callOutside(m.describe(site, c, args))
	case c.code.instrs == nil:
		m.compile(c.code)
	}
	isLast := m.frame.IsLast && c.code.function != nil && m.isLastCall(site)
	if !c.code.mayGiveUp || m.depth == 0 || c.code.function == nil {
		return m.enter(c.code, args, c.Bindings, isLast)
	}
	if result, ok := m.tryEnter(c.code, args, c.Bindings, isLast); ok {
		return result
	}
	return m.world.Guess(m, m.describe(site, c, args))
}

// isLastCall reports whether the course ends with a call, as far as the present function goes. A library may call back many times.
func (m *Machine) isLastCall(site ssa.CallInstruction) bool {
	_, isPlain := site.(*ssa.Call)
	return m.frame.Function == nil || isPlain && !m.course.GoesOnAfter(site)
}

// tryEnter returns false if the function comes to something that cannot be followed.
func (m *Machine) tryEnter(code *Code, args, bindings []Value, isLast bool) (result Value, ok bool) {
	stopped := m.attempt(func() { result = m.enter(code, args, bindings, isLast) })
	if stopped != nil && stopped != (unsupported{}) {
		panic(stopped)
	}
	return result, stopped == nil
}

func (m *Machine) describe(site ssa.CallInstruction, c *Closure, args []Value) *Call {
	call := &Call{Site: site, Func: c.Func, Args: args, Owner: c.Node}
	switch {
	case site != nil:
		call.Signature = site.Common().Signature()
		_, isDeferred := site.(*ssa.Defer)
		call.IsDeferred = isDeferred && m.isPanicking
	case c.Func != nil:
		call.Signature = c.Func.Signature()
	case c.Node != nil:
		call.Signature = c.Node.Type.Underlying().(*types.Signature)
	case c.code != nil:
		call.Signature = c.code.function.Signature
	}
	return call
}

func (m *Machine) callOutside(call *Call) Value {
	m.Charge(6)
	if result, ok := m.world.Perform(m, call); ok {
		return result
	}
	if code := m.importedCode(call.Func); code != nil {
		if result, ok := m.tryEnter(code, call.Args, nil, false); ok {
			return result
		}
	}
	return m.world.Guess(m, call)
}

// enter runs a function that has been compiled.
func (m *Machine) enter(code *Code, args, bindings []Value, isLast bool) (result Value) {
	if m.depth++; m.depth > maxCallDepth {
		panic(exhausted{})
	}
	if m.Charge(2); m.onEnter != nil && m.aside == 0 {
		m.onEnter(code.function, args)
	}
	a := activation{code: code, registers: m.reserve(code.registers + 1)}
	copy(a.registers[copy(a.registers, args):], bindings)
	caller, in := m.frame, m.instr
	m.top += len(a.registers)
	m.frame = &Frame{Function: code.function, Caller: caller, Call: m.At(), IsAside: m.aside > 0, IsLast: isLast, site: m.siteOf(code, in)}
	if code.hasDefer {
		result = m.executeWithDefers(a)
	} else {
		result = m.execute(&a, 0)
	}
	m.frame, m.instr = caller, in
	m.top -= len(a.registers)
	m.depth--
	return result
}

// siteOf returns what keeps the slots of a call apart from those of others. Recursion comes to nothing new.
func (m *Machine) siteOf(code *Code, call *instr) uint32 {
	for f := m.frame; f != nil && code.function != nil; f = f.Caller {
		if f.Function == code.function {
			return f.site
		}
	}
	return call.id
}

func (m *Machine) executeWithDefers(a activation) (result Value) {
	breaks := len(m.trace.Breaks)
	switch stopped := m.attempt(func() { result = m.execute(&a, 0) }); stopped.(type) {
	case nil:
		return result
	case crash:
	default:
		panic(stopped)
	}
	m.isPanicking = true
	if m.runDeferred(&a); m.isPanicking {
		m.isPanicking = false
		panic(crash{})
	}
	// The program has expected the panic.
	m.trace.Breaks = m.trace.Breaks[:breaks]
	if a.code.recoverAt < 0 {
		panic(unsupported{})
	}
	return m.execute(&a, a.code.recoverAt)
}

func (m *Machine) runDeferred(a *activation) {
	for len(a.deferred) > 0 {
		last := a.deferred[len(a.deferred)-1]
		a.deferred = a.deferred[:len(a.deferred)-1]
		last()
	}
}

// Recover carries out recover. Whether the value has one type or another is not known.
func (m *Machine) Recover() Value {
	if !m.isPanicking {
		return Value{}
	}
	m.isPanicking = false
	return Value{Ref: &Boxed{}}
}

// A method is what a name selects in a type.
type method struct {
	declared *types.Func
	path     []int // the embedded fields on the way
	closure  *Closure
}

type methodKey struct {
	t    types.Type
	name string
}

// methodOf returns nil if t has no such method.
func (p *Program) methodOf(t types.Type, pkg *types.Package, name string) *method {
	key := methodKey{t, name}
	found, ok := p.methods[key]
	if ok {
		return found
	}
	object, path, _ := types.LookupFieldOrMethod(t, true, pkg, name)
	if declared, isMethod := object.(*types.Func); isMethod {
		found = &method{declared, path[:len(path)-1], &Closure{Func: declared}}
		if fn := p.config.Package.Prog.FuncValue(declared.Origin()); fn != nil {
			found.closure.code = p.codeOf(fn, receiverArguments(declared, fn))
		}
	}
	p.methods[key] = found
	return found
}

func receiverArguments(declared *types.Func, origin *ssa.Function) TypeArguments {
	receiver := declared.Signature().Recv().Type()
	if pointee := gotype.Pointee(receiver); pointee != nil {
		receiver = pointee
	}
	if named, ok := types.Unalias(receiver).(*types.Named); ok && named.TypeArgs().Len() > 0 {
		return bind(origin.TypeParams(), slices.Collect(named.TypeArgs().Types()), nil)
	}
	return nil
}

// invoke calls a method through an interface. The first of the arguments is a place for the receiver.
func (m *Machine) invoke(site ssa.CallInstruction, target Value, declared *types.Func, args []Value) Value {
	m.needPresent(target)
	boxed := as[*Boxed](target)
	if boxed.Type == nil {
		if args[0] = target; boxed.Node != nil {
			boxed.Node.IsRead = true
		}
		return m.callClosure(site, &Closure{Func: declared, Node: boxed.Node}, args)
	}
	found := m.methodOf(boxed.Type, declared.Pkg(), declared.Name())
	if found == nil {
		panic(unsupported{})
	}
	receiver, t := m.Embedded(boxed.Value, boxed.Type, found.path)
	if isPointer := gotype.Pointee(t) != nil; isPointer && gotype.Pointee(found.declared.Signature().Recv().Type()) == nil {
		receiver, t = m.Load(m.Cell(receiver)), gotype.Pointee(t)
	}
	if types.IsInterface(t) {
		return m.invoke(site, receiver, declared, args)
	}
	args[0] = receiver
	return m.callClosure(site, found.closure, args)
}

// Embedded returns the field that a path leads to from a struct or a pointer to one, with its type.
// A field that is no pointer is given by its address.
func (m *Machine) Embedded(v Value, t types.Type, path []int) (Value, types.Type) {
	for _, index := range path {
		if gotype.Pointee(t) == nil {
			v, t = PointerTo(m.copied(v)), types.NewPointer(t)
		}
		fields := gotype.StructOf(gotype.Pointee(t))
		cell := m.FieldOf(m.Cell(v), index, fields.NumFields())
		if t = fields.Field(index).Type(); gotype.Pointee(t) != nil {
			v = m.Load(cell)
		} else {
			v, t = Value{Ref: cell}, types.NewPointer(t)
		}
	}
	return v, t
}
