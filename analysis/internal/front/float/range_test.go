package float

import (
	"go/token"
	"math"
	"math/rand"
	"testing"

	"github.com/polyan/polyan/analysis/internal/library"
)

func randomFloat(random *rand.Rand) float64 {
	edges := []float64{0, math.Copysign(0, -1), 1, -1, 0.1, 3, math.Inf(1), math.Inf(-1), math.MaxFloat64, -math.MaxFloat64,
		math.SmallestNonzeroFloat64, below(1), 709.7, -745, random.NormFloat64(), math.Ldexp(random.NormFloat64(), random.Intn(2000)-1000)}
	return edges[random.Intn(len(edges))]
}

// randomMember returns a range and a value in it, often at an end.
func randomMember(random *rand.Rand) (Range, float64) {
	x, y := randomFloat(random), randomFloat(random)
	r := point(x).join(point(y))
	if random.Intn(2) == 0 {
		r = r.join(point(randomFloat(random)))
	}
	if r.NaN = random.Intn(8) == 0; r.NaN && random.Intn(2) == 0 {
		x = math.NaN()
	}
	return r, x
}

func (r Range) has(x float64) bool { return math.IsNaN(x) && r.NaN || r.Lo <= x && x <= r.Hi }

func TestOperationsHoldWhatGoComputes(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	functions := map[library.Math]func(float64) float64{library.Abs: math.Abs, library.Floor: math.Floor, library.Ceil: math.Ceil, library.Trunc: math.Trunc, library.Round: math.Round,
		library.RoundToEven: math.RoundToEven, library.Sqrt: math.Sqrt, library.Sin: math.Sin, library.Cos: math.Cos, library.Exp: math.Exp, library.Log: math.Log, library.Log2: math.Log2,
		library.Log10: math.Log10, library.Atan: math.Atan, library.Tanh: math.Tanh, library.Asin: math.Asin, library.Acos: math.Acos}
	for range 20000 {
		r, x := randomMember(random)
		s, y := randomMember(random)
		u, z := randomMember(random)
		check := func(name string, got Range, value float64) {
			if !got.has(value) {
				t.Fatalf("%s of %v in %v and %v in %v is %v, outside %v", name, x, r, y, s, value, got)
			}
		}
		for op, value := range map[token.Token]float64{token.ADD: x + y, token.SUB: x - y, token.MUL: x * y, token.QUO: x / y} {
			check(op.String(), arithmetic(op, r, s, false), value)
			check("float32 "+op.String(), arithmetic(op, r, s, false).narrow(), float64(float32(value)))
		}
		check("fused sum", arithmetic(token.ADD, arithmetic(token.MUL, r, s, true), u, false), math.FMA(x, y, z))
		check("min", extreme(r, s, true), min(x, y))
		check("math.Max", extreme(r, s, false), math.Max(x, y))
		for name, f := range functions {
			got, _ := function(name, r)
			check(string(name), got, f(x))
		}
	}
}

func TestProperFractionStaysBelowTheWhole(t *testing.T) {
	random := rand.New(rand.NewSource(1))
	for range 100000 {
		wide, narrow := 1+random.Int63n(1<<random.Intn(52)), 1+random.Int63n(1<<random.Intn(23))
		if int64(below(1)*float64(wide)) >= wide || int64(math.Nextafter32(1, 0)*float32(narrow)) >= narrow {
			t.Fatalf("a fraction of %d or of %d rounds up to it", wide, narrow)
		}
	}
}
