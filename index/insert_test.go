package index

import (
	"slices"
	"sync"
	"testing"
)

func TestOnlyLopsidedBatchesCauseRebuilds(t *testing.T) {
	r := seeded(t)
	even := &source{random: r, dims: 2, shape: uniform}
	tree := even.draw(4000).build(t)
	if got := even.draw(10).apply(t, tree.Insert).Rebuilt(); got != 0 {
		t.Errorf("ten scattered entries rebuilt %d", got)
	}
	beyond := (&source{random: r, dims: 2, shape: shapes["sorted"], drawn: 5000}).draw(8000)
	rebuilt := beyond.apply(t, tree.Insert)
	if got := even.draw(1).apply(t, rebuilt.Insert).Rebuilt(); got != 12000 || tree.Rebuilt() != 0 {
		t.Errorf("Rebuilt is %d after tripling the tree at one end, and %d before; want 12000 and 0", got, tree.Rebuilt())
	}
}

func TestUpdatingOneEntryCopiesOnlyItsPath(t *testing.T) {
	r := seeded(t)
	for _, name := range []string{"uniform", "piled", "one point"} {
		m := (&source{random: r, dims: 2, shape: shapes[name]}).draw(50_000)
		tree := m.build(t)
		coords, ids := model{2, m.entries[777:778]}.flat()
		most := float64(tree.Stats().Height + 12)
		for _, update := range entryPoints(tree)[1:] {
			allocs := testing.AllocsPerRun(10, func() {
				if next, err := update(coords, ids); err != nil || next.Len() == tree.Len() {
					t.Fatalf("%s: nothing changed: %v", name, err)
				}
			})
			if allocs > most {
				t.Errorf("%s: %v allocations; want at most %v", name, allocs, most)
			}
		}
	}
}

func TestOneVersionServesManyGoroutines(t *testing.T) {
	src := &source{random: seeded(t), dims: 2, shape: uniform}
	m := src.draw(5000)
	tree := m.build(t)
	var group sync.WaitGroup
	for part := range slices.Chunk(m.entries, 1000) {
		coords, ids := model{2, part}.flat()
		group.Go(func() {
			for i, update := range entryPoints(tree)[1:] {
				next, err := update(coords, ids)
				if err != nil {
					t.Error(err)
					return
				}
				q := coords[:2]
				if got, want := next.Count(q, q), 2-2*i; got != want || tree.KNN(nil, q, 1)[0].ID != ids[0] {
					t.Errorf("%d entries at %v; want %d", got, q, want)
				}
			}
		})
	}
	group.Wait()
	requireSameEntries(t, tree, m)
}
