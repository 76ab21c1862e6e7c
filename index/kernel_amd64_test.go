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
		for size := 1; size <= 2*blockSize+1; size++ {
			src := &source{random: r, dims: 1 + r.IntN(MaxDims), shape: shape, id: func(int) uint64 { return r.Uint64() }}
			tree := src.draw(size).build(t, WithLeafSize(size))
			l, q, k := tree.leaf(tree.root), src.point(), 1+r.IntN(shortlistSize)
			var vector, portable ranking
			vector.reset(make([]Neighbor, k))
			portable.reset(make([]Neighbor, k))
			for from := 0; from < size; from += blockSize {
				n := min(blockSize, size-from)
				var got, want [blockSize]float64
				limit := square(euclid(q).Distance(src.point()))
				hits := near(&got, l, from, q, limit)
				if hits != nearPortable(&want, l, from, q, limit) || !slices.Equal(got[:n], want[:n]) {
					t.Fatalf("near gives %v and bits %b under %v; want %v", got[:n], hits, limit, want[:n])
				}

				block, lo, hi := l.column(l.dims - 1)[from:][:n], q[l.dims-1], pick(r, src.point()[l.dims-1], math.Inf(1))
				if got, want := between(block, lo, hi), betweenPortable(block, lo, hi); got != want {
					t.Fatalf("between(%v, %v, %v) = %b; want %b", block, lo, hi, got, want)
				}

				enlist(&vector.list, k, got[:n], l.ids()[from:], hits)
				enlistPortable(&portable.list, k, got[:n], l.ids()[from:], hits)
				vector.finish()
				portable.finish()
				if !slices.Equal(vector.result, portable.result) {
					t.Fatalf("enlist gives %v; want %v", vector.result, portable.result)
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
