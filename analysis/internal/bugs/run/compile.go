package run

import (
	"go/constant"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
)

// A compiler turns a function into instructions over registers. Its parameters and then its free variables come first.
type compiler struct {
	*Program
	code      *Code
	registers map[ssa.Value]int32
	fused     map[ssa.Value]bool // addresses of elements that are only loaded from
	source    ssa.Instruction
}

func (p *Program) compile(code *Code) {
	fn := code.function
	c := &compiler{Program: p, code: code, registers: map[ssa.Value]int32{}, fused: map[ssa.Value]bool{}}
	for _, param := range fn.Params {
		c.register(param)
	}
	for _, variable := range fn.FreeVars {
		c.register(variable)
	}
	starts := make([]int32, len(fn.Blocks))
	for _, b := range fn.Blocks {
		starts[b.Index] = int32(len(code.instrs))
		c.block(b)
	}
	for i := range code.instrs {
		for k, e := range code.instrs[i].edges {
			code.instrs[i].edges[k].to = starts[e.to]
		}
	}
	if code.recoverAt = -1; fn.Recover != nil {
		code.recoverAt = starts[fn.Recover.Index]
	}
}

func (c *compiler) block(b *ssa.BasicBlock) {
	order := b.Instrs
	if c.config.Order != nil && b.Parent().Pkg != nil {
		order = c.config.Order(b)
	}
	order = slices.DeleteFunc(slices.Clone(order), func(source ssa.Instruction) bool {
		_, isPhi := source.(*ssa.Phi)
		_, isDebug := source.(*ssa.DebugRef)
		return isPhi || isDebug
	})
	for i, source := range order {
		if address, ok := source.(*ssa.IndexAddr); ok && isSoleUse(address, order[i+1]) {
			c.fused[address] = true
		}
		c.source = source
		c.instruction(source)
	}
}

// isSoleUse reports whether next loads from an address that nothing else uses.
func isSoleUse(address *ssa.IndexAddr, next ssa.Instruction) bool {
	if load, ok := next.(*ssa.UnOp); !ok || load.X != address {
		return false
	}
	for _, use := range *address.Referrers() {
		if _, isDebug := use.(*ssa.DebugRef); use != next && !isDebug {
			return false
		}
	}
	return true
}

func (c *compiler) emit(in instr) {
	c.instrs++
	in.id, in.source, in.watch = c.instrs, c.source, c.config.Watch(c.source)
	if result, ok := c.source.(ssa.Value); ok && in.op != opGlobal {
		in.dst = c.register(result)
	}
	c.code.mayGiveUp = c.code.mayGiveUp || in.op == opUnsupported
	c.code.instrs = append(c.code.instrs, in)
}

func (c *compiler) register(v ssa.Value) int32 {
	r, ok := c.registers[v]
	if !ok {
		r = c.newRegister()
		c.registers[v] = r
	}
	return r
}

func (c *compiler) newRegister() int32 {
	c.code.registers++
	return int32(c.code.registers - 1)
}

func (c *compiler) constant(v Value) int32 {
	c.code.constants = append(c.code.constants, v)
	return -int32(len(c.code.constants))
}

// operand returns where a value is to be found. A missing one is zero.
func (c *compiler) operand(v ssa.Value) int32 {
	switch v := v.(type) {
	case nil:
		return c.constant(Value{})
	case *ssa.Const:
		return c.constant(c.constantValue(v))
	case *ssa.Function:
		return c.constant(Value{Ref: c.closureOf(v)})
	case *ssa.Global:
		address := c.newRegister()
		c.emit(instr{op: opGlobal, dst: address, global: c.globalOf(v), x: c.constant(Value{}), y: c.constant(Value{})})
		return address
	}
	return c.register(v)
}

func (c *compiler) operands(values ...ssa.Value) []int32 {
	list := make([]int32, len(values))
	for i, v := range values {
		list[i] = c.operand(v)
	}
	return list
}

func (c *compiler) closureOf(fn *ssa.Function) *Closure {
	declared, _ := fn.Object().(*types.Func)
	return &Closure{code: c.codeOf(fn, c.code.given), Func: declared}
}

func (c *compiler) constantValue(k *ssa.Const) Value {
	if k.Value == nil {
		return Value{}
	}
	switch s := c.shape(k); s.class {
	case boolClass:
		return Bool(constant.BoolVal(k.Value))
	case stringClass:
		if k.Value.Kind() == constant.String && constant.StringVal(k.Value) != "" {
			return Text(constant.StringVal(k.Value))
		}
	case floatClass:
		return Float(s.rounded(k.Float64()))
	case unsignedClass:
		return Value{N: int64(k.Uint64())}
	case signedClass:
		return Value{N: k.Int64()}
	}
	return Value{}
}

func (c *compiler) resolve(t types.Type) types.Type { return c.code.given.Resolve(t) }

// shape returns that of a value, or none for a missing one.
func (c *compiler) shape(v ssa.Value) shape {
	if v == nil {
		return shape{}
	}
	return c.shapeOf(c.resolve(v.Type()))
}

// inner returns the type that a pointer points to, or that of the elements of a container.
func (c *compiler) inner(t types.Type) types.Type {
	if container, ok := c.resolve(t).Underlying().(interface{ Elem() types.Type }); ok {
		return c.resolve(container.Elem())
	}
	return types.Typ[types.Byte]
}

// arrayLength returns that of the array which t is or points to, or 0.
func (c *compiler) arrayLength(t types.Type) int64 {
	t = c.resolve(t)
	if _, isPointer := t.Underlying().(*types.Pointer); isPointer {
		t = c.inner(t)
	}
	if a, ok := t.Underlying().(*types.Array); ok {
		return a.Len()
	}
	return 0
}

// sizeOf takes a word for a type whose size depends on type parameters.
func (c *compiler) sizeOf(t types.Type) int64 {
	var isPlain func(types.Type) bool
	isPlain = func(t types.Type) bool {
		switch u := t.Underlying().(type) {
		case *types.Array:
			return !gotype.IsParam(t) && isPlain(u.Elem())
		case *types.Struct:
			return !slices.ContainsFunc(slices.Collect(u.Fields()), func(f *types.Var) bool { return !isPlain(f.Type()) })
		}
		return !gotype.IsParam(t)
	}
	if !isPlain(t) {
		return 8
	}
	return c.sizes.Sizeof(t)
}

func (c *compiler) edges(from *ssa.BasicBlock) (list []edge) {
	for _, to := range from.Succs {
		e, pred := edge{to: int32(to.Index)}, slices.Index(to.Preds, from)
		entersLoop := !to.Dominates(from) && slices.ContainsFunc(to.Preds, to.Dominates)
		for _, source := range to.Instrs {
			if phi, ok := source.(*ssa.Phi); ok {
				e.moves = append(e.moves, move{c.register(phi), c.operand(phi.Edges[pred]), entersLoop && c.shape(phi).isMeasured()})
			}
		}
		list = append(list, e)
	}
	return list
}
