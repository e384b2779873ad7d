// The compiler allocates more in code that it instruments.

//go:build !race

package plp

import (
	"context"
	"testing"
)

func TestSmallProjectionsAllocateNothing(t *testing.T) {
	// 0 <= z, x <= z, z < y and z < w.
	problem := Projection{Rows: rowsOf([]int64{0, 0, 0, 0, 1}, []int64{0, -1, 0, 0, 1}, []int64{-1, 0, 1, 0, -1}, []int64{-1, 0, 0, 1, -1}), Kept: 4}
	var p Projector
	allocations := testing.AllocsPerRun(10, func() {
		if facets, _, _ := p.Project(context.Background(), problem); facets.Len() != 4 {
			t.Fatalf("got %s", text(facets))
		}
	})
	if allocations > 0 {
		t.Errorf("%v allocations", allocations)
	}
}
