package index

// A sieved batch is in the order of a skeleton's buckets. As it is handed down
// the skeleton, halving the buckets divides it without moving an entry.
type sieved struct {
	batch
	// edges[j] - edges[0] is where bucket j starts, and the last edge is the
	// end. With fewer than three edges nothing is known about the order.
	edges []int
}

func (s *sieved) divisible() bool { return len(s.edges) > 2 }

// halves returns the entries on each side of the skeleton's root.
func (s *sieved) halves() (l, r sieved) {
	mid := len(s.edges) / 2
	at := s.edges[mid] - s.edges[0]
	return sieved{s.slice(0, at), s.edges[:mid+1]}, sieved{s.slice(at, s.len()), s.edges[mid:]}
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

	edges := make([]int, buckets+1)
	total := 0
	for bucket := range buckets {
		for i := bucket; i < len(offsets); i += buckets {
			offsets[i], total = total, total+offsets[i]
		}
		edges[bucket+1] = total
	}

	w.eachChunk(src.len(), func(chunk, from, to int) {
		scatter(dst, src.slice(from, to), labels[from:to], offsets[chunk*buckets:][:buckets])
	})
	return sieved{dst, edges}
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

// divide splits a batch between the children of s, and may reorder it.
// A large batch is sieved λ levels ahead; a small one is in the cache
// anyway, and is partitioned where it lies.
func (w *worker) divide(s subtree, b *sieved) (l, r sieved) {
	if !b.divisible() {
		if b.len() < w.sieveMin() {
			at := b.partition(&s.node().splitter)
			l, r = sieved{batch: b.slice(0, at)}, sieved{batch: b.slice(at, b.len())}
			if b.len() > scoutSize {
				w.scout(s.node().kid(left), &l.batch)
				w.scout(s.node().kid(right), &r.batch)
			}
			return l, r
		}
		*b = w.sieve(b.batch, w.fetchSkeleton(s))
	}
	return b.halves()
}
