package run

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// An opcode says what an instruction does. Exported code has only those before opGlobal.
type opcode uint8

const (
	opUnsupported opcode = iota
	opMove
	opJump
	opIf
	opReturn
	opPanic
	opArithmetic
	opCompareIntegers
	opCompare
	opFloatArithmetic
	opExtreme
	opConcat
	opNot
	opConvert
	opFloatOfInteger
	opIntegerOfFloat
	opConvertFloat
	opStringOfBytes
	opBytesOfString
	opRunesOfString
	opStringOfRunes
	opStringOfRune
	opAlloc
	opLoad
	opStore
	opFieldAddress
	opField
	opIndexAddress
	opIndex
	opSlice
	opMakeSlice
	opArrayPointer
	opLen
	opCap
	opAppend
	opCopy
	opClear
	opMakeMap
	opLookup
	opUpdate
	opDelete
	opRange
	opNext
	opExtract
	opCall
	opMakeInterface
	opError

	opGlobal
	opAssertType
	opMakeClosure
	opDefer
	opRunDefers
	opRecover
	opGo
	opMakeChannel
	opSend
	opReceive
	opSelect
	opClose
	opAssert
	opResize
)

// operation emits an instruction with one or two operands.
func (c *compiler) operation(in instr, x, y ssa.Value) {
	in.x, in.y, in.from = c.operand(x), c.operand(y), c.shape(x)
	c.emit(in)
}

func (c *compiler) instruction(source ssa.Instruction) {
	switch s := source.(type) {
	case *ssa.Jump:
		c.operation(instr{op: opJump, edges: c.edges(s.Block())}, nil, nil)
	case *ssa.If:
		c.operation(instr{op: opIf, edges: c.edges(s.Block())}, s.Cond, nil)
	case *ssa.Return:
		c.operation(instr{op: opReturn, args: c.operands(s.Results...)}, nil, nil)
	case *ssa.Panic:
		c.operation(instr{op: opPanic}, nil, nil)
	case *ssa.RunDefers:
		c.operation(instr{op: opRunDefers}, nil, nil)
	case *ssa.Store:
		c.operation(instr{op: opStore}, s.Addr, s.Val)
	case *ssa.MapUpdate:
		c.operation(instr{op: opUpdate, z: c.operand(s.Value)}, s.Map, s.Key)
	case *ssa.Send:
		c.operation(instr{op: opSend}, s.Chan, s.X)
	case ssa.CallInstruction:
		c.call(s)
	case ssa.Value:
		c.value(s)
	}
}

func (c *compiler) value(v ssa.Value) {
	switch v := v.(type) {
	case *ssa.BinOp:
		c.binary(v)
	case *ssa.UnOp:
		c.unary(v)
	case *ssa.Alloc:
		in := instr{op: opAlloc}
		if t := c.inner(v.Type()); gotype.StructOf(t) != nil && !isForeign(t, c.config.Package.Pkg) {
			in.inner = int32(gotype.StructOf(t).NumFields())
		}
		c.operation(in, nil, nil)
	case *ssa.ChangeType:
		c.operation(instr{op: opMove}, v.X, nil)
	case *ssa.ChangeInterface:
		c.operation(instr{op: opMove}, v.X, nil)
	case *ssa.Convert:
		c.convert(v, v.X)
	case *ssa.MultiConvert:
		c.convert(v, v.X)
	case *ssa.SliceToArrayPointer:
		c.operation(instr{op: opArrayPointer, n: c.arrayLength(v.Type())}, v.X, nil)
	case *ssa.MakeInterface:
		c.makeInterface(v)
	case *ssa.TypeAssert:
		c.operation(instr{op: opAssertType, typ: c.resolve(v.AssertedType), commaOK: v.CommaOk}, v.X, nil)
	case *ssa.MakeClosure:
		c.operation(instr{op: opMakeClosure, args: c.operands(v.Bindings...)}, v.Fn, nil)
	case *ssa.Extract:
		c.operation(instr{op: opExtract, n: int64(v.Index)}, v.Tuple, nil)
	case *ssa.FieldAddr:
		c.field(opFieldAddress, v.X, c.inner(v.X.Type()), v.Field)
	case *ssa.Field:
		c.field(opField, v.X, c.resolve(v.X.Type()), v.Field)
	default:
		c.container(v)
	}
}

// container translates what works on arrays, slices, maps and channels.
func (c *compiler) container(v ssa.Value) {
	switch v := v.(type) {
	case *ssa.IndexAddr:
		in := instr{op: opIndexAddress, n: c.arrayLength(v.X.Type()), counts: [3]shape{c.shape(v.Index)}}
		if c.fused[v] {
			in.op, in.shape = opIndex, c.shapeOf(c.inner(v.Type()))
		}
		if gotype.PointsToMixed(v.X.Type()) && in.n == 0 {
			in.op = opUnsupported
		}
		c.operation(in, v.X, v.Index)
	case *ssa.Index:
		c.operation(instr{op: opIndex, shape: c.shape(v), n: c.arrayLength(v.X.Type()), counts: [3]shape{c.shape(v.Index)}}, v.X, v.Index)
	case *ssa.Slice:
		counts := [3]shape{c.shape(v.Low), c.shape(v.High), c.shape(v.Max)}
		c.operation(instr{op: opSlice, n: c.arrayLength(v.X.Type()), counts: counts, args: c.operands(v.Low, v.High, v.Max)}, v.X, nil)
	case *ssa.MakeSlice:
		c.operation(instr{op: opMakeSlice, counts: [3]shape{c.shape(v.Len), c.shape(v.Cap)}}, v.Len, v.Cap)
	case *ssa.MakeMap:
		c.operation(instr{op: opMakeMap}, nil, nil)
	case *ssa.MakeChan:
		c.operation(instr{op: opMakeChannel}, v.Size, nil)
	case *ssa.Lookup:
		c.operation(instr{op: opLookup, shape: c.shapeOf(c.inner(v.X.Type())), commaOK: v.CommaOk}, v.X, v.Index)
	case *ssa.Range:
		c.operation(instr{op: opRange}, v.X, nil)
	case *ssa.Next:
		c.operation(instr{op: opNext, shape: c.shape(v.Iter.(*ssa.Range).X)}, v.Iter, nil)
	case *ssa.Select:
		var args []int32
		for _, state := range v.States {
			args = append(args, c.operand(state.Chan), c.operand(state.Send))
		}
		c.operation(instr{op: opSelect, args: args}, nil, nil)
	default:
		c.operation(instr{op: opUnsupported}, nil, nil)
	}
}

func (c *compiler) makeInterface(v *ssa.MakeInterface) {
	if t := c.resolve(v.X.Type()); types.IsInterface(t) {
		c.operation(instr{op: opMove}, v.X, nil)
	} else {
		c.operation(instr{op: opMakeInterface, typ: t}, v.X, nil)
	}
}

func (c *compiler) field(op opcode, x ssa.Value, of types.Type, index int) {
	fields := of.Underlying().(*types.Struct)
	t := c.resolve(fields.Field(index).Type())
	in := instr{op: op, shape: c.shapeOf(t), z: int32(index), n: int64(fields.NumFields())}
	if inner, ok := t.Underlying().(*types.Struct); ok && !isForeign(t, c.config.Package.Pkg) {
		in.inner = int32(inner.NumFields())
	}
	c.operation(in, x, nil)
}

func isForeign(t types.Type, pkg *types.Package) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Pkg() != pkg
}

func (c *compiler) binary(v *ssa.BinOp) {
	in := instr{token: v.Op, shape: c.shape(v.X), counts: [3]shape{c.shape(v.Y)}}
	isComparison := v.Op.Precedence() == token.EQL.Precedence()
	switch {
	case isComparison && in.shape.isInteger():
		in.op = opCompareIntegers
	case isComparison && in.shape.class != unknownClass:
		in.op = opCompare
	case in.shape.isInteger():
		in.op = opArithmetic
	case in.shape.class == floatClass:
		in.op = opFloatArithmetic
	case in.shape.class == stringClass:
		in.op = opConcat
	}
	c.operation(in, v.X, v.Y)
}

func (c *compiler) unary(v *ssa.UnOp) {
	s := c.shape(v)
	switch {
	case v.Op == token.MUL && c.fused[v.X]:
		c.operation(instr{op: opMove}, v.X, nil)
	case v.Op == token.MUL:
		c.operation(instr{op: opLoad, shape: s}, v.X, nil)
	case v.Op == token.ARROW:
		c.operation(instr{op: opReceive, typ: c.inner(v.X.Type()), commaOK: v.CommaOk}, v.X, nil)
	case v.Op == token.NOT:
		c.operation(instr{op: opNot}, v.X, nil)
	case v.Op == token.XOR:
		c.emit(instr{op: opArithmetic, token: token.SUB, shape: s, x: c.constant(Value{N: s.wrap(-1)}), y: c.operand(v.X)})
	case s.isInteger():
		c.operation(instr{op: opArithmetic, token: token.SUB, shape: s}, nil, v.X)
	case s.class == floatClass:
		c.emit(instr{op: opFloatArithmetic, token: token.MUL, shape: s, x: c.constant(Float(-1)), y: c.operand(v.X)})
	default:
		c.operation(instr{op: opUnsupported}, nil, nil)
	}
}

func (c *compiler) convert(v, x ssa.Value) {
	in := instr{shape: c.shape(v), n: c.arrayLength(v.Type())}
	switch from, to := c.shape(x), in.shape; {
	case from.isInteger() && to.isInteger():
		in.op = opConvert
	case from.isInteger() && to.class == floatClass:
		in.op = opFloatOfInteger
	case from.class == floatClass && to.isInteger():
		in.op = opIntegerOfFloat
	case from.class == floatClass && to.class == floatClass:
		in.op = opConvertFloat
	case from.isInteger() && to.class == stringClass:
		in.op = opStringOfRune
	case from.class == stringClass && to.class == sliceClass:
		if in.op = opRunesOfString; IsText(c.resolve(v.Type())) {
			in.op = opBytesOfString
		}
	case from.class == sliceClass && to.class == stringClass:
		if in.op = opStringOfRunes; IsText(c.resolve(x.Type())) {
			in.op = opStringOfBytes
		}
	case from.class == sliceClass && (to.class == pointerClass || to.class == arrayClass):
		in.op = opArrayPointer
	case from.class == to.class && (from.class != pointerClass || c.keepsLayout(v, x)):
		in.op = opMove
	}
	c.operation(in, x, nil)
}

// keepsLayout reports whether a conversion of pointers is to unsafe.Pointer, or ends a cast between strings and bytes.
func (c *compiler) keepsLayout(v, x ssa.Value) bool {
	to := gotype.Pointee(c.resolve(v.Type()))
	if cast, ok := x.(*ssa.Convert); ok && to != nil {
		from := gotype.Pointee(c.resolve(cast.X.Type()))
		return from != nil && IsText(from) && IsText(to)
	}
	return to == nil
}

func (c *compiler) call(site ssa.CallInstruction) {
	common := site.Common()
	in := instr{op: opCall, callee: &callee{}, args: c.operands(common.Args...)}
	switch site.(type) {
	case *ssa.Go:
		in.op = opGo
	case *ssa.Defer:
		in.op, c.code.hasDefer = opDefer, true
	}
	switch target := common.Value.(type) {
	case *ssa.Builtin:
		c.builtin(site, target.Name())
	case *ssa.Function:
		in.callee.static = c.closureOf(target)
		c.operation(in, nil, nil)
	default:
		if in.callee.method = common.Method; common.IsInvoke() && !types.IsInterface(c.resolve(target.Type())) {
			in.typ = c.resolve(target.Type())
		}
		c.operation(in, target, nil)
	}
}

func (c *compiler) builtin(site ssa.CallInstruction, name string) {
	args := site.Common().Args
	var x, y ssa.Value
	if len(args) > 0 {
		x, y = args[0], args[len(args)-1]
	}
	if site.Value() == nil {
		return // of a built-in that is deferred or spawned, only a later test of a channel or map could tell
	}
	switch name {
	case "len", "cap":
		in := instr{op: opLen, n: c.arrayLength(x.Type())}
		if name == "cap" {
			in.op = opCap
		}
		c.operation(in, x, nil)
	case "append":
		c.operation(instr{op: opAppend, n: c.sizeOf(c.inner(x.Type()))}, x, y)
	case "copy":
		c.operation(instr{op: opCopy}, x, y)
	case "min":
		c.extreme(token.LEQ, args)
	case "max":
		c.extreme(token.GEQ, args)
	case "clear":
		c.operation(instr{op: opClear}, x, nil)
	case "delete":
		c.operation(instr{op: opDelete}, x, y)
	case "close":
		c.operation(instr{op: opClose}, x, nil)
	case "panic":
		c.operation(instr{op: opPanic}, nil, nil)
	case "recover":
		c.operation(instr{op: opRecover}, nil, nil)
	case "print", "println":
		c.operation(instr{op: opAssert, args: c.operands(args...)}, nil, nil)
	case "SliceData", "StringData", "ssa:wrapnilchk", "ssa:deferstack":
		c.operation(instr{op: opMove}, x, nil)
	case "String", "Slice":
		c.code.mayGiveUp = true
		c.operation(instr{op: opResize, counts: [3]shape{c.shape(y)}}, x, y)
	default:
		c.operation(instr{op: opUnsupported}, nil, nil)
	}
}

func (c *compiler) extreme(op token.Token, args []ssa.Value) {
	in := instr{op: opExtreme, token: op, shape: c.shape(args[0]), args: c.operands(args[1:]...)}
	if in.shape.class == stringClass {
		in.op = opUnsupported
	}
	c.operation(in, args[0], nil)
}
