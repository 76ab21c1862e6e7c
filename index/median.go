package index

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// A rank stands for one entry of a batch while medians are found, so that the
// batch is only read, and the cost does not grow with the dimension.
type rank struct {
	key   uint64
	entry int
}

// rankAll returns a rank for each of size entries, valid until the next call.
func (w *worker) rankAll(size int) []rank {
	w.ranks, w.spill = resize(w.ranks, size), resize(w.spill, size+spillSlack)
	for i := range w.ranks {
		w.ranks[i].entry = i
	}
	return w.ranks
}

const sign = 1 << 63

// orderKey maps coordinates to integers in the same order, and both zeros to
// the same one.
func orderKey(x float64) uint64 {
	b := math.Float64bits(x)
	negative := uint64(int64(b) >> 63)
	return (b&^sign ^ negative) - negative + sign
}

func fromOrderKey(key uint64) float64 {
	if key < sign {
		return -math.Float64frombits(sign - key)
	}
	return math.Float64frombits(key - sign)
}

// median returns the splitter that halves the ranked entries on an axis, and
// moves the len(ranks)/2 that belong on its left to the front.
func (w *worker) median(b *batch, ranks []rank, axis int) splitter {
	coords, dims := b.coords[axis:], b.dims
	for i := range ranks {
		ranks[i].key = orderKey(coords[ranks[i].entry*dims])
	}
	mid := len(ranks) / 2
	from, to := selectRank(ranks, w.spill, mid)
	straddles := false
	if to-from > 1 {
		tied := ranks[from:to]
		for i := range tied {
			tied[i].key = b.ids[tied[i].entry]
		}
		first, _ := selectRank(tied, w.spill, mid-from)
		straddles = first < mid-from
	}
	entry := ranks[mid].entry
	return splitter{cut: coords[entry*dims], tie: b.ids[entry], axis: uint8(axis), straddles: straddles}
}

// selectRank reorders ranks so that from..to holds position k and all the keys
// equal to the one there, with smaller keys before and larger ones after. It
// overwrites spill, which is longer than ranks by spillSlack.
func selectRank(ranks, spill []rank, k int) (from, to int) {
	from, to = 0, len(ranks)
	for patience := 4 * bits.Len(uint(len(ranks))); to-from > 1; patience-- {
		part := ranks[from:to]
		if patience == 0 {
			// Sorted keys give perfect pivots, which rules out quadratic time.
			slices.SortFunc(part, func(a, b rank) int { return cmp.Compare(a.key, b.key) })
		}
		a, b, c := part[len(part)/4].key, part[len(part)/2].key, part[len(part)*3/4].key
		pivot := max(min(a, b), min(max(a, b), c))
		below := moveBelow(part, spill, pivot)
		if below == 0 {
			// The pivot is the least key, so its equals are those below the next.
			if pivot == math.MaxUint64 {
				break
			}
			if below = moveBelow(part, spill, pivot+1); k < from+below {
				return from, from + below
			}
		}
		if k < from+below {
			to = from + below
		} else {
			from += below
		}
	}
	return from, to
}

// spillSlack is room for a vector that starts at the last rank.
const spillSlack = 4

// moveBelow moves the keys below pivot to the front and returns their number.
func moveBelow(ranks, spill []rank, pivot uint64) (front int) {
	// A few are best swapped in place, at every step so as not to branch on the comparison.
	if len(ranks) < 16 {
		for i, r := range ranks {
			ranks[i] = ranks[front]
			ranks[front] = r
			front += bit(r.key < pivot)
		}
		return front
	}
	front = sift(ranks, spill[:len(ranks)+spillSlack], pivot)
	copy(ranks[front:], spill)
	return front
}
