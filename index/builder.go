package index

import (
	"slices"
	"sync"
)

// A Builder makes a tree of entries that arrive in parts. [Build] needs its input,
// a sieved copy and the tree all at once. A Builder keeps its entries in small
// pieces, and leaves each to the collector as soon as it has been read, so it never
// needs much more memory than the tree. It is safe for concurrent use.
type Builder struct {
	params *params
	mu     sync.Mutex
	pieces pieces
}

// pieces are a batch that is not all in one place.
type pieces []batch

// pieceMax is how many entries are put in one place: few enough for the cache.
const pieceMax = 1 << 16

// NewBuilder returns a Builder of points with dims coordinates.
func NewBuilder(dims int, opts ...Option) (*Builder, error) {
	p, err := newParams(dims, opts)
	if err != nil {
		return nil, err
	}
	return &Builder{params: p}, nil
}

// Add adds entries, best a few thousand at a time, or none if it fails. The slices
// are neither modified nor retained.
func (b *Builder) Add(coords []float64, ids []uint64) error {
	all, err := (&worker{params: b.params}).admit(coords, ids)
	if err != nil {
		return err
	}
	for from := 0; from < all.len(); from += pieceMax {
		piece := all.clone(from, min(from+pieceMax, all.len()))
		b.mu.Lock()
		b.pieces = append(b.pieces, piece)
		b.mu.Unlock()
	}
	return nil
}

// Build returns a tree of the entries added so far, and leaves the Builder empty.
func (b *Builder) Build() *Tree {
	b.mu.Lock()
	all := b.pieces
	b.pieces = nil
	b.mu.Unlock()
	return &Tree{params: b.params, root: (&worker{params: b.params}).buildPieces(all)}
}

func (b *batch) clone(from, to int) batch {
	part := b.slice(from, to)
	return batch{slices.Clone(part.coords), slices.Clone(part.ids), b.dims}
}

func entriesIn(buckets ...pieces) (entries int) {
	for _, bucket := range buckets {
		for i := range bucket {
			entries += bucket[i].len()
		}
	}
	return entries
}

// drain moves the entries of some pieces to a borrowed batch.
func (w *worker) drain(buckets ...pieces) batch {
	all := w.borrow(entriesIn(buckets...))
	rest := all
	for _, bucket := range buckets {
		for _, piece := range bucket {
			copy(rest.coords, piece.coords)
			rest = rest.slice(copy(rest.ids, piece.ids), rest.len())
		}
		clear(bucket)
	}
	return all
}

// buildPieces is build for pieces, which it drains.
func (w *worker) buildPieces(all pieces) subtree {
	if entriesIn(all) < max(4*pieceMax, w.sieveMin()) {
		b := w.drain(all)
		defer w.release(b)
		return w.build(b)
	}
	sample := w.samplePieces(all)
	sk := w.sampleSkeleton(sample, w.skeletonHeight)
	return w.buildBuckets(sk, 1, w.sievePieces(all, sk))
}

// samplePieces returns evenly spaced entries: enough to draw a skeleton's sample from.
func (w *worker) samplePieces(all pieces) batch {
	sample := makeBatch(w.sieveMin(), w.dims)
	step, at := entriesIn(all)/sample.len(), 0
	for i := range sample.ids {
		for ; at >= all[0].len(); all = all[1:] {
			at -= all[0].len()
		}
		sample.set(i, &all[0], at)
		at += step
	}
	return sample
}

// sievePieces drains pieces a group at a time, and returns those of each bucket.
func (w *worker) sievePieces(all pieces, sk skeleton) []pieces {
	var groups []pieces
	for from, to, size := 0, 1, 0; from < len(all); to++ {
		if size += all[to-1].len(); size >= pieceMax || to == len(all) {
			groups, from, size = append(groups, all[from:to]), to, 0
		}
	}
	buckets := make([]pieces, len(sk))
	for i := range buckets {
		buckets[i] = make(pieces, len(groups))
	}
	w.eachOf(0, len(groups), func(w *worker, group int) {
		b := w.drain(groups[group])
		defer w.release(b)
		sorted := w.sieve(b, sk)
		defer w.release(sorted.of.batch)
		deal(sorted, buckets, group)
	})
	return buckets
}

// deal gives each bucket a copy of its entries, as the piece at some position.
func deal(b sieved, buckets []pieces, at int) {
	if len(buckets) == 1 {
		buckets[0][at] = b.of.clone(b.from, b.to)
		return
	}
	lb, rb := b.halves()
	deal(lb, buckets[:len(buckets)/2], at)
	deal(rb, buckets[len(buckets)/2:], at)
}

// buildBuckets is buildSkeleton for pieces.
func (w *worker) buildBuckets(sk skeleton, i int, buckets []pieces) subtree {
	if len(buckets) == 1 {
		return w.buildPieces(buckets[0])
	}
	lb, rb := buckets[:len(buckets)/2], buckets[len(buckets)/2:]
	ln, rn := entriesIn(lb...), entriesIn(rb...)
	if ln+rn <= w.leafSize || !w.balanced(ln, rn) {
		b := w.drain(buckets...)
		defer w.release(b)
		return w.build(b)
	}
	var l, r subtree
	w.both(ln+rn,
		func(w *worker) { l = w.buildBuckets(sk, 2*i, lb) },
		func(w *worker) { r = w.buildBuckets(sk, 2*i+1, rb) })
	return w.join(sk[i], l, r)
}
