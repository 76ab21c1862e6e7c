//go:build !purego

package index

import (
	"math"
	"slices"
	"testing"
)

func TestVectorKernelsMatchPortableOnes(t *testing.T) {
	if !useAVX2 {
		t.Skip("the processor has no AVX2")
	}
	r := seeded(t)
	for _, shape := range shapes {
		for size := 1; size <= maxSlots; size++ {
			src := &source{random: r, dims: 1 + r.IntN(MaxDims), shape: shape, id: func(int) uint64 { return r.Uint64N(20) << 59 }}
			tree := src.draw(size).build(t)
			l, q, k := tree.leaf(tree.root), src.point(), 1+r.IntN(shortlistSize)
			var vector, portable ranking
			vector.reset(make([]Neighbor, k))
			portable.reset(make([]Neighbor, k))
			for ; l.live != 0; l.live &= mask(r.Uint64() | r.Uint64()) {
				var got, want [maxSlots]float64
				limit := square(euclid(q).Distance(src.point()))
				hits := near(&got, l, q, limit)
				if hits != nearPortable(&want, l, q, limit) {
					t.Fatalf("near gives %b of %v under %v", hits, want, limit)
				}

				enlist(&vector.list, k, got[:], l.ids(), hits)
				enlistPortable(&portable.list, k, want[:], l.ids(), hits)
				vector.finish()
				portable.finish()
				if !slices.Equal(vector.result, portable.result) {
					t.Fatalf("enlist gives %v; want %v", vector.result, portable.result)
				}

				column, lo, hi := l.column(l.dims-1), q[l.dims-1], pick(r, src.point()[l.dims-1], math.Inf(1))
				if got, want := between(column, l.live, lo, hi), betweenPortable(column, l.live, lo, hi); got != want {
					t.Fatalf("between(%v, %b, %v, %v) = %b; want %b", column, l.live, lo, hi, got, want)
				}

				ids, id := l.ids(), l.ids()[r.IntN(size)]
				if got, want := matching(ids, l.live, id), matchingPortable(ids, l.live, id); got != want {
					t.Fatalf("matching(%v, %b, %v) = %b; want %b", ids, l.live, id, got, want)
				}
			}
		}
	}
}

func TestVectorSiftMatchesThePortableOne(t *testing.T) {
	r := seeded(t)
	for size := range 70 {
		got := make([]rank, size)
		for i := range got {
			got[i] = rank{r.Uint64N(8) << 61, i}
		}
		want, pivot := slices.Clone(got), r.Uint64N(8)<<61
		spills := [2][]rank{make([]rank, size+spillSlack), make([]rank, size+spillSlack)}
		front := sift(got, spills[0], pivot)
		if front != siftPortable(want, spills[1], pivot) || !slices.Equal(got[:front], want[:front]) ||
			!slices.Equal(spills[0][:size-front], spills[1][:size-front]) {
			t.Fatalf("sift leaves %v and %v, with %d in front; want %v and %v", got, spills[0], front, want, spills[1])
		}
	}
}

func TestVectorReachesMatchPortableOnes(t *testing.T) {
	r := seeded(t)
	for _, shape := range shapes {
		src := &source{random: r, dims: 1 + r.IntN(MaxDims), shape: shape}
		root := src.draw(40).build(t, WithLeafSize(1)).root.node()
		a, b := root.kid(left).node(), root.kid(right).node()
		for i := range 50 {
			q := src.point()
			if i == 0 {
				q[0] = math.Inf(-1)
			}
			if toA, toB := reaches(q, a, b); toA != reachPortable(q, a) || toB != reachPortable(q, b) {
				t.Fatalf("%v is %v from %v and %v from %v", q, toA, a.box(src.dims), toB, b.box(src.dims))
			}
		}
	}
}

func TestAnswersAreRightWithoutVectorKernels(t *testing.T) {
	defer func(avx2, avx512 bool) { useAVX2, useAVX512 = avx2, avx512 }(useAVX2, useAVX512)
	useAVX2, useAVX512 = false, false
	r := seeded(t)
	for _, shape := range shapes {
		runHistory(t, &source{random: r, dims: 1 + r.IntN(4), shape: shape})
	}
}
