package index

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEveryVersionAgreesWithBruteForce(t *testing.T) {
	for name, shape := range shapes {
		t.Run(name, func(t *testing.T) {
			r := seeded(t)
			for _, dims := range []int{1, 2, 3, 4 + r.IntN(MaxDims-3)} {
				for _, id := range []func(int) uint64{
					nil,
					func(int) uint64 { return r.Uint64() },
					func(int) uint64 { return math.MaxUint64 + r.Uint64N(3) },
				} {
					runHistory(t, &source{random: r, dims: dims, shape: shape, id: id})
				}
			}
		})
	}
}

func pick[T int | float64](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// runHistory applies random batches, and only then examines the versions, so
// that it also catches an update that disturbs an ancestor.
func runHistory(t *testing.T, src *source) {
	r := src.random
	size := func() int { return pick(r, 0, 1, 1, 7, 60, 400, 1200) }
	m := src.draw(size())
	tree := m.build(t,
		WithSkeletonHeight(pick(r, 1, 2, 3, 6)), WithLeafSize(pick(r, 1, 2, 5, 32, 64, 150)),
		WithOversampling(pick(r, 1, 4, 32)), WithImbalance(pick(r, 0.01, 0.3, 0.3, 0.49)),
		WithParallelism(pick(r, 0, 1, 5)))
	trees, models := []*Tree{tree}, []model{m}
	for range 8 {
		if r.IntN(2) == 0 {
			added := src.draw(size())
			tree, m = added.apply(t, tree.Insert), m.with(added)
		} else {
			gone := src.draw(pick(r, 0, 3)) // most likely absent
			share, inBox, box := pick(r, 0.002, 0.1, 0.9, 1), r.IntN(2) == 0, src.box()
			for _, e := range m.entries {
				if r.Float64() < share && (!inBox || box.Contains(e.id, e.point[:m.dims])) {
					gone.entries = append(gone.entries, e)
				}
			}
			gone.entries = append(gone.entries, gone.entries[:min(2, len(gone.entries))]...)
			tree, m = gone.apply(t, tree.Delete), m.without(gone)
		}
		trees, models = append(trees, tree), append(models, m)
	}
	for i := range trees {
		requireSameEntries(t, trees[i], models[i])
		requireSameAnswers(t, trees[i], models[i], src)
	}
}

func requireSameEntries(t *testing.T, tree *Tree, m model) {
	t.Helper()
	if err := tree.Check(); err != nil {
		t.Fatalf("%+v: %v", *tree.params, err)
	}
	got := model{dims: tree.Dims()}
	lo, hi := tree.Bounds()
	for s := tree.Scan(nil); s.Next(); {
		e := entry{id: s.ID()}
		copy(e.point[:], s.Point())
		got.entries = append(got.entries, e)
		if !(cuboid{lo, hi}).Contains(e.id, s.Point()) {
			t.Fatalf("%v is outside the bounds %v..%v", s.Point(), lo, hi)
		}
	}
	if missing := len(m.without(got).entries); missing > 0 || len(got.entries) != len(m.entries) || tree.Len() != len(m.entries) {
		t.Fatalf("%+v: Len is %d and a scan gives %d; want %d, of which %d are missing",
			*tree.params, tree.Len(), len(got.entries), len(m.entries), missing)
	}
}

func requireSameAnswers(t *testing.T, tree *Tree, m model, src *source) {
	t.Helper()
	for range 2 {
		box := src.box()
		want := m.within(box)
		if a, b := tree.Count(box.lo, box.hi), tree.CountRegion(box); a != len(want) || b != len(want) {
			t.Fatalf("box %v: Count = %d, CountRegion = %d; want %d", box, a, b, len(want))
		}
		var scanned []uint64
		for s := tree.Scan(box); s.Next(); {
			scanned = append(scanned, s.ID())
		}
		for name, got := range map[string][]uint64{"Report": tree.Report(nil, box.lo, box.hi), "Scan": scanned} {
			if slices.Sort(got); !slices.Equal(got, want) {
				t.Fatalf("box %v: %s = %v; want %v", box, name, got, want)
			}
		}

		q, k := euclid(src.point()), pick(src.random, 1, 3, 10, shortlistSize, shortlistSize+1, 5000)
		nearest := m.nearest(q, nil, k)
		if got := tree.KNN(nil, q, k); !slices.Equal(got, nearest) {
			t.Fatalf("KNN(%v, %d) = %v; want %v", q, k, got, nearest)
		}
		if got := pull(t, tree, q, nil, k); !slices.Equal(got, nearest) {
			t.Fatalf("Nearest(%v) = %v; want %v", q, got, nearest)
		}
		if got, want := pull(t, tree, q, box, k), m.nearest(q, box, k); !slices.Equal(got, want) {
			t.Fatalf("Nearest(%v, %v) = %v; want %v", q, box, got, want)
		}
	}
}

// pull returns the first k entries that Nearest yields.
func pull(t *testing.T, tree *Tree, m Metric, within Region, k int) []Neighbor {
	t.Helper()
	var got []Neighbor
	for it := tree.Nearest(m, within); len(got) < k && it.Next(); {
		if d := m.Distance(it.Point()); d != it.Distance() {
			t.Fatalf("id %d comes with distance %v, but its point is %v away", it.ID(), it.Distance(), d)
		}
		got = append(got, Neighbor{it.ID(), it.Distance()})
	}
	return got
}
