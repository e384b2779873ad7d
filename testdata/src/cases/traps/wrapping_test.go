package traps_test

import (
	"math"
	"math/bits"
	"testing"

	"cases/run"
	"cases/traps"
)

func TestWrapping(t *testing.T) {
	const root = 1 << (bits.UintSize / 2)
	sheet := traps.NewSheet(1, 1)
	sheet.Reshape(root, root)
	run.Panics(t, func() { sheet.At(5, 0) })
	run.Panics(t, func() { traps.Pixel(nil, root, root, 5, 0) })
	run.Panics(t, func() { traps.Beyond(nil, math.MaxInt, 0) })
	run.Panics(t, func() { traps.Beyond(nil, math.MaxInt, 1) })
	run.Panics(t, func() { traps.Offset(nil, math.MaxInt/4) })
	run.Panics(t, func() { traps.Flipped(nil, math.MaxInt, 1) })
	run.Panics(t, func() { traps.Long(nil, math.MaxInt, 1) })
}
