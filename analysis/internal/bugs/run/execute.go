package run

// An activation is the state of one call.
type activation struct {
	code      *Code
	registers []Value
	deferred  []func()
}

func (a *activation) get(operand int32) *Value {
	if operand < 0 {
		return &a.code.constants[^operand]
	}
	return &a.registers[operand]
}

// execute runs a function from an instruction on, and returns its results.
// It has the instructions that are run most, and leaves the rest to compute.
func (m *Machine) execute(a *activation, pc int32) Value {
	for instrs := a.code.instrs; ; {
		in := &instrs[pc]
		m.instr = in
		m.steps++
		pc++
		x, y := a.get(in.x), a.get(in.y)
		switch in.op {
		case opJump:
			pc = m.follow(a, &in.edges[0])
		case opIf:
			pc = m.follow(a, &in.edges[m.branch(*x)])
		case opReturn:
			if len(in.args) == 1 {
				return *a.get(in.args[0])
			} else if len(in.args) == 0 {
				return Value{}
			}
			return Tuple(a.values(in.args)...)
		case opMove:
			a.registers[in.dst] = *x
		case opArithmetic:
			a.registers[in.dst] = m.arithmetic(in, *x, *y)
		case opCompareIntegers:
			a.registers[in.dst] = m.compareIntegers(in.token, in.shape, *x, *y)
		case opConvert:
			a.registers[in.dst] = m.convertInteger(in, *x)
		case opLoad:
			a.registers[in.dst] = m.load(in, *x)
		case opFieldAddress:
			a.registers[in.dst] = Value{Ref: m.fieldAddress(*x, int(in.z), int(in.n), in.shape)}
		case opIndex:
			a.registers[in.dst] = m.index(in, *x, *y)
		case opExtract:
			a.registers[in.dst] = as[*tuple](*x).values[in.n]
		case opCall:
			a.registers[in.dst] = m.callFrom(a, in, *x)
		case opStore:
			m.Store(m.Cell(*x), *y)
		case opUpdate, opSend, opDefer, opGo, opRunDefers, opPanic, opClear, opDelete, opClose, opAssert, opUnsupported:
			m.perform(a, in, *x, *y)
		default:
			a.registers[in.dst] = m.compute(a, in, *x, *y)
		}
	}
}

func (a *activation) values(operands []int32) []Value {
	values := make([]Value, len(operands))
	for i, operand := range operands {
		values[i] = *a.get(operand)
	}
	return values
}

// follow sets the phis at the end of an edge, all at once, and returns where it leads.
func (m *Machine) follow(a *activation, e *edge) int32 {
	m.Charge(len(e.moves))
	if len(e.moves) == 0 {
		return e.to
	}
	moved := m.reserve(len(e.moves))
	for i, move := range e.moves {
		if moved[i] = *a.get(move.src); move.startsLoop {
			moved[i] = m.marked(moved[i], Round)
		}
	}
	for i, move := range e.moves {
		a.registers[move.dst] = moved[i]
	}
	return e.to
}

func (m *Machine) load(in *instr, pointer Value) Value {
	v := m.Load(m.Cell(pointer))
	if _, isShared := v.Ref.(*view); isShared && in.shape.class == arrayClass {
		return m.ownArray(v)
	}
	return v
}

// perform carries out an instruction that has no result.
func (m *Machine) perform(a *activation, in *instr, x, y Value) {
	switch in.op {
	case opUpdate:
		m.update(as[*table](x), y, *a.get(in.z))
	case opDelete:
		if t, ok := x.Ref.(*table); ok {
			if e := m.find(t, y); e != nil {
				m.remove(t, e)
			}
		}
	case opClear:
		m.clear(x)
	case opSend:
		m.send(x, y)
	case opClose:
		m.closeChannel(x)
	case opDefer:
		a.deferred = append(a.deferred, m.prepared(a, in, x))
	case opGo:
		m.spawn(m.prepared(a, in, x))
	case opRunDefers:
		m.runDeferred(a)
	case opAssert:
		for i, operand := range in.args {
			if in.watch != 0 && !m.judge(i, ConstraintOf(*a.get(operand)), true, Break{Fits: true}) {
				break
			}
		}
	case opPanic:
		panic(crash{})
	default:
		panic(unsupported{})
	}
}

func (m *Machine) clear(x Value) {
	if t, ok := x.Ref.(*table); ok {
		for _, e := range t.entries {
			m.remove(t, e)
		}
		return
	}
	m.copyElements(viewOf(x), view{array: &array{size: x.N}}, x.N)
}

// compute returns the result of an instruction that execute leaves to it.
func (m *Machine) compute(a *activation, in *instr, x, y Value) Value {
	switch in.op {
	case opCompare:
		return m.compare(in, x, y)
	case opFloatArithmetic:
		return m.floatArithmetic(in.token, in.shape, x, y)
	case opExtreme:
		for _, operand := range in.args {
			x = m.extreme(in, x, *a.get(operand))
		}
		return x
	case opConcat:
		return m.Concat(x, y)
	case opNot:
		return Not(x)
	case opAlloc:
		if in.inner > 0 && m.aside > 0 {
			// Even if this call sets no field, a later one is to find them as an earlier one has left them.
			return PointerTo(Value{Ref: m.newRecord(int(in.inner))})
		}
		return PointerTo(Value{})
	case opGlobal:
		return Value{Ref: m.variable(in.global)}
	case opField:
		return m.field(x, int(in.z), int(in.n), in.shape)
	case opMakeInterface:
		return Value{Ref: &Boxed{Type: in.typ, Value: x}}
	case opError:
		return Value{Ref: &Boxed{}}
	case opAssertType:
		return m.assertType(in, x)
	case opMakeClosure:
		return Value{Ref: &Closure{code: as[*Closure](x).code, Bindings: a.values(in.args)}}
	case opRecover:
		return m.Recover()
	case opFloatOfInteger, opIntegerOfFloat, opConvertFloat, opStringOfBytes, opBytesOfString, opRunesOfString, opStringOfRunes, opStringOfRune:
		return m.convert(in, x)
	}
	return m.computeOnContainer(a, in, x, y)
}

func (m *Machine) convert(in *instr, x Value) Value {
	switch in.op {
	case opFloatOfInteger:
		return m.floatOfInteger(in, x)
	case opIntegerOfFloat:
		return m.integerOfFloat(in, x)
	case opConvertFloat:
		return m.convertFloat(in, x)
	case opStringOfBytes:
		return m.Copy(x, 0)
	case opBytesOfString:
		return m.Bytes(x)
	case opRunesOfString:
		return m.runesOf(x)
	case opStringOfRunes:
		return m.stringOfRunes(x)
	}
	return EncodeRune(x)
}

func (m *Machine) computeOnContainer(a *activation, in *instr, x, y Value) Value {
	switch in.op {
	case opIndexAddress:
		elements, offset := m.position(in, x, y)
		return Value{Ref: m.addressOf(elements, offset)}
	case opSlice:
		return m.slice(in, x, [3]Value{*a.get(in.args[0]), *a.get(in.args[1]), *a.get(in.args[2])})
	case opMakeSlice:
		return m.makeSlice(in, x, y)
	case opArrayPointer:
		pointer := m.toArrayPointer(in, x)
		if in.shape.class == arrayClass {
			return m.ownArray(Value{N: in.n, Ref: x.Ref})
		}
		return pointer
	case opLen, opCap:
		return m.measure(in, x)
	case opAppend:
		return m.Append(x, y, in.n)
	case opCopy:
		return m.CopyInto(x, y)
	case opResize:
		return m.resized(in, x, y)
	case opMakeMap:
		return Value{Ref: &table{}}
	case opLookup:
		return m.lookupFor(in, x, y)
	case opRange:
		return m.iterate(in, x)
	case opNext:
		return m.next(in, as[*iterator](x))
	case opMakeChannel:
		m.check(0, AtMost(Value{}, bound(x, in.from)))
		return Value{Ref: &channel{}}
	case opReceive:
		value, sent := m.receive(x, in.typ, in.commaOK)
		if in.commaOK {
			return Tuple(value, sent)
		}
		return value
	}
	return m.selectCase(in, a.values(in.args))
}

func (m *Machine) measure(in *instr, x Value) Value {
	switch c, isChannel := x.Ref.(*channel); {
	case isChannel && in.op == opLen && c.node == nil:
		return Int(len(c.queue))
	case isChannel:
		return m.atomOf(m.Outcome(Guess), Number, 1, Only(1))
	case in.from.class == mapClass:
		return Size(x)
	case in.from.class == arrayClass || in.from.class == pointerClass:
		return Value{N: in.n}
	case in.op == opCap:
		return x.Len().Plus(viewOf(x).spare)
	}
	return x.Len()
}

// resized carries out unsafe.String and unsafe.Slice, if their pointer is the data of a string or slice.
func (m *Machine) resized(in *instr, data, length Value) Value {
	m.check(0, AtMost(Value{}, bound(length, in.counts[0])))
	if _, isData := data.Ref.(*view); length.N > data.N || !isData && length.N > 0 {
		panic(unsupported{})
	} else if !isData {
		return length
	}
	return Clip(Sub(data, Value{}, length))
}
