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
	sys      system
	patience time.Duration // how long to wait for other programs to pause
	since    time.Time
	foreign  time.Duration
}

func startGauge(sys system, patience time.Duration) *gauge {
	g := &gauge{sys: sys, patience: patience}
	g.disturbed()
	return g
}

// measure makes a request. Given any patience, it waits out a disturbance, and
// then tries again unless the request was an update.
func (g *gauge) measure(r request) (got reply, disturbed bool, err error) {
	const attempts = 3
	for range attempts {
		got, err = g.sys.do(r)
		disturbed = g.disturbed() && r.op.isTimed()
		if err != nil || !disturbed || g.patience == 0 {
			break
		}
		if g.awaitQuiet(); r.op.isUpdate() {
			break
		}
	}
	return got, disturbed, err
}

// disturbed reports on the time since the previous call.
func (g *gauge) disturbed() bool {
	foreign := sumTicks("/proc/stat", 1, 2, 3, 8) // user, nice, system, stolen
	for _, pid := range slices.Compact([]int{os.Getpid(), g.sys.pid()}) {
		foreign -= sumTicks(fmt.Sprintf("/proc/%d/stat", pid), 13, 14) // user, system
	}
	taken, elapsed := foreign-g.foreign, time.Since(g.since)
	g.foreign, g.since = foreign, time.Now()
	spare := time.Duration(max(0, runtime.NumCPU()-threads)) * elapsed
	return taken > spare+elapsed/8+2*tick
}

func (g *gauge) awaitQuiet() {
	for deadline := time.Now().Add(g.patience); time.Now().Before(deadline); {
		if time.Sleep(50 * tick); !g.disturbed() {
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
