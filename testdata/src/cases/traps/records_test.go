package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestRecords(t *testing.T) {
	reel := new(traps.Reel)
	func() {
		defer func() { recover() }()
		reel.Winder()(0)
	}()
	run.Panics(t, func() { reel.Rest() })
	run.Panics(t, func() { traps.TopOfMissing() })
	run.Panics(t, func() { traps.LeavesOfBlank() })
}
