package exact

// A Constraint says that Form is at least 0, or exactly 0 if Equality is set.
type Constraint struct {
	Form     Affine
	Equality bool
}

// AtLeastZero returns the constraint f >= 0.
func (f Affine) AtLeastZero() Constraint { return Constraint{Form: f} }

// EqualsZero returns the constraint f == 0.
func (f Affine) EqualsZero() Constraint { return Constraint{Form: f, Equality: true} }

// Holds reports whether c is true at point; see [Affine.Eval].
func (c Constraint) Holds(point []Rat) bool {
	sign := c.Form.Eval(point).Sign()
	return sign == 0 || sign > 0 && !c.Equality
}

// String returns c in the manner of "x0 - 1 >= 0".
func (c Constraint) String() string {
	if c.Equality {
		return c.Form.String() + " == 0"
	}
	return c.Form.String() + " >= 0"
}
