//go:build !amd64 || purego

package index

func near(squares *[blockSize]float64, l leaf, from int, q []float64, limit float64) uint64 {
	return nearPortable(squares, l, from, q, limit)
}

func between(block []float64, lo, hi float64) uint64 { return betweenPortable(block, lo, hi) }

func enlist(list *shortlist, k int, squares []float64, ids []uint64, hits uint64) {
	enlistPortable(list, k, squares, ids, hits)
}

func prefetch(uintptr, int) {}
