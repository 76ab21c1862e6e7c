package sqlfuncs

import (
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/budget"
)

// What a function may allocate for each byte of its arguments.
const (
	textAppetite    = 32 // "0 0," becomes a point, in a list that grows
	shapeAppetite   = 12 // edges, and a tree of them
	overlayAppetite = 80 // a graph with two half-edges to an edge
)

// run evaluates a call within its statement's memory and time.
func (a arguments) run() (any, error) {
	var size, memory int64
	hasPoint := false
	for _, v := range a.values {
		switch v := v.(type) {
		case types.Point:
			hasPoint = true
		case string, []byte, types.JSONDocument:
			memory += textAppetite * budget.SizeOfValue(v)
		case types.GeometryValue:
			size += budget.SizeOfValue(v)
		}
	}
	if a.call.vertices != nil {
		size += a.call.vertices(a) * budget.SizeOfValue(types.Point{})
	}
	// Against a point, the work is linear at most.
	const quick = 16 << 10
	laborious := size > quick && !hasPoint
	if memory += size * shapeAppetite; laborious && len(a.values) > 1 && !a.call.light {
		memory += size * overlayAppetite
	}
	if err := budget.Afford(a.ctx, memory); err != nil {
		return nil, err
	}
	if !laborious {
		return a.call.eval(a)
	}
	return abandonable(a)
}

// abandonable returns when the statement is stopped. The geometry library cannot be, so it is
// left to finish by itself.
func abandonable(a arguments) (any, error) {
	var result any
	var err error
	done := make(chan any, 1)
	go func() {
		defer func() { done <- recover() }()
		result, err = a.call.eval(a)
	}()
	select {
	case panicked := <-done:
		if panicked != nil {
			panic(panicked)
		}
		return result, err
	case <-a.ctx.Done():
		return nil, a.ctx.Err()
	}
}
