package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	ballastSize = 192 << 20
	softLimit   = ballastSize + 1340<<20
)

// tuneCollector trades memory for time while the heap is small, and time for memory once it is large.
// A user who sets GOGC or GOMEMLIMIT gets just what that means.
//
// The caller keeps the ballast alive but never touches it, so it takes no RAM. The garbage collector counts
// it, and waits for that much more garbage each time. Analysis allocates fast and keeps little, and would
// otherwise spend a quarter of its time collecting.
func tuneCollector() (ballast []byte) {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" {
		return nil
	}
	limitHeap()
	return make([]byte, ballastSize)
}

// limitHeap keeps a large heap from doubling. After each collection it raises the limit if
// too little room is left, since the collector would then never rest.
func limitHeap() {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetMemoryLimit(max(softLimit, int64(live[0].Value.Uint64())/3*4))
	runtime.AddCleanup(new([64]byte), func(struct{}) { limitHeap() }, struct{}{})
}
