package index

import (
	"math"
	"slices"
	"sync"
	"testing"
)

func TestABuilderTakesPartsFromManyGoroutines(t *testing.T) {
	r := seeded(t)
	for _, c := range []struct {
		shape      string
		id         func(int) uint64
		size, part int
		opts       []Option
	}{
		{shape: "uniform", size: 0, part: 1},
		{shape: "gridded", size: 900, part: 7},
		{shape: "sorted", size: 4*pieceMax + 1, part: 5000},
		// One sample for each bucket leaves some of them lopsided, and equal entries leave all so.
		{shape: "clustered", size: 5 * pieceMax, part: 3 * pieceMax, opts: []Option{WithOversampling(1)}},
		{shape: "one point", id: func(int) uint64 { return 1 }, size: 4 * pieceMax, part: 9000},
	} {
		src := &source{random: r, dims: 2, shape: shapes[c.shape], id: c.id}
		m := src.draw(c.size)
		b, err := NewBuilder(2, c.opts...)
		if err != nil {
			t.Fatal(err)
		}
		var group sync.WaitGroup
		for part := range slices.Chunk(m.entries, c.part) {
			group.Go(func() {
				coords, ids := model{2, part}.flat()
				if err := b.Add(coords, ids); err != nil {
					t.Error(err)
				}
				clear(coords)
			})
		}
		group.Wait()
		requireSameNumbered(t, b.Build(), m)
		if again := b.Build(); again.Len() != 0 {
			t.Errorf("%s: %d entries are left in the Builder", c.shape, again.Len())
		}
	}
}

// requireSameNumbered is a quicker requireSameEntries, for ids that are positions in the model.
func requireSameNumbered(t *testing.T, tree *Tree, m model) {
	t.Helper()
	if err := tree.Check(); err != nil {
		t.Fatal(err)
	}
	copies := make([]int, len(m.entries))
	for i := range m.entries {
		copies[m.entries[i].id]++
	}
	for s := tree.Scan(nil); s.Next(); copies[s.ID()]-- {
		if want := m.entries[s.ID()].point[:m.dims]; !slices.Equal(s.Point(), want) {
			t.Fatalf("id %d is at %v; want %v", s.ID(), s.Point(), want)
		}
	}
	if id := slices.IndexFunc(copies, func(n int) bool { return n != 0 }); id >= 0 {
		t.Fatalf("%d copies of id %d are missing", copies[id], id)
	}
}

func TestABuilderRefusesWhatBuildDoes(t *testing.T) {
	_, err := NewBuilder(0)
	requireError(t, err, "dimensions is outside")
	b, _ := NewBuilder(1)
	requireError(t, b.Add([]float64{1, math.NaN()}, []uint64{1, 2}), "must be finite")
	if got := b.Build().Len(); got != 0 {
		t.Errorf("a refused part left %d entries", got)
	}
}
