package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestTargets(t *testing.T) {
	c := make(chan int, 1)
	c <- 9
	run.Panics(t, func() { traps.ReceiveIndex(c) })
	run.Panics(t, func() { traps.RangeIndex(nil) })
	run.Panics(t, func() { traps.RangeTurning(new(traps.Dial)) })
}
