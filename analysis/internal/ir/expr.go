package ir

import (
	"slices"

	"github.com/polyan/polyan/domain/interval"
	"github.com/polyan/polyan/exact"
)

// A Term is a multiple of a variable.
type Term struct {
	Var   Var
	Coeff int64
}

// An Expr is an affine form over the mathematical integers. It is immutable.
type Expr struct {
	Terms []Term // by increasing variable, without zero coefficients
	Const interval.Int
}

// Limits on an Expr, under which it can be evaluated on 64-bit variables within an interval.Int.
const (
	MaxCoeffBits = 40
	maxTerms     = 24
	maxConstBits = 100
)

// Const returns the constant n.
func Const(n int64) Expr { return Expr{Const: interval.FromInt64(n)} }

// Expr returns v as an expression.
func (v Var) Expr() Expr { return Expr{Terms: []Term{{v, 1}}} }

// IsConst reports whether e has no variables.
func (e Expr) IsConst() bool { return len(e.Terms) == 0 }

// AsVar returns the variable that e is, if it is nothing more.
func (e Expr) AsVar() (Var, bool) {
	if len(e.Terms) != 1 || e.Terms[0].Coeff != 1 || e.Const.Sign() != 0 {
		return 0, false
	}
	return e.Terms[0].Var, true
}

// WithinLimits reports whether e may be the operand of a statement. A sum of a few such
// expressions may still be used in a constraint.
func (e Expr) WithinLimits() bool {
	return len(e.Terms) <= maxTerms && e.Const.BitLen() <= maxConstBits &&
		!slices.ContainsFunc(e.Terms, func(t Term) bool { return max(t.Coeff, -t.Coeff) > 1<<MaxCoeffBits })
}

// Coeff returns the coefficient of v.
func (e Expr) Coeff(v Var) int64 {
	for _, t := range e.Terms {
		if t.Var == v {
			return t.Coeff
		}
	}
	return 0
}

// Equal reports whether e and f are the same form.
func (e Expr) Equal(f Expr) bool { return e.Const == f.Const && slices.Equal(e.Terms, f.Terms) }

// Polynomial returns e with each variable as the [exact.Var] of the same number.
func (e Expr) Polynomial() exact.Polynomial { return e.Affine().Polynomial() }

// Affine is like Polynomial.
func (e Expr) Affine() exact.Affine {
	terms := make([]exact.Term, len(e.Terms))
	for i, t := range e.Terms {
		terms[i] = exact.Term{Coeff: exact.NewRat(t.Coeff, 1), Var: exact.Var(t.Var)}
	}
	return exact.NewAffine(e.Const.Exact().Rat(), terms...)
}

// Plus returns e + n.
func (e Expr) Plus(n int64) Expr { return Expr{e.Terms, e.Const.Plus(n)} }

// Add returns e + f.
func (e Expr) Add(f Expr) Expr { return e.addMultiple(1, f) }

// Sub returns e - f.
func (e Expr) Sub(f Expr) Expr { return e.addMultiple(-1, f) }

// Neg returns -e.
func (e Expr) Neg() Expr { return Expr{}.addMultiple(-1, e) }

// Scale returns k*e, and false if that is not within limits.
func (e Expr) Scale(k interval.Int) (Expr, bool) {
	if k.BitLen()+e.Const.BitLen() > maxConstBits {
		return Expr{}, false
	}
	if e.IsConst() || k.Sign() == 0 {
		return Expr{Const: e.Const.Mul(k)}, true
	}
	for _, t := range e.Terms {
		if interval.FromInt64(t.Coeff).BitLen()+k.BitLen() > 62 {
			return Expr{}, false
		}
	}
	factor, _ := k.Int64()
	scaled := Expr{}.addMultiple(factor, e)
	return scaled, scaled.WithinLimits()
}

func (e Expr) addMultiple(k int64, f Expr) Expr {
	sum := Expr{e.Terms, e.Const.Add(f.Const.Mul(interval.FromInt64(k)))}
	if f.IsConst() {
		return sum
	}
	sum.Terms = make([]Term, 0, len(e.Terms)+len(f.Terms))
	rest := e.Terms
	for _, t := range f.Terms {
		for len(rest) > 0 && rest[0].Var < t.Var {
			sum.Terms, rest = append(sum.Terms, rest[0]), rest[1:]
		}
		t.Coeff *= k
		if len(rest) > 0 && rest[0].Var == t.Var {
			t.Coeff, rest = t.Coeff+rest[0].Coeff, rest[1:]
		}
		if t.Coeff != 0 {
			sum.Terms = append(sum.Terms, t)
		}
	}
	sum.Terms = append(sum.Terms, rest...)
	return sum
}

// Substitute replaces each variable for which value has an expression. It returns false if a
// multiple of one of them, or the result, is not within limits.
func (e Expr) Substitute(value func(Var) (Expr, bool)) (Expr, bool) {
	var buffer [2 * maxTerms]Term
	terms, constant, changed := buffer[:0], e.Const, false
	add := func(t Term) {
		i := len(terms)
		for i > 0 && terms[i-1].Var > t.Var {
			i--
		}
		if i > 0 && terms[i-1].Var == t.Var {
			terms[i-1].Coeff += t.Coeff
		} else {
			terms = slices.Insert(terms, i, t)
		}
	}
	for _, t := range e.Terms {
		f, ok := value(t.Var)
		if changed = changed || ok; !ok {
			add(t)
			continue
		}
		if t.Coeff != 1 && t.Coeff != -1 {
			if f, ok = f.Scale(interval.FromInt64(t.Coeff)); !ok {
				return Expr{}, false
			}
			t.Coeff = 1
		} else if !f.WithinLimits() {
			return Expr{}, false
		}
		constant = constant.Add(f.Const.Mul(interval.FromInt64(t.Coeff)))
		for _, u := range f.Terms {
			add(Term{u.Var, u.Coeff * t.Coeff})
		}
	}
	if !changed {
		return e, true
	}
	result := Expr{Const: constant}
	if terms = slices.DeleteFunc(terms, func(t Term) bool { return t.Coeff == 0 }); len(terms) > 0 {
		result.Terms = append(make([]Term, 0, len(terms)), terms...)
	}
	return result, result.WithinLimits()
}

// A Relation compares an expression with zero.
type Relation uint8

// The relations.
const (
	NonNegative Relation = iota
	Zero
	NonZero
)

// HoldsOver reports whether every number in a range stands in the relation to zero.
func (rel Relation) HoldsOver(r interval.Interval) bool {
	switch rel {
	case Zero:
		return r == interval.Interval{}
	case NonZero:
		return !r.Has(interval.Int{})
	default:
		return r.Lo.Sign() >= 0
	}
}

// A Constraint is a relation between an expression and zero.
type Constraint struct {
	Expr
	Relation Relation
}

// A Conj is a conjunction of constraints. The empty one is true.
type Conj []Constraint

// LessEq returns a <= b.
func LessEq(a, b Expr) Constraint { return Constraint{b.Sub(a), NonNegative} }

// Less returns a < b.
func Less(a, b Expr) Constraint { return Constraint{b.Sub(a).Plus(-1), NonNegative} }

// Equal returns a == b.
func Equal(a, b Expr) Constraint { return Constraint{a.Sub(b), Zero} }

// False returns a constraint that never holds.
func False() Constraint { return Constraint{Const(-1), NonNegative} }

// Within returns the constraints that put e in r.
func Within(e Expr, r interval.Interval) Conj {
	return Conj{LessEq(Expr{Const: r.Lo}, e), LessEq(e, Expr{Const: r.Hi})}
}

// Same reports whether c and k are written alike.
func (c Constraint) Same(k Constraint) bool { return c.Relation == k.Relation && c.Equal(k.Expr) }

// Not returns the negation of c.
func (c Constraint) Not() Constraint {
	switch c.Relation {
	case Zero:
		return Constraint{c.Expr, NonZero}
	case NonZero:
		return Constraint{c.Expr, Zero}
	}
	return Less(c.Expr, Expr{})
}
