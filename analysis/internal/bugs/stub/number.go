package stub

import (
	"encoding/binary"
	"math"
	"reflect"
	"slices"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/library"
)

// scalar carries out a function of numbers. It is steered by trying likely values for each argument.
func (c *call) scalar() run.Value {
	natives := c.converted(c.args)
	result := c.apply(c.Native, natives)[0]
	sources := c.sources(c.args...)
	if sources == nil {
		return run.Value{N: bitsOf(result)}
	}
	limits := run.Everything()
	if result.Kind() == reflect.Bool {
		limits = run.Range{Lo: 0, Hi: 1}
	}
	function, args := c.Native, slices.Clone(c.args)
	return c.Steered(run.Derived, bitsOf(result), limits, func(want run.Range) (ways []run.Way) {
		for i, arg := range args {
			t := function.Type().In(i)
			if !arg.Form.Varies() || t.Kind() == reflect.String {
				continue
			}
			tried := slices.Clone(natives)
			for _, candidate := range candidates(t, want, result.CanFloat()) {
				tried[i] = numberAs(candidate, t)
				isHit := want.Has(bitsOf(function.Call(tried)[0]))
				if isHit || result.CanFloat() && candidate == want.Lo {
					ways = append(ways, run.ByGoal(arg, candidate))
				}
				if isHit {
					break
				}
			}
		}
		return ways
	}, sources...)
}

// candidates returns the bits of values of a type that may give a wanted result.
func candidates(t reflect.Type, want run.Range, isFloatWanted bool) (list []int64) {
	switch t.Kind() {
	case reflect.Float32, reflect.Float64:
		if isFloatWanted {
			list = append(list, want.Lo)
		}
		for _, f := range []float64{0, 1, -1, 0.5, math.NaN(), math.Inf(1), math.Inf(-1)} {
			list = append(list, run.Float(f).N)
		}
		return list
	case reflect.Int32:
		return []int64{'a', 'A', '1', ' ', '.', '+', '\n', 0, 'é', '世', 0x301, want.Lo, want.Hi}
	}
	return []int64{0, 1, want.Lo, 1 << (uint64(want.Lo) % 64), -1}
}

func (c *call) digest() run.Value {
	sum := run.Value{N: bitsOf(c.native(c.args...)[0])}
	if sources := c.Behind(c.args[0]); sources != nil {
		span, isLocated := c.Locate(c.args[0])
		return c.Steered(run.Parsed, sum.N, run.Everything(), func(run.Range) (ways []run.Way) {
			for _, letter := range []string{"a", "b", "c", "d"} {
				if isLocated {
					ways = append(ways, span.Part(0, 0).Replace(letter))
				}
			}
			return ways
		}, sources...)
	}
	return sum
}

// word returns the unsigned number in the first bytes of a slice.
func (c *call) word(bytes run.Value, width int, isLittle bool) (word run.Value) {
	c.Need(run.AtMost(run.Int(width), bytes))
	c.Charge(width)
	for i := range width {
		b, shift := c.Element(bytes, i), 8*(width-1-i)
		if isLittle {
			shift = 8 * i
		}
		word = run.Value{N: word.N | b.N<<shift, Form: run.Combine(1, word.Form, 1<<shift, b.Form)}
	}
	return word
}

func (c *call) putWord() run.Value {
	to, word := c.args[1], c.args[2]
	bytes := make([]run.Value, c.Width)
	for i := range bytes {
		shift := 8 * (c.Width - 1 - i)
		if c.Has(library.Little) {
			shift = 8 * i
		}
		if bytes[i].N = word.N >> shift & 0xff; word.Form.Varies() {
			bytes[i] = c.Steered(run.Derived, bytes[i].N, run.Range{Lo: 0, Hi: 255}, func(want run.Range) []run.Way {
				return []run.Way{run.ByGoal(word, word.N&^(0xff<<shift)|want.Nearest(word.N>>shift&0xff)<<shift)}
			}, word.Form)
		}
	}
	if c.Has(library.Appends) {
		return c.Append(to, c.List(bytes, nil), 1)
	}
	c.Need(run.AtMost(run.Int(c.Width), to))
	for i, b := range bytes {
		c.SetElement(to, i, b)
	}
	return run.Value{}
}

// varint returns the number at the start of some bytes, and its size, which is not positive if there is none.
func (c *call) varint(bytes run.Value) (number, size run.Value) {
	head := run.Sub(bytes, run.Value{}, run.Value{N: min(bytes.N, binary.MaxVarintLen64+1)})
	results := c.native(head)
	number, size = run.Value{N: bitsOf(results[0])}, run.Value{N: results[1].Int()}
	sources := c.Behind(bytes)
	if sources == nil {
		return number, size
	}
	span, isLocated := c.Locate(head)
	inverse, old, used := c.Inverse, number.N, int(max(size.N, -size.N))
	encoding := func(n int64) run.Way {
		encoded := inverse.Call([]reflect.Value{reflect.ValueOf([]byte(nil)), numberAs(n, inverse.Type().In(1))})[0]
		return span.Part(0, used).Replace(textOf(encoded))
	}
	number = c.Steered(run.Parsed, old, run.Everything(), func(want run.Range) []run.Way {
		if !isLocated {
			return nil
		}
		return []run.Way{encoding(want.Nearest(old))}
	}, sources...)
	oldSize := size.N
	size = c.Steered(run.Result, size.N, run.Range{Lo: -binary.MaxVarintLen64 - 1, Hi: binary.MaxVarintLen64}, func(want run.Range) []run.Way {
		switch n := want.Nearest(oldSize); {
		case !isLocated:
			return nil
		case n > 0:
			return []run.Way{encoding(1 << (7 * (n - 1)))}
		case n == 0:
			return []run.Way{span.Replace(""), span.Replace("\x80")}
		}
		return []run.Way{span.Part(0, used).Replace("\xff\xff\xff\xff\xff\xff\xff\xff\xff\x7f")}
	}, sources...)
	c.Know(run.AtMost(size, bytes))
	return number, size
}
