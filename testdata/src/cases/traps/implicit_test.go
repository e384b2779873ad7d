package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestImplicitLoads(t *testing.T) {
	run.Panics(t, func() { traps.CopyReceiver(new(traps.Dial)) })
	run.Panics(t, func() { traps.ReadPromoted(&traps.Panel{Dial: new(traps.Dial)}) })
	run.Panics(t, func() { traps.SetPromoted(&traps.Panel{Dial: &traps.Dial{At: 7}}) })
	run.Panics(t, func() { traps.AfterLiteral(new(traps.Dial)) })
}
