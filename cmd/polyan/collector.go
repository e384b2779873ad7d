package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// heapFloor is how large the heap may grow before it is worth collecting.
const heapFloor = 256 << 20

// paceCollector makes the garbage collector wait until the heap reaches heapFloor or twice what is live.
// Analysis allocates fast and keeps little, so the default pace would collect hundreds of times.
// GOGC overrides this, and GOMEMLIMIT still applies.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	sample := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(sample)
	const smallest = 4 << 20 // the runtime scales a heap of this size if less is live
	live := max(sample[0].Value.Uint64(), smallest)
	debug.SetGCPercent(max(100, int(100*heapFloor/live)-100))
	runtime.AddCleanup(new([64]byte), func(struct{}) { paceCollector() }, struct{}{}) // after the next collection
}
