package index

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

// entryPoints returns the three ways in which entries reach a 2-D tree.
func entryPoints(tree *Tree) []func([]float64, []uint64) (*Tree, error) {
	build := func(coords []float64, ids []uint64) (*Tree, error) { return Build(2, coords, ids) }
	return []func([]float64, []uint64) (*Tree, error){build, tree.Insert, tree.Delete}
}

func TestMalformedEntriesAreRefusedByName(t *testing.T) {
	src := &source{random: seeded(t), dims: 2, shape: uniform}
	for _, admit := range entryPoints(src.draw(10).build(t)) {
		_, err := admit([]float64{1, 2, 3}, []uint64{7, 8})
		requireError(t, err, "got 3 coordinates for 2 ids")
		for _, n := range []int{1, chunkSize + 1} {
			coords, ids := src.draw(n).flat()
			for _, bad := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
				coords[len(coords)-1] = bad
				_, err := admit(coords, ids)
				requireError(t, err, fmt.Sprintf("entry %d (id %d): coordinate 1 is %v", n-1, ids[n-1], bad))
			}
		}
	}
}

func TestInputIsNeitherModifiedNorRetained(t *testing.T) {
	src := &source{random: seeded(t), dims: 2, shape: uniform}
	for _, n := range []int{1, 300, 6000} {
		base, m := src.draw(500), src.draw(n)
		wants := []model{m, base.with(m).with(m), base}
		for i, admit := range entryPoints(base.with(m).build(t)) {
			coords, ids := m.flat()
			tree, err := admit(coords, ids)
			if err != nil {
				t.Fatal(err)
			}
			if c, d := m.flat(); !slices.Equal(coords, c) || !slices.Equal(ids, d) {
				t.Errorf("entry point %d modified its %d entries", i, n)
			}
			clear(coords)
			clear(ids)
			requireSameEntries(t, tree, wants[i])
		}
	}
}
