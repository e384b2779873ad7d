package float

import (
	"go/token"

	"golang.org/x/tools/go/ssa"

	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/library"
)

// A Share says that a float, cut to an integer, lies from 0 to the integer Of, if that lies from 0 to Limit.
type Share struct {
	Of     ssa.Value
	Limit  int64
	Proper bool // it is below Of, unless that is 0
}

// Share describes v if it is a fraction of an integer, perhaps rounded.
//
// Soundness: up to the limit the integer n converts exactly, as does n+0.5. Rounding keeps
// t*n <= n for t <= 1, and even t*n < n for t < 1: n*(1-t) is more than half the gap below n.
func (e *Evaluator) Share(v ssa.Value, at *ssa.BasicBlock) (share Share, ok bool) {
	switch v := e.Canonical(v).(type) {
	case *ssa.Call:
		if name := mathName(v); name.Rounds() {
			// The operand must not exceed the integer even before it is cut.
			if _, isProduct := e.product(v.Call.Args[0]); isProduct {
				share, ok = e.Share(v.Call.Args[0], at)
				share.Proper = share.Proper && (name == library.Floor || name == library.Trunc)
			}
		}
	case *ssa.BinOp:
		if _, isProduct := e.product(v.X); v.Op == token.ADD && isProduct {
			half := e.Range(v.Y, at)
			share, ok = e.Share(v.X, at)
			return Share{Of: share.Of, Limit: share.Limit}, ok && !half.NaN && 0 <= half.Lo && half.Hi <= 0.5
		}
		for _, factors := range [][2]ssa.Value{{v.X, v.Y}, {v.Y, v.X}} {
			whole, isConverted := e.Canonical(factors[0]).(*ssa.Convert)
			if v.Op != token.MUL || !isConverted || !gotype.All(whole.X.Type(), gotype.Integer) {
				continue
			}
			if t := e.Range(factors[1], at); !t.NaN && 0 <= t.Lo && t.Hi <= 1 {
				// A float32 that has not been rounded yet may be nearer to 1 than any that has.
				share = Share{Of: whole.X, Limit: 1 << 51, Proper: t.Hi < 1}
				if isNarrow(v.Type()) {
					share.Limit, share.Proper = 1<<22, t.narrow().Hi < 1
				}
				return share, true
			}
		}
	}
	return share, ok
}

func (e *Evaluator) product(v ssa.Value) (*ssa.BinOp, bool) {
	product, ok := e.Canonical(v).(*ssa.BinOp)
	return product, ok && product.Op == token.MUL
}
