package index

import (
	"cmp"
	"math"
	"slices"
	"testing"
)

func TestOrderKeyOrdersAsFloatsDo(t *testing.T) {
	var values []float64
	for _, x := range []float64{0, math.SmallestNonzeroFloat64, 0.5, 1, math.MaxFloat64} {
		values = append(values, x, -x)
	}
	for _, a := range values {
		for _, b := range values {
			if cmp.Compare(orderKey(a), orderKey(b)) != cmp.Compare(a, b) {
				t.Errorf("the keys of %v and %v are in the wrong order", a, b)
			}
		}
	}
}

func TestSelectRankIsolatesTheRunOfEqualKeys(t *testing.T) {
	r := seeded(t)
	for range 2000 {
		ranks := make([]rank, 1+r.IntN(200))
		keys, distinct := make([]uint64, len(ranks)), pick(r, 1, 3, 1000)
		for i := range ranks {
			keys[i] = math.MaxUint64 - uint64(r.IntN(distinct))
			ranks[i].key = keys[i]
		}
		slices.Sort(keys)
		k := r.IntN(len(ranks))
		from, to := selectRank(ranks, make([]rank, len(ranks)+spillSlack), k)
		for i := range ranks {
			if cmp.Compare(ranks[i].key, keys[k]) != bit(i >= to)-bit(i < from) {
				t.Fatalf("position %d gave the run %d..%d in %v", k, from, to, ranks)
			}
		}
	}
}

func TestSelectRankSurvivesTheWorstPivots(t *testing.T) {
	// Play selectRank's rounds, each time giving the least keys to the three
	// entries that it takes its pivot from.
	const n = 1000
	ranks, played, spill := make([]rank, n), make([]rank, n), make([]rank, n+spillSlack)
	for i := range ranks {
		ranks[i] = rank{uint64(n + i), i}
	}
	copy(played, ranks)
	least := uint64(0)
	for part := played; len(part) > n/2; {
		var keys []uint64
		for _, i := range []int{len(part) / 4, len(part) / 2, len(part) * 3 / 4} {
			if part[i].key >= n {
				part[i].key, ranks[part[i].entry].key = least, least
				least++
			}
			keys = append(keys, part[i].key)
		}
		slices.Sort(keys)
		part = part[moveBelow(part, spill, keys[1]):]
	}
	byKey := func(a, b rank) int { return cmp.Compare(a.key, b.key) }
	want := slices.SortedFunc(slices.Values(ranks), byKey)[n/2]
	if from, to := selectRank(ranks, spill, n/2); ranks[n/2] != want || from != n/2 || to != n/2+1 {
		t.Errorf("got %v in the run %d..%d; want %v", ranks[n/2], from, to, want)
	}
}
