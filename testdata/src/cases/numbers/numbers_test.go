package numbers

import (
	"math"
	"testing"

	"cases/run"
)

func TestPanics(t *testing.T) {
	var table [256]uint8
	nearlyOne := math.Nextafter(1, 0)
	cases := map[string]func(){
		"at one":     func() { ShadeAtOne(&table, 1) },
		"rounded":    func() { BucketRounded(new([2]int), nearlyOne) },
		"narrowed":   func() { BucketNarrowed(new([10]int), nearlyOne) },
		"hump":       func() { HumpTooHigh(new([25]int), 0.5) },
		"percentile": func() { PercentileAtOne([]int{1}, 1) },
		"gap":        func() { GapTooSmall(1, 1) },
	}
	// What NaN converts to depends on the machine.
	if n := int(math.NaN()); n < 0 || n > 255 {
		cases["NaN"] = func() { ShadeOfNaN(&table, math.NaN()) }
		cases["min and max"] = func() { ShadeOfMinMax(&table, math.NaN()) }
		cases["infinity"] = func() { WaveOfInfinity(&table, math.Inf(1)) }
		cases["ratio"] = func() { Ratio(&table, 0, 0) }
	}
	for name, f := range cases {
		t.Run(name, func(t *testing.T) { run.Panics(t, f) })
	}
}

func TestSafe(t *testing.T) {
	var table [256]uint8
	inputs := []float64{math.NaN(), math.Inf(1), math.Inf(-1), -1, math.Nextafter(1, 0), math.Nextafter(0.5, 0), 2}
	for i := range 1001 {
		inputs = append(inputs, float64(i)/1000)
	}
	for i, x := range inputs {
		Shade(&table, x)
		ShadeChecked(&table, float32(x))
		ShadeClamped(&table, x)
		Bucket(new([10]int), x)
		Smooth(&table, x)
		Hump(new([26]int), x)
		Wave(&table, uint16(i))
		Percentile([]int{1, 2, 3}, x)
		if got := Gap(int8(i), int8(i/7)); len(got) != (int(int8(i))-int(int8(i/7)))*(int(int8(i))-int(int8(i/7))) {
			t.Errorf("Gap(%d, %d) has length %d", i, i/7, len(got))
		}
	}
}
