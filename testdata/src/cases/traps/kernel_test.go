package traps_test

import (
	"testing"
	"unsafe"

	"cases/run"
	"cases/traps"
)

func TestFilledFromOutside(t *testing.T) {
	run.Panics(t, func() { traps.Ruler(func(p unsafe.Pointer) { *(*uint16)(p) = 80 }) })
	run.Panics(t, func() { traps.Reheaded(new([4]byte)) })
}
