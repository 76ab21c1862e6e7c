package storage

import (
	"runtime/debug"
	"runtime/metrics"
	"sync"
)

// Reading a table leaves several times its size in garbage. Left to itself, Go would collect
// that often while the heap is small, and at the end let it double the heap. A pacer instead
// lets garbage fill the memory that the trees will need anyway, and little more. A nil pacer
// does nothing.
type pacer struct {
	// goal is the size of heap below which there is no need to collect.
	goal uint64
	// live is what the percentage was last set for.
	live uint64
}

const (
	// leastPercent is how far the heap may always outgrow its live data.
	leastPercent = 25
	// leastGrowth is the least that is worth changing a setting of the whole process for.
	leastGrowth = 32 << 20
)

// collector is the process's, and so is shared by the pacers of all stores.
var collector struct {
	sync.Mutex
	pacers int
	usual  int // the percentage to go back to
}

// startPacer expects the live heap to grow by so many bytes.
func startPacer(growth uint64) *pacer {
	if growth < leastGrowth {
		return nil
	}
	collector.Lock()
	defer collector.Unlock()
	if collector.pacers++; collector.pacers == 1 {
		collector.usual = int(int64(runtimeMetric("/gc/gogc:percent")))
	}
	return &pacer{goal: liveHeap() + growth}
}

// pace must be called often, by one goroutine at a time: Go takes the goal as a share of the
// live heap, which each collection finds larger.
func (p *pacer) pace() {
	if p == nil {
		return
	}
	const leastHeap = 4 << 20 // Go's own, which it also scales by the percentage
	if live := max(liveHeap(), leastHeap); live != p.live {
		p.live = live
		setPercent(max(int(100*p.goal/live)-100, leastPercent))
	}
}

// hold is for a stretch of work that cannot call pace.
func (p *pacer) hold() {
	if p != nil {
		setPercent(leastPercent)
	}
}

func (p *pacer) stop() {
	if p == nil {
		return
	}
	collector.Lock()
	defer collector.Unlock()
	if collector.pacers--; collector.pacers == 0 {
		debug.SetGCPercent(collector.usual)
	}
}

// setPercent leaves alone a process that collects more often still, or has turned collection off.
func setPercent(percent int) {
	collector.Lock()
	defer collector.Unlock()
	if collector.usual >= leastPercent {
		debug.SetGCPercent(percent)
	}
}

func liveHeap() uint64 { return runtimeMetric("/gc/heap/live:bytes") }

func runtimeMetric(name string) uint64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
