package traps

import "unsafe"

// A window is filled in from outside, as by a system call.
type window struct{ columns uint16 }

func Ruler(measure func(unsafe.Pointer)) byte {
	var w window
	measure(unsafe.Pointer(&w))
	return "0123456789"[w.columns] //check:unproved
}

type header struct {
	data     unsafe.Pointer
	len, cap int
}

// Reheaded gives a slice its length through a raw pointer.
func Reheaded(b *[4]byte) byte {
	var view []byte
	h := (*header)(unsafe.Pointer(&view))
	h.data, h.len, h.cap = unsafe.Pointer(b), 4, 4
	return "ab"[len(view)] //check:unproved
}
