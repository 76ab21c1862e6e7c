package index

import (
	"math/bits"
	"slices"
	"testing"
)

func TestAnEmptyTreeHoldsNothing(t *testing.T) {
	src := &source{random: seeded(t), dims: 3, shape: uniform}
	empty, some := model{dims: 3}, src.draw(500)
	for _, tree := range []*Tree{empty.build(t), some.apply(t, some.build(t).Delete)} {
		if lo, hi := tree.Bounds(); lo != nil || hi != nil || tree.Stats().Height != 0 {
			t.Errorf("bounds are %v..%v and stats %+v", lo, hi, tree.Stats())
		}
		requireSameEntries(t, tree, empty)
		requireSameAnswers(t, tree, empty, src)
	}
}

func TestTheTreeDoesNotDependOnThreads(t *testing.T) {
	src := &source{random: seeded(t), dims: 3, shape: shapes["clustered"]}
	base, added := src.draw(3*chunkSize), src.draw(2*chunkSize)
	gone := model{3, base.entries[:2*chunkSize]}
	history := func(threads int) (order []uint64, tree *Tree) {
		tree = gone.apply(t, added.apply(t, base.build(t, WithParallelism(threads)).Insert).Delete)
		for s := tree.Scan(nil); s.Next(); {
			order = append(order, s.ID())
		}
		return order, tree
	}
	serialOrder, serial := history(1)
	order, parallel := history(7)
	if !slices.Equal(order, serialOrder) || serial.Stats() != parallel.Stats() || serial.Rebuilt() != parallel.Rebuilt() {
		t.Errorf("one thread gives %+v and seven %+v, or the entries are in another order", serial.Stats(), parallel.Stats())
	}
	requireSameEntries(t, parallel, base.with(added).without(gone))
}

func TestHeightIsLogarithmicOnEveryShape(t *testing.T) {
	const n, step = 20_000, 50
	perfect := bits.Len(n/64) + 1
	r := seeded(t)
	for name, shape := range shapes {
		m := (&source{random: r, dims: 2, shape: shape}).draw(n)
		grown := model{dims: 2}.build(t)
		for part := range slices.Chunk(m.entries, step) {
			grown = model{2, part}.apply(t, grown.Insert)
		}
		// A child holds at most 0.8 of its parent, and log(n/64)/log(1/0.8) is below 26.
		if built, grown := m.build(t).Stats().Height, grown.Stats().Height; built > perfect+2 || grown > 27 {
			t.Errorf("%s: height is %d when built and %d when grown; a perfect tree has %d", name, built, grown, perfect)
		}
	}
}

func TestStatsDescribeTheShape(t *testing.T) {
	m := (&source{random: seeded(t), dims: 2, shape: uniform}).draw(1024)
	got := m.build(t, WithLeafSize(32)).Stats()
	if payload := int64(1024 * 24); got.Points != 1024 || got.Leaves != 32 || got.Height != 6 ||
		got.Bytes < payload+31*int64(nodeSize) || got.Bytes > payload*4/3 {
		t.Errorf("got %+v", got)
	}
}
