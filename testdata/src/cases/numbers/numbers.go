// Package numbers holds code whose safety rests on floats or squares, and the kinds overflow and float.
package numbers

import (
	"encoding/hex"
	"math"
	"math/rand"
)

func Shade(table *[256]uint8, t float64) uint8 {
	if !(t >= 0 && t <= 1) {
		return 0
	}
	return table[int(255*t)] //check:proved
}

// ShadeOfNaN has a guard that NaN passes.
func ShadeOfNaN(table *[256]uint8, t float64) uint8 {
	if t < 0 || t > 1 {
		return 0
	}
	return table[int(255*t)] //check:unproved
}

func ShadeChecked(table *[256]uint8, t float32) uint8 {
	if t != t || t < 0 {
		t = 0
	} else if t > 1 {
		t = 1
	}
	return table[int(255*t+0.5)] //check:proved
}

// ShadeOfMinMax forgets that min and max pass NaN on.
func ShadeOfMinMax(table *[256]uint8, t float64) uint8 {
	return table[int(255*min(max(t, 0), 1))] //check:unproved
}

func clamp(t float64) float64 {
	if math.IsNaN(t) {
		return 0
	}
	return math.Min(math.Max(t, 0), 1)
}

func ShadeClamped(table *[256]uint8, t float64) uint8 {
	return table[int(math.Round(255*clamp(t)))] //check:proved
}

func ShadeAtOne(table *[256]uint8, t float64) uint8 {
	return table[int(256*clamp(t))] //check:unproved
}

func Bucket(counts *[10]int, t float64) int {
	if t >= 0 && t < 1 {
		return counts[int(t*10)] //check:proved
	}
	return 0
}

// BucketRounded is right for real numbers, but 1+t rounds up to 2.
func BucketRounded(counts *[2]int, t float64) int {
	if t >= 0 && t < 1 {
		return counts[int(1+t)] //check:unproved
	}
	return 0
}

// BucketNarrowed rounds up to 1 in float32.
func BucketNarrowed(counts *[10]int, t float64) int {
	if t >= 0 && t < 1 {
		return counts[int(float32(t)*10)] //check:unproved
	}
	return 0
}

func Smooth(table *[256]uint8, t float64) uint8 {
	t = clamp(t)
	return table[int(255*t*t*(3-2*t))] //check:proved
}

func Hump(table *[26]int, t float64) int {
	t = clamp(t)
	return table[int(100*t*(1-t))] //check:proved
}

func HumpTooHigh(table *[25]int, t float64) int {
	t = clamp(t)
	return table[int(100*t*(1-t))] //check:unproved
}

func Wave(table *[256]uint8, step uint16) uint8 {
	return table[int(127.5*(1+math.Sin(float64(step))))] //check:proved
}

// WaveOfInfinity takes the sine of an infinity, which is NaN.
func WaveOfInfinity(table *[256]uint8, x float64) uint8 {
	if math.IsNaN(x) {
		return 0
	}
	return table[int(127.5*(1+math.Sin(x)))] //check:unproved
}

// Ratio divides zero by zero.
func Ratio(table *[256]uint8, part, whole uint8) uint8 {
	return table[int(min(float64(part)/float64(whole), 255))] //check:unproved
}

func Any(names []string) string {
	if len(names) == 0 || len(names) > 1<<30 {
		return ""
	}
	return names[int(rand.Float64()*float64(len(names)))] //check:proved
}

func Percentile(sorted []int, p float64) int {
	if len(sorted) == 0 || len(sorted) > 1<<30 || !(0 <= p && p <= 1) {
		return 0
	}
	return sorted[int(p*float64(len(sorted)-1))] //check:proved
}

func PercentileAtOne(sorted []int, p float64) int {
	if len(sorted) == 0 || len(sorted) > 1<<30 || !(0 <= p && p <= 1) {
		return 0
	}
	return sorted[int(p*float64(len(sorted)))] //check:unproved
}

func Gap(a, b int8) []int {
	x, y := int(a), int(b)
	return make([]int, x*x-2*x*y+y*y) //check:proved
}

func GapTooSmall(a, b int8) []int {
	x, y := int(a), int(b)
	return make([]int, x*x-3*x*y+y*y) //check:unproved
}

func Distance(a, b int32) float64 {
	x, y := float64(a), float64(b)
	return math.Sqrt(x*x + y*y) //check:proved float
}

func Root(x float64) float64 {
	if x < 0 {
		return 0
	}
	return math.Sqrt(x) //check:unproved float
}

func Entropy(p float64) float64 {
	if p > 0 {
		return math.Log(p) //check:proved float
	}
	return 0
}

func Angle(cosine float64) float64 {
	if math.Abs(cosine) <= 1 {
		return math.Acos(cosine) //check:proved float
	}
	return math.Asin(cosine) //check:unproved float
}

func Middle(low, high int) int {
	if low < 0 || high < low {
		return 0
	}
	return low + (high-low)/2 //check:proved overflow
}

func NaiveMiddle(low, high int) int {
	if low < 0 || high < low {
		return 0
	}
	return (low + high) / 2 //check:unproved overflow
}

func Steps(s []int) (n int) {
	for i := 0; i < len(s); i++ { //check:proved overflow
		n += s[i] //check:unproved overflow
	}
	return n
}

func Area(w, h int32) int64 { return int64(w) * int64(h) } //check:proved overflow

func NarrowArea(w, h int32) int32 { return w * h } //check:unproved overflow

func Negate(x int8) int8 { return -x } //check:unproved overflow

func Divide(x, y int8) int8 {
	if y == 0 {
		return 0
	}
	return x / y //check:unproved overflow
}

// Bytes means to cut off bits, so its conversions are no bugs although the number is data.
func Bytes(b *[4]byte, text []byte) {
	if len(text) >= 2 {
		x := uint32(text[0])<<16 + uint32(text[1])<<8 + 1
		b[0], b[1] = byte(x>>8), byte(x) //check:unknown conversion
	}
}

func Squares(marks []int, n uint8) {
	for i := 0; i*i <= int(n) && int(n) < len(marks); i++ {
		marks[i*i] = i //check:proved
	}
}

func Low(x uint64) uint32 {
	if x>>32 != 0 {
		return 0
	}
	return uint32(x) //check:proved conversion
}

func Hex(b []byte) []byte {
	if len(b) > 1<<29 {
		return nil
	}
	out := make([]byte, hex.EncodedLen(len(b))) //check:proved
	return out[:hex.Encode(out, b)]             //check:proved
}
