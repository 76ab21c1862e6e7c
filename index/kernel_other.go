//go:build !amd64 || purego

package index

func near(squares *[maxSlots]float64, l leaf, q []float64, limit float64) mask {
	return nearPortable(squares, l, q, limit)
}

func between(column []float64, among mask, lo, hi float64) mask {
	return betweenPortable(column, among, lo, hi)
}

func reaches(q []float64, a, b *node) (toA, toB float64) {
	return reachPortable(q, a), reachPortable(q, b)
}

func matching(ids []uint64, among mask, id uint64) mask { return matchingPortable(ids, among, id) }

func sift(ranks, spill []rank, pivot uint64) int { return siftPortable(ranks, spill, pivot) }

func enlist(list *shortlist, k int, squares []float64, ids []uint64, hits mask) {
	enlistPortable(list, k, squares, ids, hits)
}

func prefetch(uintptr, int) {}

func prefetchEvery(uintptr, int, int) {}
