package index

// A leaf is scanned in blocks, so that one word has a bit for each entry.
const blockSize = 64

func lowBits(n int) uint64 { return ^uint64(0) >> (blockSize - n) }

// nearBlock sets squares to the squared distances from q of the block of
// entries that starts at from, and returns a bit for each that is at most limit.
func (l leaf) nearBlock(squares *[blockSize]float64, from int, q []float64, limit float64) uint64 {
	sums := squares[:min(blockSize, l.size-from)]
	clear(sums)
	for axis, center := range q {
		for i, x := range l.column(axis)[from:][:len(sums)] {
			sums[i] += square(x - center)
		}
	}
	var near uint64
	for i, sum := range sums {
		near |= uint64(bit(sum <= limit)) << i
	}
	return near
}

// square rounds its product, which keeps the compiler from fusing it with an
// addition: distances have the same bits on every processor.
func square(x float64) float64 { return float64(x * x) }

// between returns a bit for each of at most blockSize coordinates in lo..hi.
func between(column []float64, lo, hi float64) uint64 {
	var in uint64
	for i, x := range column {
		in |= uint64(bit(x >= lo)&bit(x <= hi)) << i
	}
	return in
}

// extremes widens lo..hi over a column.
func extremes(column []float64, lo, hi float64) (float64, float64) {
	for _, x := range column {
		lo, hi = min(lo, x), max(hi, x)
	}
	return lo, hi
}
