// Package printed hands out a method before any function of its own has run.
package printed

import "fmt"

// A Color has a name, once the package is initialized.
type Color int

func (c Color) String() string {
	return names[c&1] //check:unproved
}

// Early is what fmt makes of the panic.
var Early = fmt.Sprint([]Color{0})

var names = make([]string, 2)
