package index

import (
	"math"
	"slices"
	"testing"
)

func TestKNNBatchAgreesWithKNN(t *testing.T) {
	r := seeded(t)
	for name, shape := range shapes {
		src := &source{random: r, dims: 1 + r.IntN(4), shape: shape}
		tree := src.draw(pick(r, 0, 5, 1000)).build(t, WithOversampling(2))
		queries, _ := src.draw(pick(r, 0, 3, 700)).flat()
		k := pick(r, -1, 1, 10, 10, 200)
		want := []Neighbor{{1, 2}}
		for q := range slices.Chunk(queries, src.dims) {
			want = tree.KNN(want, q, k)
		}
		if got, err := tree.KNNBatch([]Neighbor{{1, 2}}, queries, k); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s: the %d neighbors differ from KNN's %d; error: %v", name, len(got), len(want), err)
		}
	}
}

func TestKNNBatchRefusesMalformedQueries(t *testing.T) {
	tree := model{dims: 2}.build(t)
	_, err := tree.KNNBatch(nil, []float64{1, 2, 3}, 1)
	requireError(t, err, "got 3 coordinates")
	_, err = tree.KNNBatch(nil, []float64{1, 2, math.NaN(), 4}, 1)
	requireError(t, err, "query 1: coordinate 0 is NaN")
}
