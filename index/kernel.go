package index

// The innermost loops come in a portable form, here, and in vector forms that
// are chosen at run time. All forms give the same bits.

import (
	"math"
	"math/bits"
)

// A leaf is scanned in blocks, so that one word has a bit for each entry.
const blockSize = 64

// lowBits returns a bit for each of n entries, 1 to blockSize.
func lowBits(n int) uint64 { return ^uint64(0) >> ((blockSize - n) & (blockSize - 1)) }

// square rounds its product, which keeps the compiler from fusing it with an
// addition: distances have the same bits on every processor.
func square(x float64) float64 { return float64(x * x) }

// nearPortable sets squares to the squared distances from q of the block that
// starts at entry from, and returns a bit for each that is at most limit.
func nearPortable(squares *[blockSize]float64, l leaf, from int, q []float64, limit float64) uint64 {
	sums := squares[:min(blockSize, l.size-from)]
	clear(sums)
	for axis, center := range q {
		for i, x := range l.column(axis)[from:][:len(sums)] {
			sums[i] += square(x - center)
		}
	}
	var near uint64
	for i := len(sums) - 1; i >= 0; i-- {
		near = near<<1 | uint64(bit(sums[i] <= limit))
	}
	return near
}

// betweenPortable returns a bit for each coordinate of a block that is in lo..hi.
func betweenPortable(block []float64, lo, hi float64) uint64 {
	var in uint64
	for i := len(block) - 1; i >= 0; i-- {
		in = in<<1 | uint64(bit(block[i] >= lo)&bit(block[i] <= hi))
	}
	return in
}

// enlistPortable puts each entry with a bit in hits in its place among the first
// k of a list, and drops whatever that pushes off the end.
func enlistPortable(list *shortlist, k int, squares []float64, ids []uint64, hits uint64) {
	for ; hits != 0; hits &= hits - 1 {
		i := bits.TrailingZeros64(hits)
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

// extremes widens lo..hi over a column.
func extremes(column []float64, lo, hi float64) (float64, float64) {
	for _, x := range column {
		if x < lo {
			lo = x
		}
		if x > hi {
			hi = x
		}
	}
	return lo, hi
}
