package stub

import (
	"math"
	"time"

	"github.com/polyan/polyan/analysis/internal/bugs/run"
	"github.com/polyan/polyan/analysis/internal/library"
)

// An instant is a time.Time that the clock has given, or one computed from that.
type instant struct {
	run.External
	since run.Value // nanoseconds since the program started
}

// tick is how far the clock moves between two readings.
const tick = time.Millisecond

func (c *call) now() run.Value {
	c.world.begin(c.Machine)
	c.world.clock += tick
	return run.Value{N: int64(c.world.clock)}
}

// longAgo stands for the zero time. Spans from it are as long as any.
const longAgo = math.MinInt64 / 2

// onTime declines for a time that has been made up.
func (c *call) onTime() run.Value {
	if c.Kind == library.Now {
		return run.Value{Ref: &instant{since: c.now()}}
	}
	t, ok := timeOf(c.args[0])
	switch {
	case !ok:
		return decline()
	case c.Kind == library.IsZeroTime:
		return run.Bool(t.N == longAgo)
	case c.Kind == library.Since:
		return c.now().Minus(t)
	case c.Kind == library.Later:
		return run.Value{Ref: &instant{since: t.Plus(c.args[1])}}
	}
	other, ok := timeOf(c.args[1])
	switch {
	case !ok:
		return decline()
	case c.Kind == library.Between:
		return t.Minus(other)
	case c.Kind == library.IsBefore:
		return run.Test(run.Below(t, other))
	}
	return run.Test(run.Below(other, t))
}

func timeOf(v run.Value) (run.Value, bool) {
	if t, ok := v.Ref.(*instant); ok {
		return t.since, true
	}
	return run.Value{N: longAgo}, v.Ref == nil
}
