package main

import (
	"syscall"
	"time"
)

// A clock is a way to time a step. Every step is timed by both.
type clock int

const (
	elapsedTime clock = iota
	// processorTime adds up all threads, so it gives no credit for parallelism,
	// but other programs hardly disturb it.
	processorTime
	clocks
)

// A reading has a value for each clock.
type reading [clocks]float64

// untimed is a value that is the same by any clock.
func untimed(value float64) reading { return reading{value, value} }

// timed returns the milliseconds that f takes.
func timed(f func()) reading {
	busy, start := busyTime(), time.Now()
	f()
	return reading{time.Since(start).Seconds() * 1000, (busyTime() - busy).Seconds() * 1000}
}

func busyTime() time.Duration {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		panic(err) // only invalid arguments make it fail
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
