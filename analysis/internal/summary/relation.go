package summary

import (
	"slices"

	"github.com/polyan/polyan/analysis/internal/fixpoint"
	"github.com/polyan/polyan/analysis/internal/ir"
	"github.com/polyan/polyan/domain/interval"
)

// A Relation holds of some places if one of its cases does. Variable k of a case stands for Places[k].
// It is immutable.
type Relation struct {
	Places []Place
	Ranges []interval.Interval // by place, all that its type allows
	Cases  []ir.Conj
}

// With returns a relation on the places of r that includes the given cases, and has at most n.
func (r Relation) With(cases []ir.Conj, n int) Relation {
	r.Cases = fixpoint.NewSpace(r.Ranges).Merge(cases, n)
	return r
}

// Projected returns what a case of r says about the chosen places.
func (r Relation) Projected(c ir.Conj, chosen func(ir.Var) bool) ir.Conj {
	return fixpoint.NewSpace(r.Ranges).Project(c, chosen)
}

// SaysNothing reports whether r has a case without constraints.
func (r Relation) SaysNothing() bool {
	return slices.ContainsFunc(r.Cases, func(c ir.Conj) bool { return len(c) == 0 })
}

// Includes reports whether each of cases lies within a case of r. It may miss that it does.
func (r Relation) Includes(cases []ir.Conj) bool {
	space := fixpoint.NewSpace(r.Ranges)
	for _, c := range cases {
		if !slices.ContainsFunc(r.Cases, func(k ir.Conj) bool { return space.Entails([]ir.Conj{c}, k...) }) {
			return false
		}
	}
	return true
}

// Entails reports whether goal follows from r. It may miss that it does.
func (r Relation) Entails(goal ...ir.Constraint) bool {
	return fixpoint.NewSpace(r.Ranges).Entails(r.Cases, goal...)
}

// Common returns the inequalities of r that hold in all its cases, and in the further ones too.
// Repeating that reaches a fixpoint, since it only ever drops constraints.
func (r Relation) Common(further []ir.Conj) (common ir.Conj) {
	space, all := fixpoint.NewSpace(r.Ranges), slices.Concat(r.Cases, further)
	for _, c := range r.Cases {
		for _, k := range Inequalities(c) {
			if !space.Entails([]ir.Conj{common}, k) && space.Entails(all, k) {
				common = append(common, k)
			}
		}
	}
	return common
}

// Inequalities splits the equalities of c, and leaves out its disequalities.
func Inequalities(c ir.Conj) (list ir.Conj) {
	for _, k := range c {
		if k.Relation != ir.NonZero {
			list = append(list, ir.Constraint{Expr: k.Expr})
		}
		if k.Relation == ir.Zero {
			list = append(list, ir.Constraint{Expr: k.Neg()})
		}
	}
	return list
}

// Trimmed returns r without the places that it does not constrain.
func (r Relation) Trimmed() Relation {
	var used []ir.Var
	for _, c := range r.Cases {
		used = c.AppendVars(used)
	}
	slices.Sort(used)
	used = slices.Compact(used)
	var trimmed Relation
	for _, v := range used {
		trimmed.Places, trimmed.Ranges = append(trimmed.Places, r.Places[v]), append(trimmed.Ranges, r.Ranges[v])
	}
	for _, c := range r.Cases {
		trimmed.Cases = append(trimmed.Cases, c.Map(func(e ir.Expr) ir.Expr {
			return e.Rename(func(v ir.Var) ir.Var { return ir.Var(slices.Index(used, v)) })
		}))
	}
	return trimmed
}

// Equal reports whether r and s are written the same.
func (r Relation) Equal(s Relation) bool {
	return slices.Equal(r.Places, s.Places) && slices.EqualFunc(r.Cases, s.Cases, func(a, b ir.Conj) bool {
		return slices.EqualFunc(a, b, func(x, y ir.Constraint) bool { return x.Relation == y.Relation && x.Equal(y.Expr) })
	})
}

// Extended returns r with the places of s added, and the cases of s in terms of those places.
func (r Relation) Extended(s Relation) (_ Relation, cases []ir.Conj) {
	r.Places, r.Ranges = slices.Clip(r.Places), slices.Clip(r.Ranges)
	for i, p := range s.Places {
		if !slices.Contains(r.Places, p) {
			r.Places, r.Ranges = append(r.Places, p), append(r.Ranges, s.Ranges[i])
		}
	}
	for _, c := range s.Cases {
		cases = append(cases, c.Map(func(e ir.Expr) ir.Expr {
			return e.Rename(func(v ir.Var) ir.Var { return ir.Var(slices.Index(r.Places, s.Places[v])) })
		}))
	}
	return r, cases
}
