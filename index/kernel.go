package index

// The innermost loops come in a portable form, here, and in vector forms that
// are chosen at run time. All forms give the same bits.

import "math"

// square rounds its product, which keeps the compiler from fusing it with an
// addition: distances have the same bits on every processor.
func square(x float64) float64 { return float64(x * x) }

// nearPortable sets squares to the squared distances from q of a leaf's entries,
// by slot, and returns those that are at most limit.
func nearPortable(squares *[maxSlots]float64, l leaf, q []float64, limit float64) (near mask) {
	for slot := range l.live.all() {
		sum := 0.0
		for axis, center := range q {
			sum += square(*l.at(axis, slot) - center)
		}
		squares[slot] = sum
		near |= mask(bit(sum <= limit)) << slot
	}
	return near
}

// betweenPortable returns those of some slots whose values are in lo..hi.
func betweenPortable(column []float64, among mask, lo, hi float64) (in mask) {
	for slot := range among.all() {
		in |= mask(bit(column[slot] >= lo)&bit(column[slot] <= hi)) << slot
	}
	return in
}

// reachPortable returns the squared distance from q to the box of a node.
func reachPortable(q []float64, n *node) (sum float64) {
	b := n.box(len(q))
	for axis, x := range q {
		sum += b.gap(axis, x)
	}
	return sum
}

// matchingPortable returns those of some slots that have an id.
func matchingPortable(ids []uint64, among mask, id uint64) (equal mask) {
	for slot := range among.all() {
		equal |= mask(bit(ids[slot] == id)) << slot
	}
	return equal
}

// enlistPortable puts each entry with a bit in hits in its place among the first
// k of a list, and drops whatever that pushes off the end.
func enlistPortable(list *shortlist, k int, squares []float64, ids []uint64, hits mask) {
	for i := range hits.all() {
		c := Neighbor{ids[i], math.Sqrt(squares[i])}
		at := k - 1
		if !c.before(list.at(at)) {
			continue
		}
		for ; at > 0 && c.before(list.at(at-1)); at-- {
			list.set(at, list.at(at-1))
		}
		list.set(at, c)
	}
}

// siftPortable moves the ranks with keys below pivot to the front and the others to
// spill, each in order, and returns the number of the first.
func siftPortable(ranks, spill []rank, pivot uint64) (front int) {
	for i, r := range ranks {
		ranks[front], spill[i-front] = r, r
		front += bit(r.key < pivot)
	}
	return front
}

// extremes widens lo..hi over some slots of a column.
func extremes(column []float64, some mask, lo, hi float64) (float64, float64) {
	for slot := range some.all() {
		x := column[slot]
		if x < lo {
			lo = x
		}
		if x > hi {
			hi = x
		}
	}
	return lo, hi
}
