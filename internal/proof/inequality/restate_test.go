package inequality_test

import (
	"fmt"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/polyan/polyan/internal/proof/inequality"
	"github.com/polyan/polyan/internal/testing/realtest"
	"github.com/polyan/polyan/internal/testing/seeded"
)

func TestRestatedTargetsImplyTheirOriginal(t *testing.T) {
	held := map[string]int{}
	seeded.Check(t, 300, func(t *rapid.T) {
		box, f, g := realtest.DrawBox(t), realtest.Draw(t, 2).Text, realtest.Draw(t, 1).Text
		shape := rapid.SampledFrom([]string{
			"(%s)/(1+(%s)^2) - x", "((%s)/(-1-(%s)^2))^3*y + 1/(2+x^2)", "1/(-1 - (%s)^2/(1+(%s)^2)) + y",
			"%s - 2*sqrt(1+(%s)^2) + 3", "%s + 3*sqrt(1+(%s)^2) - 4",
		}).Draw(t, "shape")
		p, err := inequality.Parse(fmt.Sprintf("%vprove "+shape+" >= 0", box, f, g))
		if err != nil {
			t.Fatal(err)
		}
		cell, premises := p.Cell(len(p.Goals)-1), map[string][]*inequality.Cell{}
		if cleared, err := cell.Clear(); err == nil {
			premises["clear"] = []*inequality.Cell{cleared}
		}
		for _, term := range cell.Target().Form.Terms {
			if sign, squares, err := cell.Square(term.Node); err == nil {
				premises["root"] = []*inequality.Cell{sign, squares}
			}
		}
		for x, y := range box.Grid {
			at := func(c *inequality.Cell) (lo, hi float64) {
				return c.Problem().Evaluate(c.Target().Form, []*big.Rat{new(big.Rat).SetFloat64(x), new(big.Rat).SetFloat64(y)})
			}
			for step, cells := range premises {
				first, _ := at(cells[0])
				if last, _ := at(cells[len(cells)-1]); first < 0 || last < 0 {
					continue
				}
				held[step]++
				if _, hi := at(cell); hi < 0 {
					t.Fatalf("at %v, %v the premises of %s hold, but not\n%s", x, y, step, p.Source)
				}
			}
		}
	})
	if held["clear"] < 1000 || held["root"] < 1000 {
		t.Errorf("the premises held too seldom: %v", held)
	}
}
