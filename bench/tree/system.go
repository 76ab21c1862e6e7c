package main

import "errors"

// threads is how many threads every system may use.
const threads = 2

// An op is an operation that a system is asked to measure.
type op uint64

// The peers' drivers know the operations up to opReport by these numbers.
const (
	opBuild      op = iota
	opMemory        // build, and measure bytes a point instead of time
	opGrowHeap      // touch the memory that a long series of updates would cycle through
	opInsert        // one batch
	opDelete        // one batch
	opKNN           // each query on its own, on all threads
	opKNNBatch      // the same, through a batch interface if there is one
	opCount         // boxes are pairs of points
	opReport        // collects the ids in each box and sums them
	opInsertEach    // one batch for each point
	opDeleteEach    // one batch for each point
	opHeight        // levels
	opRebuilt       // points rebuilt for balance, over points held
)

func (o op) isTimed() bool {
	return o != opMemory && o != opGrowHeap && o != opHeight && o != opRebuilt
}

func (o op) isUpdate() bool {
	return o == opInsert || o == opDelete || o == opInsertEach || o == opDeleteEach
}

// A request is an operation and its input.
type request struct {
	op op
	k  int
	points
}

// A reply is a measurement, in milliseconds unless the operation says otherwise,
// and for each query a count or a sum of ids.
type reply struct {
	measurement reading
	answers     []uint64
}

var errUnsupported = errors.New("unsupported operation")

// A system holds one index at a time.
type system interface {
	do(request) (reply, error)
	pid() int
	close() error
}

// A contender is a system that has yet to be started.
type contender struct {
	name  string
	start func(dims int) (system, error)
}
