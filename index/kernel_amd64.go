//go:build !purego

package index

import "golang.org/x/sys/cpu"

var (
	useAVX2   = cpu.X86.HasAVX2
	useAVX512 = cpu.X86.HasAVX512F
)

func near(squares *[blockSize]float64, l leaf, from int, q []float64, limit float64) uint64 {
	if !useAVX2 {
		return nearPortable(squares, l, from, q, limit)
	}
	n := min(blockSize, l.size-from)
	return nearAVX2(squares, l.at(0, from), l.size, n, q, limit) & lowBits(n)
}

func between(block []float64, lo, hi float64) uint64 {
	if !useAVX2 {
		return betweenPortable(block, lo, hi)
	}
	return betweenAVX2(block, lo, hi) & lowBits(len(block))
}

func enlist(list *shortlist, k int, squares []float64, ids []uint64, hits uint64) {
	if useAVX512 && hits != 0 {
		enlistAVX512(list, k, squares, ids, hits)
	} else {
		enlistPortable(list, k, squares, ids, hits)
	}
}

// The scans round their length up to whole vectors, so they read up to
// vectorWords-1 words too many, and return bits for those that mean nothing.

//go:noescape
func nearAVX2(squares *[blockSize]float64, first *float64, stride, n int, q []float64, limit float64) uint64

//go:noescape
func betweenAVX2(block []float64, lo, hi float64) uint64

//go:noescape
func enlistAVX512(list *shortlist, k int, squares []float64, ids []uint64, hits uint64)

// prefetch starts to load size bytes into the cache. Any address is safe.
func prefetch(address uintptr, size int)
