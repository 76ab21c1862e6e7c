package index

import (
	"math"
	"math/rand/v2"
)

// A skeleton is the top levels of a tree as an array: the root is at 1 and the
// children of i are at 2i and 2i+1. Below its last level lie len(skeleton)
// buckets, numbered from the left.
type skeleton []splitter

// sampleSkeleton builds a skeleton on σ samples for each bucket. One sample is
// drawn from each stretch of the batch, so ordered input is sampled evenly, and
// the seed is fixed, so builds repeat.
func (w *worker) sampleSkeleton(b batch, height int) skeleton {
	sample := w.borrow(w.oversampling << height)
	defer w.release(sample)
	random := rand.NewPCG(uint64(b.len()), b.ids[0])
	stretch := float64(b.len()) / float64(sample.len())
	for i := range sample.ids {
		from := int(float64(i)*stretch) + int(random.Uint64()%uint64(stretch))
		sample.set(i, &b, from)
	}
	sk := make(skeleton, 1<<height)
	w.fit(sk, 1, &sample, w.rankAll(sample.len()), 0)
	return sk
}

// fit sets position i and those below it to the medians of the ranked samples.
// turn settles a tie between axes.
func (w *worker) fit(sk skeleton, i int, sample *batch, ranks []rank, turn int) {
	if i >= len(sk) {
		return
	}
	var space boxSpace
	axis := sample.spread(&space, ranks).widest(turn)
	sk[i] = w.median(sample, ranks, axis)
	sk[i].straddles = false // the sieve sends all equals to the right
	w.fit(sk, 2*i, sample, ranks[:len(ranks)/2], axis+1)
	w.fit(sk, 2*i+1, sample, ranks[len(ranks)/2:], axis+1)
}

// fetchSkeleton copies the top levels of a subtree. Below a leaf it holds
// splitters that send everything left.
func fetchSkeleton(s subtree, height int) skeleton {
	sk := make(skeleton, 1<<height)
	for i := range sk {
		sk[i].cut = math.Inf(1)
	}
	sk.fetch(1, s)
	return sk
}

func (sk skeleton) fetch(i int, s subtree) {
	if i >= len(sk) || s.isLeaf() {
		return
	}
	n := s.node()
	sk[i] = n.splitter
	sk.fetch(2*i, n.kid(left))
	sk.fetch(2*i+1, n.kid(right))
}
