package aliasing_test

import (
	"testing"

	"cases/aliasing"
	"cases/run"
)

func TestSetters(t *testing.T) {
	run.Panics(t, func() { aliasing.Emptied([]int{1}) })
	run.Panics(t, func() { aliasing.Cleared(map[string]int{"a": 1}, 1) })
}
