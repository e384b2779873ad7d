package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestFeedback(t *testing.T) {
	run.Panics(t, func() { traps.Feedback(3) })
}
