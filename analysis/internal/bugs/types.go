package bugs

import (
	"go/constant"
	"go/types"
	"slices"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/domain/interval"
)

// core returns the underlying type of t, with a type for each type parameter.
func (m *machine) core(t types.Type) types.Type {
	for {
		param, ok := types.Unalias(t).(*types.TypeParam)
		if !ok {
			return t.Underlying()
		}
		if t = m.typeArgs[param]; t == nil {
			return standIn(param)
		}
	}
}

// standIn returns the type argument that a function is tried with: the shortest array, or else the first type allowed.
func standIn(param *types.TypeParam) types.Type {
	terms := gotype.Terms(param)
	if len(terms) == 0 {
		return types.Typ[types.Int]
	}
	return slices.MinFunc(terms, func(a, b types.Type) int {
		if x, y := gotype.ArrayOf(a), gotype.ArrayOf(b); x != nil && y != nil {
			return int(x.Len() - y.Len())
		}
		return 0
	})
}

func (m *machine) limits(t types.Type) interval.Interval {
	t = types.Default(m.core(t))
	if !gotype.Integer(t) {
		abandon()
	} else if gotype.Unsigned(t) {
		return interval.Unsigned(8 * int(m.search.Sizes.Sizeof(t)))
	}
	return interval.Signed(8 * int(m.search.Sizes.Sizeof(t)))
}

// leastSize returns a number of bytes, at least 1, that is no more than a value of type t takes unless it takes none.
func (m *machine) leastSize(t types.Type) int64 {
	switch t := m.core(t).(type) {
	case *types.Struct:
		var sum int64
		for field := range t.Fields() {
			sum += m.leastSize(field.Type())
		}
		return max(sum, 1)
	case *types.Array:
		return 1
	default:
		return m.search.Sizes.Sizeof(t)
	}
}

func (m *machine) zero(t types.Type) value {
	switch u := m.core(t).(type) {
	case *types.Struct, *types.Array:
		return aggregate{&cell{t: t}}
	case *types.Slice:
		return slice{}
	case *types.Basic:
		switch {
		case gotype.Integer(u):
			return integer{}
		case gotype.Boolean(u):
			return boolean{}
		case gotype.String(u):
			return text{}
		case u.Info()&types.IsFloat != 0:
			return float{}
		}
	}
	return reference{}
}

func (m *machine) constant(k constant.Value, t types.Type) value {
	switch zero := m.zero(t); zero.(type) {
	case integer:
		if n, ok := constant.Int64Val(constant.ToInt(k)); ok {
			return constant64(n)
		}
		n, _ := constant.Uint64Val(constant.ToInt(k))
		return exactly(interval.FromUint64(n))
	case boolean:
		return boolean{is: constant.BoolVal(k)}
	case text:
		return literalText(constant.StringVal(k))
	case float:
		f, _ := constant.Float64Val(k)
		return float{f: f}
	}
	abandon()
	return nil
}
