//go:build !purego

package index

import "golang.org/x/sys/cpu"

var (
	useAVX2   = cpu.X86.HasAVX2
	useAVX512 = cpu.X86.HasAVX512F
)

func near(squares *[maxSlots]float64, l leaf, q []float64, limit float64) mask {
	if !useAVX2 {
		return nearPortable(squares, l, q, limit)
	}
	return nearAVX2(squares, l.words, l.slots, l.live.end(), q, limit) & l.live
}

func between(column []float64, among mask, lo, hi float64) mask {
	if !useAVX2 || among == 0 {
		return betweenPortable(column, among, lo, hi)
	}
	return betweenAVX2(column[:among.end()], lo, hi) & among
}

func reaches(q []float64, a, b *node) (toA, toB float64) {
	if useAVX2 {
		return reachesAVX2(q, a.bounds, b.bounds)
	}
	return reachPortable(q, a), reachPortable(q, b)
}

func matching(ids []uint64, among mask, id uint64) mask {
	if useAVX512 {
		return matchingAVX512(ids, among, id)
	}
	return matchingPortable(ids, among, id)
}

func sift(ranks, spill []rank, pivot uint64) int {
	if useAVX512 {
		return siftAVX512(ranks, spill, pivot)
	}
	return siftPortable(ranks, spill, pivot)
}

func enlist(list *shortlist, k int, squares []float64, ids []uint64, hits mask) {
	if useAVX512 && hits != 0 {
		enlistAVX512(list, k, squares, ids, hits)
	} else {
		enlistPortable(list, k, squares, ids, hits)
	}
}

// The AVX2 scans round their length up to whole vectors, so they read up to seven
// words too many, and return bits for those that mean nothing.

//go:noescape
func nearAVX2(squares *[maxSlots]float64, first *float64, stride, n int, q []float64, limit float64) mask

//go:noescape
func betweenAVX2(column []float64, lo, hi float64) mask

//go:noescape
func reachesAVX2(q []float64, a, b *float64) (toA, toB float64)

//go:noescape
func matchingAVX512(ids []uint64, among mask, id uint64) mask

//go:noescape
func siftAVX512(ranks, spill []rank, pivot uint64) int

//go:noescape
func enlistAVX512(list *shortlist, k int, squares []float64, ids []uint64, hits mask)

// prefetch starts to load size bytes into the cache. Any address is safe.
func prefetch(address uintptr, size int)

// prefetchEvery starts to load n lines, at least one, that are stride bytes apart.
func prefetchEvery(address uintptr, stride, n int)
