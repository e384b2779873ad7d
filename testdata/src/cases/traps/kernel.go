package traps

import "unsafe"

// A window is filled in from outside, as by a system call.
type window struct{ columns uint16 }

func Ruler(measure func(unsafe.Pointer)) byte {
	var w window
	measure(unsafe.Pointer(&w))
	return "0123456789"[w.columns] //check:unproved
}
