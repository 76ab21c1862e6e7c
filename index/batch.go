package index

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"
)

// A batch is a sequence of entries in the caller's layout: row-major
// coordinates beside ids.
type batch struct {
	coords []float64
	ids    []uint64
	dims   int
}

func makeBatch(size, dims int) batch {
	return batch{make([]float64, size*dims), make([]uint64, size), dims}
}

func (b *batch) len() int { return len(b.ids) }

func (b *batch) point(i int) []float64 { return b.coords[i*b.dims : (i+1)*b.dims] }

func (b *batch) slice(from, to int) batch {
	return batch{b.coords[from*b.dims : to*b.dims], b.ids[from:to], b.dims}
}

func (b *batch) clone() batch { return batch{slices.Clone(b.coords), slices.Clone(b.ids), b.dims} }

// partition moves the entries that belong on the left of sp to the front, and
// returns their number. It swaps at every step so as not to branch on the side.
func (b *batch) partition(sp *splitter) int {
	coords, ids, dims := b.coords, b.ids, b.dims
	if len(ids) == 1 {
		return 1 - sp.side(coords[sp.axis], ids[0])
	}
	front := 0
	for i, id := range ids {
		side := sp.side(coords[i*dims+int(sp.axis)], id)
		p, q := coords[i*dims:][:dims], coords[front*dims:][:dims]
		for axis := range p {
			p[axis], q[axis] = q[axis], p[axis]
		}
		ids[i], ids[front] = ids[front], id
		front += 1 - side
	}
	return front
}

// admit checks a caller's entries and returns them as a batch, which still
// aliases the caller's memory.
func (w *worker) admit(coords []float64, ids []uint64) (batch, error) {
	if len(coords) != len(ids)*w.dims {
		return batch{}, fmt.Errorf("index: got %d coordinates for %d ids; %d dimensions need %d",
			len(coords), len(ids), w.dims, len(ids)*w.dims)
	}
	if i := w.firstNonFinite(coords); i >= 0 {
		return batch{}, fmt.Errorf("index: entry %d (id %d): coordinate %d is %v; coordinates must be finite",
			i/w.dims, ids[i/w.dims], i%w.dims, coords[i])
	}
	return batch{coords, ids, w.dims}, nil
}

// firstNonFinite returns the position of the first NaN or infinity, or -1.
func (w *worker) firstNonFinite(coords []float64) int {
	if len(coords) > chunkSize {
		var found atomic.Bool
		w.eachChunk(len(coords), func(_, from, to int) {
			if slices.ContainsFunc(coords[from:to], nonFinite) {
				found.Store(true)
			}
		})
		if !found.Load() {
			return -1
		}
	}
	return slices.IndexFunc(coords, nonFinite)
}

func nonFinite(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) }
