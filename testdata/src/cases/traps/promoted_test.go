package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestPromoted(t *testing.T) {
	var line traps.Line
	line.Join(1)
	line.Serve()
	line.Drop()
	run.Panics(t, func() { line.Waiting() })
	run.Panics(t, func() { traps.DropThroughInterface() })
}
