package bugs

import (
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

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
		if c.node != nil && c.node.class == unsure {
			m.escape(v)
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
	case *ssa.Select:
		return m.choose(v)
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

// choose lets the input say which case of a select is ready, and what it receives.
func (m *machine) choose(v *ssa.Select) tuple {
	m.inexact = true
	for _, state := range v.States {
		if state.Send != nil {
			m.forgetAll(v, []value{m.get(state.Send)})
		}
	}
	results, cases := as[tuple](m.outcome(v, v.Type(), unsure)), interval.Of(-1, int64(len(v.States)-1))
	if v.Blocking {
		cases.Lo = interval.Int{}
	}
	m.require([]ir.Conj{ir.Within(as[integer](results[0]).sym, cases)}, shape, v.Pos())
	return results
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
		dynamic := r.node.asserted(v.AssertedType)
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
