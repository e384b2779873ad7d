package traps_test

import (
	"testing"

	"cases/run"
	"cases/traps"
)

func TestPostponedBody(t *testing.T) { run.Panics(t, func() { traps.FirstLater([]int{1}) }) }
