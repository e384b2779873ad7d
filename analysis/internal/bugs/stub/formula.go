package stub

import (
	"go/types"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/gotype"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/analysis/internal/summary"
)

// A Border is the values at the border of a function, of which its summary speaks.
type Border struct {
	Machine       *run.Machine
	Args, Results []run.Value
	Types         []types.Type // of the arguments
}

// place returns a number of the border, unless it lies in the memory of a call that has returned.
func (b Border) place(p summary.Place) (run.Value, bool) {
	var v run.Value
	switch {
	case p.Root == summary.Result && p.Path == "" && p.Index < len(b.Results):
		v = b.Results[p.Index]
	case p.Root == summary.Param && p.Index < len(b.Args) && (p.Path == "" || b.Results == nil):
		var ok bool
		if v, ok = b.follow(b.Args[p.Index], b.Types[p.Index], p.Path); !ok {
			return v, false
		}
	default:
		return v, false
	}
	switch p.Measure {
	case summary.Spare:
		return run.SpareOf(v), true
	case summary.NonNil:
		return run.NonNil(v), true
	}
	return v.Len(), true
}

func (b Border) follow(v run.Value, t types.Type, path summary.Path) (run.Value, bool) {
	for _, step := range []byte(path) {
		cell, isPointer := v.Ref.(*run.Value)
		switch fields := gotype.StructOf(t); {
		case step == summary.Deref && isPointer && gotype.Pointee(t) != nil:
			v, t = b.Machine.Read(cell), gotype.Pointee(t)
		case step != summary.Deref && fields != nil && run.IsStruct(v):
			v, t = b.Machine.Read(b.Machine.FieldOf(new(v), int(step), fields.NumFields())), fields.Field(int(step)).Type()
		default:
			return v, false
		}
	}
	return v, true
}

// evaluate returns an expression over the places of a formula.
func (b Border) evaluate(f summary.Formula, e ir.Expr) (run.Value, bool) {
	constant, ok := e.Const.Int64()
	sum := run.Value{N: constant}
	for _, t := range e.Terms {
		v, isKnown := b.place(f.Places[t.Var])
		if p := f.Places[t.Var]; p.Root == summary.Computed && p.Index < len(f.Operations) {
			v, isKnown = b.compute(f, f.Operations[p.Index])
		}
		// The sums of a summary do not wrap.
		const large = 1 << 40
		ok = ok && isKnown && (len(e.Terms) == 1 && constant == 0 && t.Coeff == 1 || -large < v.N && v.N < large)
		sum = run.Value{N: sum.N + t.Coeff*v.N, Form: run.Combine(1, sum.Form, t.Coeff, v.Form)}
	}
	return sum, ok
}

func (b Border) compute(f summary.Formula, a ir.Arith) (run.Value, bool) {
	x, hasX := b.evaluate(f, a.X)
	y, hasY := b.evaluate(f, a.Y)
	if !hasX || !hasY || a.Op != ir.Mul && y.N == 0 {
		return run.Value{}, false
	}
	n := x.N * y.N
	if a.Op == ir.Quo {
		n = x.N / y.N
	} else if a.Op == ir.Rem {
		n = x.N % y.N
	}
	return b.Machine.Steered(run.Derived, n, run.Everything(), nil, x.Form, y.Form), true
}

// Cases returns the alternatives of a formula as constraints of the run, less those that it cannot tell.
func (b Border) Cases(f summary.Formula) [][]run.Constraint {
	relations := [...]run.Relation{ir.NonNegative: run.NonNegative, ir.Zero: run.Zero, ir.NonZero: run.NonZero}
	cases := make([][]run.Constraint, len(f.Holds))
	for i, all := range f.Holds {
		b.Machine.Charge(2 * len(all))
		for _, k := range all {
			if v, ok := b.evaluate(f, k.Expr); ok {
				cases[i] = append(cases[i], run.Constraint{Plus: v.Form, Value: v.N, Relation: relations[k.Relation]})
			}
		}
	}
	return cases
}

// Require abandons the run unless a relation holds.
func (b Border) Require(r *summary.Relation) {
	if r != nil {
		b.Machine.Require(b.casesOf(r))
	}
}

func (b Border) casesOf(r *summary.Relation) [][]run.Constraint {
	return b.Cases(summary.Formula{Places: r.Places, Holds: r.Cases})
}
