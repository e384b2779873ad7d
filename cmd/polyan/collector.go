package main

import "os"

// ballast returns memory that the caller keeps alive but never touches, so that it takes no RAM.
// The garbage collector counts it, and waits for that much more garbage each time. Analysis allocates
// fast and keeps little, and would otherwise spend a quarter of its time collecting.
//
// A user who sets GOGC or GOMEMLIMIT gets just what that means.
func ballast() []byte {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return nil
	}
	return make([]byte, 192<<20)
}
