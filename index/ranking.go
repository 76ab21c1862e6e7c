package index

import "math"

// A ranking keeps the k best of the entries offered to it: in a sorted list if
// k is small, and otherwise in a heap with the worst on top. Either starts full
// of vacancies.
type ranking struct {
	result []Neighbor // k long; also the heap
	worst  Neighbor   // the k-th best so far
	limit  float64    // no entry with a larger squared distance precedes worst
	list   shortlist
}

// vacancy follows every entry, except one that it equals and so stands in for.
var vacancy = Neighbor{math.MaxUint64, math.Inf(1)}

const shortlistSize = 128

// A shortlist is sorted neighbors, in columns for the sake of vector code.
type shortlist struct {
	distances [shortlistSize]float64
	ids       [shortlistSize]uint64
}

func (l *shortlist) at(i int) Neighbor     { return Neighbor{l.ids[i], l.distances[i]} }
func (l *shortlist) set(i int, c Neighbor) { l.ids[i], l.distances[i] = c.ID, c.Distance }

func (r *ranking) isHeap() bool { return len(r.result) > shortlistSize }

// reset starts a ranking that finish will leave in result.
func (r *ranking) reset(result []Neighbor) {
	r.result, r.worst, r.limit = result, vacancy, math.Inf(1)
	for i := range result {
		if r.isHeap() {
			result[i] = vacancy
		} else {
			r.list.set(i, vacancy)
		}
	}
}

// offer considers those entries of a leaf that have a bit in hits.
func (r *ranking) offer(squares []float64, ids []uint64, hits mask) {
	k := len(r.result)
	if r.isHeap() {
		for i := range hits.all() {
			if c := (Neighbor{ids[i], math.Sqrt(squares[i])}); c.before(r.result[0]) {
				replaceTop(r.result, c)
			}
		}
		r.worst = r.result[0]
	} else {
		enlist(&r.list, k, squares, ids, r.thin(squares, hits))
		r.worst = r.list.at(k - 1)
	}
	r.limit = squareLimit(r.worst.Distance)
}

// thin drops hits that k others of the same leaf are sure to precede; in the
// first leaf of a search that is most of them. It guesses at a squared distance
// that holds just over k, since to test a guess costs less than to enlist one.
func (r *ranking) thin(squares []float64, hits mask) mask {
	const guesses, slack = 3, 4
	k, n := len(r.result), len(squares)
	if hits.count() <= k+slack {
		return hits
	}
	guess := min(r.limit, (squares[0]+squares[n/3]+squares[2*n/3]+squares[n-1])/4)
	enough := math.Inf(1)
	for range guesses {
		held := between(squares, hits, 0, guess).count()
		if held >= k {
			if enough = min(enough, guess); held <= k+slack {
				break
			}
		}
		guess *= float64(k+slack/2) / float64(held+1)
	}
	return between(squares, hits, 0, squareLimit(math.Sqrt(enough)))
}

// squareLimit returns a number no less than any whose rounded root is at most
// d. Such a root is at most d(1+2⁻⁵³), so its square is below d²(1+2⁻⁵¹); the
// rest of the factor absorbs the rounding here, and the addend underflow.
func squareLimit(d float64) float64 { return d*d*(1+0x1p-49) + 0x1p-1022 }

// finish leaves the best in result, in order.
func (r *ranking) finish() {
	if !r.isHeap() {
		for i := range r.result {
			r.result[i] = r.list.at(i)
		}
		return
	}
	for last := len(r.result) - 1; last > 0; last-- {
		c := r.result[last]
		r.result[last] = r.result[0]
		replaceTop(r.result[:last], c)
	}
}

func replaceTop(heap []Neighbor, c Neighbor) {
	i := 0
	for kid := 1; kid < len(heap); i, kid = kid, 2*kid+1 {
		if kid+1 < len(heap) && heap[kid].before(heap[kid+1]) {
			kid++
		}
		if !c.before(heap[kid]) {
			break
		}
		heap[i] = heap[kid]
	}
	heap[i] = c
}
