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

// set makes the i-th entry a copy of the j-th of src.
func (b *batch) set(i int, src *batch, j int) {
	b.ids[i] = src.ids[j]
	copy(b.point(i), src.point(j))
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
