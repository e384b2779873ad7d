package loops_test

import (
	"bytes"
	"cases/loops"
	"cases/run"
	"math"
	"testing"
)

func white() (samples *[8][8]uint8) {
	samples = new([8][8]uint8)
	for y := range samples {
		copy(samples[y][:], bytes.Repeat([]byte{255}, 8))
	}
	return samples
}

func TestMechanismsAreSafe(t *testing.T) {
	loops.Block(white(), new([16321]int))
	loops.Ramp(new([11]int))
	loops.SecondHalf(new([64]byte), new([32]byte))
	loops.Pairs(new([4950]int))
	for n := range 256 {
		loops.Previous(make([]int, n))
		loops.Digits((*[16]byte)(bytes.Repeat([]byte{byte(n)}, 16)), new([241]byte))
		loops.Drain(bytes.Repeat([]byte{255}, n))
		loops.Words((*[64]byte)(bytes.Repeat([]byte{byte(n)}, 64)))
		loops.Odd([]int{math.MaxInt, -n, math.MinInt, n / 2})
		loops.Stairs(n)
		loops.Square(uint8(n), new([1000]byte))
		for width := range 20 {
			loops.Raster(width, n)
			loops.Seat(make([]string, n), width)
			loops.LastRow(make([]byte, n), width)
		}
	}
}

func TestTwinsPanic(t *testing.T) {
	run.Panics(t, func() { loops.RampUntil(31, new([11]int)) })
	run.Panics(t, func() { loops.Tail(31, new([64]byte), new([32]byte)) })
	run.Panics(t, func() { loops.PreviousFrom(1, make([]int, 2)) })
	run.Panics(t, func() { loops.DigitsOf(bytes.Repeat([]byte{15}, 17), new([241]byte)) })
	run.Panics(t, func() { loops.DrainFrom(25500, bytes.Repeat([]byte{255}, 100)) })
	run.Panics(t, func() { loops.WordsBy(3, &[64]byte{3: 101}) })
	run.Panics(t, func() { loops.Thirds([]uint8{85}) })
	run.Panics(t, func() { loops.PairsOf(101, new([4950]int)) })
	run.Panics(t, func() { loops.RasterWithGap(2, 2, 1) })
	run.Panics(t, func() { loops.RowAfter(make([]byte, 4), 2) })
	run.Panics(t, func() { loops.SquareOf(182, new([1 << 16]byte)) })
	run.Panics(t, func() { loops.BlockIn(white(), new([16320]int)) })
	run.Panics(t, func() { loops.SeatAfter(make([]string, 5), 0, 2) })
	run.Panics(t, func() { loops.StairsIn(make([]int, 3), 2) })
}
