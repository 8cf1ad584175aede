package main

import (
	"os"
	"runtime/debug"
	"runtime/metrics"
)

const largeHeapBytes, hugeHeapBytes = 256 << 20, 2 << 30

// spareMemory has a large run collect garbage sooner, unless GOGC says how. Most of its heap is
// numbers, which cost the collector nothing; a small run would only be slower.
func spareMemory() {
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(heap)
	switch bytes := heap[0].Value.Uint64(); {
	case os.Getenv("GOGC") != "":
	case bytes > hugeHeapBytes:
		debug.SetGCPercent(20)
	case bytes > largeHeapBytes:
		debug.SetGCPercent(50)
	}
}
