package main

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

// tick is the unit of processor time in Linux's /proc.
const tick = 10 * time.Millisecond

// A gauge tells whether other programs took processor time that the benchmark
// could have used. Without /proc it sees none.
type gauge struct {
	pids    []int // the benchmark's own processes
	since   time.Time
	foreign time.Duration
}

func startGauge(sys system) *gauge {
	g := &gauge{pids: slices.Compact([]int{os.Getpid(), sys.pid()})}
	g.disturbed()
	return g
}

// disturbed reports on the time since the previous call.
func (g *gauge) disturbed() bool {
	foreign := sumTicks("/proc/stat", 1, 2, 3, 8) // user, nice, system, stolen
	for _, pid := range g.pids {
		foreign -= sumTicks(fmt.Sprintf("/proc/%d/stat", pid), 13, 14) // user, system
	}
	taken, elapsed := foreign-g.foreign, time.Since(g.since)
	g.foreign, g.since = foreign, time.Now()
	spare := time.Duration(max(0, runtime.NumCPU()-threads)) * elapsed
	return taken > spare+elapsed/8+2*tick
}

// awaitQuiet returns when other programs pause, or after patience.
func (g *gauge) awaitQuiet(patience time.Duration) {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
		if time.Sleep(30 * tick); !g.disturbed() {
			return
		}
	}
}

// sumTicks adds up the given fields of a file.
func sumTicks(path string, positions ...int) (sum time.Duration) {
	text, err := os.ReadFile(path)
	if err != nil {
		return 0
	}
	for i, field := range strings.Fields(string(text)) {
		if n, err := strconv.Atoi(field); err == nil && slices.Contains(positions, i) {
			sum += time.Duration(n) * tick
		}
	}
	return sum
}
