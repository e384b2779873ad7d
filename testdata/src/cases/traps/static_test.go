package traps_test

import (
	"testing"

	"cases/traps"
)

func TestStaticInitialization(t *testing.T) {
	if traps.SlicedFailure == nil || traps.LevelFailure == nil {
		t.Errorf("want two panics during initialization, got %v and %v", traps.SlicedFailure, traps.LevelFailure)
	}
}
