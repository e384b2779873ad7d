package tableau

import (
	"math/rand/v2"
	"testing"

	"github.com/polyan/polyan/exact"
)

// Pivoting on the section of a cone, and double description of the cone, are independent ways to its generators.
func TestBothWaysOfConvertingAgree(t *testing.T) {
	random, compared := rand.New(rand.NewPCG(1, 1)), 0
	for range 300 {
		width := 2 + random.IntN(5)
		s := NewSystem(width, 0, 0)
		for range 1 + random.IntN(10) {
			rows := s.Rows(random.IntN(10) == 0)
			i := rows.Append()
			for k := range width {
				rows.Set(i, k, exact.NewInt(random.Int64N(19)-4))
			}
		}
		var walk walker
		if walk.run(s.section(), func(int64) bool { return true }); !walk.finished {
			continue
		}
		compared++
		want, _ := s.Dual(func(int) bool { return true })
		got := walk.cone.withoutConstant()
		// Solve takes the first column for a constant, so they get one back.
		got, want = *got.withConstant(), *want.withConstant()
		for _, cone := range []*System{&got, &want} {
			cone.Solve()
			cone.Inequalities.Sort()
		}
		if !got.Equalities.Equal(&want.Equalities) || !got.Inequalities.Equal(&want.Inequalities) {
			t.Fatalf("%v gave %v by pivoting, and %v by double description", s, got, want)
		}
	}
	if compared < 200 {
		t.Errorf("pivoting finished only %d times", compared)
	}
}
