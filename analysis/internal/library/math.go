package library

import (
	"go/types"
	"math"
	"slices"
)

// Math identifies a function of package math whose results the analysis can bound.
type Math string

// The functions. NotMath stands for any other.
const (
	NotMath     Math = ""
	Abs         Math = "Abs"
	Acos        Math = "Acos"
	Asin        Math = "Asin"
	Atan        Math = "Atan"
	Ceil        Math = "Ceil"
	Cos         Math = "Cos"
	Exp         Math = "Exp"
	Floor       Math = "Floor"
	IsInf       Math = "IsInf"
	IsNaN       Math = "IsNaN"
	Log         Math = "Log"
	Log10       Math = "Log10"
	Log2        Math = "Log2"
	Max         Math = "Max"
	Min         Math = "Min"
	Round       Math = "Round"
	RoundToEven Math = "RoundToEven"
	Sin         Math = "Sin"
	Sqrt        Math = "Sqrt"
	Tanh        Math = "Tanh"
	Trunc       Math = "Trunc"
)

// MathOf says which function of package math obj is. It takes nil.
func MathOf(obj types.Object) Math {
	if obj == nil || obj.Pkg() == nil || obj.Pkg().Path() != "math" {
		return NotMath
	}
	known := []Math{Abs, Acos, Asin, Atan, Ceil, Cos, Exp, Floor, IsInf, IsNaN, Log,
		Log10, Log2, Max, Min, Round, RoundToEven, Sin, Sqrt, Tanh, Trunc}
	if f := Math(obj.Name()); slices.Contains(known, f) {
		return f
	}
	return NotMath
}

// Rounds reports whether f rounds its argument to an integer.
func (f Math) Rounds() bool {
	return f == Floor || f == Ceil || f == Trunc || f == Round || f == RoundToEven
}

// Domain returns the arguments for which f has a meaningful result, if the check of floats covers f.
func (f Math) Domain() (lo, hi float64, checked bool) {
	switch f {
	case Sqrt:
		return 0, math.Inf(1), true
	case Log:
		return math.SmallestNonzeroFloat64, math.Inf(1), true
	case Asin, Acos:
		return -1, 1, true
	}
	return 0, 0, false
}

// Func returns f itself if it maps one float to another, and otherwise nil.
func (f Math) Func() func(float64) float64 {
	switch f {
	case Abs:
		return math.Abs
	case Acos:
		return math.Acos
	case Asin:
		return math.Asin
	case Atan:
		return math.Atan
	case Ceil:
		return math.Ceil
	case Cos:
		return math.Cos
	case Exp:
		return math.Exp
	case Floor:
		return math.Floor
	case Log:
		return math.Log
	case Log10:
		return math.Log10
	case Log2:
		return math.Log2
	case Round:
		return math.Round
	case RoundToEven:
		return math.RoundToEven
	case Sin:
		return math.Sin
	case Sqrt:
		return math.Sqrt
	case Tanh:
		return math.Tanh
	case Trunc:
		return math.Trunc
	}
	return nil
}
