package traps

import "reflect"

// A Reel has a position that is never negative, but while it is being wound.
type Reel struct {
	frames []int
	pos    int
}

// Winder returns a function whose panic interrupts no method.
func (r *Reel) Winder() func(int) {
	return func(speed int) {
		reel := r
		reel.pos = -1
		_ = 1 / speed
		reel.pos = 0
	}
}

// Rest returns the frames that are left.
func (r *Reel) Rest() []int {
	if r.pos > len(r.frames) {
		return nil
	}
	return r.frames[r.pos:] //check:unproved
}

type width struct{ bits int }

func (w width) Top() int {
	return 1 << (w.bits - 1) //check:unproved
}

func widthIn(widths map[int]width) width { return widths[0] }

// TopOfMissing takes a zero value from a map that was never made.
func TopOfMissing() int { return width{8}.Top() + widthIn(nil).Top() }

type depth struct{ levels int }

func (d *depth) Leaves() int {
	return 1 << (d.levels - 1) //check:unproved
}

// LeavesOfBlank has package reflect make a zero value.
func LeavesOfBlank() int {
	return reflect.New(reflect.TypeOf(&depth{3}).Elem()).Interface().(*depth).Leaves()
}
