package bugs

import (
	"go/token"
	"go/types"
	"math"
	"math/big"
	"slices"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/domain/interval"
)

func (m *machine) floatBinary(v *ssa.BinOp, x, y float) float {
	z := map[token.Token]float64{token.ADD: x.f + y.f, token.SUB: x.f - y.f, token.MUL: x.f * y.f, token.QUO: x.f / y.f}[v.Op]
	sources := sourcesOf(x, y)
	slices.Sort(sources)
	return m.round(float{z, slices.Compact(sources)}, v.Type())
}

func (m *machine) round(x float, t types.Type) float {
	if m.search.Sizes.Sizeof(types.Default(m.core(t))) == 4 {
		x.f = float64(float32(x.f))
	}
	return x
}

func (m *machine) convertNumber(x value, t types.Type) value {
	switch x := x.(type) {
	case integer:
		if gotype.Integer(m.core(t)) {
			return m.wrap(x, t)
		}
		f, _ := new(big.Float).SetInt(x.n.Exact().Big()).Float64()
		return m.round(float{f, sourcesOf(x)}, t)
	case float:
		if !gotype.Integer(m.core(t)) {
			return m.round(x, t)
		}
		// The result of a conversion that is out of range depends on the machine.
		if n := interval.FromInt64(int64(x.f)); math.Abs(x.f) < 1<<62 && m.limits(t).Has(n) && x.sources == nil {
			return exactly(n)
		} else if math.Abs(x.f) < 1<<62 && m.limits(t).Has(n) {
			return m.newAtom(atom{class: computed, value: n, limits: m.limits(t), sources: x.sources})
		}
	}
	abandon()
	return nil
}
