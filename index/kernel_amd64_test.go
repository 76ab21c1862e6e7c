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

func TestAnswersAreRightWithoutVectorKernels(t *testing.T) {
	defer func(avx2, avx512 bool) { useAVX2, useAVX512 = avx2, avx512 }(useAVX2, useAVX512)
	useAVX2, useAVX512 = false, false
	r := seeded(t)
	for _, shape := range shapes {
		runHistory(t, &source{random: r, dims: 1 + r.IntN(4), shape: shape})
	}
}
