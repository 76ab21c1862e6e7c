package index

import "math/bits"

// A sorting is a batch in the order of the subtrees that its entries belong in.
type sorting struct {
	batch
	forks []fork // the root's is at 1
}

// A fork says how a stretch of a sorting divides between the children of a node.
type fork struct {
	mid  int      // where the right child's entries start
	next [2]int32 // the children's forks, or unsorted
}

// unsorted stands for a fork where the order is not known.
const unsorted = 0

// A sieved batch is a stretch of a sorting. As it is handed down the tree, its
// forks divide it without moving an entry.
type sieved struct {
	of       *sorting
	from, to int
	fork     int32
}

// whole returns a batch of which no order is known.
func whole(b batch) sieved { return sieved{&sorting{batch: b}, 0, b.len(), unsorted} }

func (s sieved) len() int       { return s.to - s.from }
func (s sieved) entries() batch { return s.of.slice(s.from, s.to) }

// halves returns the entries on each side of the fork.
func (s sieved) halves() (l, r sieved) {
	f := &s.of.forks[s.fork]
	return sieved{s.of, s.from, f.mid, f.next[left]}, sieved{s.of, f.mid, s.to, f.next[right]}
}

// divisible reports whether divide can be used. One entry needs no sorting.
func (s sieved) divisible() bool { return s.fork != unsorted || s.len() == 1 }

// divide returns the entries for each child of n.
func (s sieved) divide(n *node) (l, r sieved) {
	if s.fork != unsorted {
		return s.halves()
	}
	return s.at(s.to - n.side(s.of.coords[s.from*s.of.dims+int(n.axis)], s.of.ids[s.from]))
}

// at returns the entries before mid, and the rest.
func (s sieved) at(mid int) (l, r sieved) {
	return sieved{s.of, s.from, mid, unsorted}, sieved{s.of, mid, s.to, unsorted}
}

// sieve returns a borrowed copy of src in bucket order. Each chunk of src labels
// and counts its entries; a prefix sum over the counts, bucket by bucket, gives
// each chunk a private stretch of each bucket; and the chunks fill their
// stretches. The sieve is stable, so threads do not affect the outcome.
func (w *worker) sieve(src batch, sk skeleton) sieved {
	w.labels = resize(w.labels, src.len())
	labels, buckets := w.labels, len(sk)
	offsets := make([]int, chunks(src.len())*buckets)
	count := func(chunk, from, to int) {
		sk.label(labels[from:to], src.slice(from, to))
		counts := offsets[chunk*buckets:][:buckets]
		for _, bucket := range labels[from:to] {
			counts[bucket]++
		}
	}
	// The runtime clears a new copy on one thread, so the others count meanwhile.
	var dst batch
	w.both(src.len(),
		func(w *worker) { dst = w.borrow(src.len()) },
		func(w *worker) { w.eachChunk(src.len(), count) })

	forks := make([]fork, buckets)
	total := 0
	for bucket := range buckets {
		if bucket > 0 {
			// A bucket starts the right half of the lowest node that it is not the first in.
			at := (buckets + bucket) >> (bits.TrailingZeros(uint(bucket)) + 1)
			if forks[at].mid = total; 2*at < buckets {
				forks[at].next = [2]int32{int32(2 * at), int32(2*at + 1)}
			}
		}
		for i := bucket; i < len(offsets); i += buckets {
			offsets[i], total = total, total+offsets[i]
		}
	}

	w.eachChunk(src.len(), func(chunk, from, to int) {
		scatter(dst, src.slice(from, to), labels[from:to], offsets[chunk*buckets:][:buckets])
	})
	return sieved{&sorting{dst, forks}, 0, dst.len(), 1}
}

// label finds the bucket of each entry. A block of entries descends one level
// at a time, so that the processor overlaps their chains of dependent loads.
func (sk skeleton) label(labels []uint16, b batch) {
	const blockSize = 256
	for from := 0; from < len(labels); from += blockSize {
		to := min(from+blockSize, len(labels))
		block := labels[from:to]
		clear(block)
		for width := 1; width < len(sk); width *= 2 {
			descend(block, sk[width:2*width], b.coords[from*b.dims:], b.ids[from:to], b.dims)
		}
	}
}

// descend turns positions within one level into positions within the next. It
// is not inlined, so that all it needs stays in registers.
//
//go:noinline
func descend(labels []uint16, level []splitter, coords []float64, ids []uint64, dims int) {
	ids = ids[:len(labels)]
	row := 0
	for i, at := range labels {
		sp := &level[at]
		labels[i] = 2*at + uint16(sp.side(coords[row+int(sp.axis)], ids[i]))
		row += dims
	}
}

// scatter writes each entry at the next offset of its bucket.
func scatter(dst, src batch, labels []uint16, next []int) {
	dims := src.dims
	for i, bucket := range labels {
		at := next[bucket]
		next[bucket]++
		dst.ids[at] = src.ids[i]
		switch dims {
		case 2:
			to, from := (*[2]float64)(dst.coords[2*at:]), (*[2]float64)(src.coords[2*i:])
			to[0], to[1] = from[0], from[1]
		case 3:
			to, from := (*[3]float64)(dst.coords[3*at:]), (*[3]float64)(src.coords[3*i:])
			to[0], to[1], to[2] = from[0], from[1], from[2]
		default:
			copy(dst.point(at), src.point(i))
		}
	}
}
