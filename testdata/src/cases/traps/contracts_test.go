package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestContracts(t *testing.T) {
	run.Panics(t, func() { traps.Unwritten(traps.Quoter{}, "") })
}
