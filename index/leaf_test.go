package index

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
)

// Each goroutine keeps going back to the common root, or to a version of its own, so
// that many updates compete for the spare slots of the same blocks while others read them.
func TestNoVersionSeesTheEntriesOfAnother(t *testing.T) {
	const goroutines, updates = 8, 12
	r := seeded(t)
	for _, name := range []string{"uniform", "piled", "gridded"} {
		dims := 1 + r.IntN(3)
		common := (&source{random: r, dims: dims, shape: shapes[name]}).draw(pick(r, 40, 300, 700))
		root := common.build(t, WithLeafSize(pick(r, 8, 64, 64)))
		runTogether(t, goroutines, r.Uint64(), func(t *testing.T, g int, r *rand.Rand) {
			src := &source{random: r, dims: dims, shape: shapes[name], drawn: (g + 1) << 20}
			trees, models := []*Tree{root}, []model{common}
			for range updates {
				from := pick(r, 0, r.IntN(len(trees)), len(trees)-1)
				tree, m := trees[from], models[from]
				if size := pick(r, 1, 1, 3, 30); r.IntN(3) > 0 || size > len(m.entries) {
					added := src.draw(size)
					tree, m = added.apply(t, tree.Insert), m.with(added)
				} else {
					gone := model{dims, m.entries[r.IntN(len(m.entries)-size+1):][:size]}
					tree, m = gone.apply(t, tree.Delete), m.without(gone)
				}
				requireSameAnswers(t, tree, m, src)
				trees, models = append(trees, tree), append(models, m)
			}
			for i := range trees {
				requireSameEntries(t, trees[i], models[i])
			}
		})
	}
}

// runTogether runs n subtests at once, however few processors there are.
func runTogether(t *testing.T, n int, seed uint64, test func(*testing.T, int, *rand.Rand)) {
	var group sync.WaitGroup
	for i := range n {
		group.Go(func() {
			t.Run(fmt.Sprint(i), func(t *testing.T) { test(t, i, rand.New(rand.NewPCG(seed, uint64(i)))) })
		})
	}
	group.Wait()
}

func TestABlockIsSharedUntilItIsFullOrFarTooLarge(t *testing.T) {
	src := &source{random: seeded(t), dims: 2, shape: uniform}
	m := src.draw(40)
	tree := m.build(t)
	block, spare := tree.root.ptr, tree.root.slots-40
	grown, all := tree, m
	for i := range spare + 1 {
		added := src.draw(1)
		grown, all = added.apply(t, grown.Insert), all.with(added)
		if shared := grown.root.ptr == block; shared != (i < spare) || spare == 0 {
			t.Errorf("insertion %d into %d spare slots: shared is %v", i, spare, shared)
		}
		requireSameEntries(t, grown, all)
	}
	if src.draw(1).apply(t, tree.Insert).root.ptr == block {
		t.Error("a second child of one version took a slot that the first had")
	}
	for gone, want := range map[int]bool{3: true, 20: false} {
		next := model{2, m.entries[:gone]}.apply(t, tree.Delete)
		if shared := next.root.ptr == block; shared != want {
			t.Errorf("deleting %d of 40: shared is %v", gone, shared)
		}
		requireSameEntries(t, next, model{2, m.entries[gone:]})
	}
}

func TestMemoryStaysBoundedUnderChurn(t *testing.T) {
	const n, step = 10_000, 100
	src := &source{random: seeded(t), dims: 2, shape: uniform}
	m := src.draw(n)
	tree := m.build(t)
	for range 200 {
		added, gone := src.draw(step), model{2, m.entries[:step]}
		tree = gone.apply(t, added.apply(t, tree.Insert).Delete)
		m.entries = append(m.entries[step:], added.entries...)
	}
	requireSameEntries(t, tree, m)
	if got := tree.Stats().Bytes; got > 36*n {
		t.Errorf("%d bytes for %d entries", got, n)
	}
}

func TestPackKeepsJustTheChosenWords(t *testing.T) {
	r := seeded(t)
	column := make([]uint64, maxSlots)
	for i := range column {
		column[i] = uint64(i)
	}
	for range 1000 {
		some := mask(r.Uint64()|r.Uint64N(2)*r.Uint64()) >> r.IntN(maxSlots+1)
		got := make([]uint64, some.count())
		pack(got, column, some)
		slices.Sort(got)
		if want := slices.DeleteFunc(slices.Clone(column), func(i uint64) bool { return some>>i&1 == 0 }); !slices.Equal(got, want) {
			t.Fatalf("%b packs as %v", some, got)
		}
	}
}
