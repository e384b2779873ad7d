package language_test

import (
	"testing"

	"cases/language"
	"cases/run"
)

func TestSafe(t *testing.T) {
	for _, s := range []string{"", "a", "é\xffz", "four", "日本語です"} {
		language.Compact(s)
		language.Aligned([]byte(s))
		language.Initial(s)
		language.Joined(s, "")
		for i := -2; i < 20; i++ {
			language.Unsigned(make([]int, len(s)), i)
			language.Flagged(make([]int, len(s)), i)
			language.Grow([]byte(s), i)
			language.Buffered(i)
		}
	}
}

func TestPanics(t *testing.T) {
	run.Panics(t, func() { language.Tangled([]int{1}, true) })
	run.Panics(t, func() { language.Next(new([200]int), int8(127)) })
	run.Panics(t, func() { language.Ratio(1, nil) })
	run.Panics(t, func() { language.Ratio(1.0, nil) })
	run.Panics(t, func() { language.Unread(nil) })
	run.Panics(t, func() { language.Reordered(nil, 0) })
	run.Panics(t, func() { language.Accumulate(nil, 0) })
	run.Panics(t, func() { language.Drained(map[int]bool{0: true}, 1) })
	run.Panics(t, func() { language.Deferred([]int{1}) })
	run.Panics(t, func() { language.Yielded([]int{1}, func(yield func() bool) { yield() }) })
}
