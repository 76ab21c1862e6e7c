package index

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

func TestKNNAppendsAndToleratesEmptyQuestions(t *testing.T) {
	m := (&source{random: seeded(t), dims: 2, shape: uniform}).draw(400)
	tree, before := m.build(t), []Neighbor{{1, 2}}
	for _, c := range []struct {
		q       euclid
		k, want int
	}{
		{euclid{0, 0}, 3, 3}, {euclid{0, 0}, math.MaxInt, 400}, {euclid{math.Inf(-1), 0}, 5, 5},
		{euclid{0, 0}, 0, 0}, {euclid{0, 0}, -1, 0}, {euclid{0, math.NaN()}, 3, 0},
	} {
		if got, want := tree.KNN(before, c.q, c.k), slices.Concat(before, m.nearest(c.q, nil, c.want)); !slices.Equal(got, want) {
			t.Errorf("KNN(%v, %d) = %v; want %v", c.q, c.k, got, want)
		}
	}
}

func TestEqualDistancesFromUnequalSquaresTieByID(t *testing.T) {
	m := model{dims: 2}
	for i := range 60 {
		// The squares are 1 and the next float, and both have the root 1.
		m.entries = append(m.entries, entry{[MaxDims]float64{1, float64(bit(i < 5)) * 0x1p-26}, uint64(i)})
	}
	for _, leafSize := range []int{2, 64} {
		want := []Neighbor{{0, 1}, {1, 1}, {2, 1}}
		if got := m.build(t, WithLeafSize(leafSize)).KNN(nil, []float64{0, 0}, 3); !slices.Equal(got, want) {
			t.Errorf("got %v; want %v", got, want)
		}
	}
}

// piles returns large trees that hold mostly (0.5, 0.5), each made another way.
func piles(t *testing.T) map[string]*Tree {
	const n = 100_000
	r := seeded(t)
	m := (&source{random: r, dims: 2, shape: piled}).draw(n)
	grown := model{dims: 2}.build(t)
	for part := range slices.Chunk(m.entries, 500) {
		grown = model{2, part}.apply(t, grown.Insert)
	}
	return map[string]*Tree{
		"built":    m.build(t),
		"grown":    grown,
		"drained":  model{2, m.entries[:n/5]}.apply(t, grown.Delete),
		"same ids": (&source{random: r, dims: 2, shape: piled, id: func(int) uint64 { return 1 }}).draw(n).build(t),
	}
}

var aroundThePile = []euclid{{0.5, 0.5}, {0.5001, 0.5001}, {0.4999, 0.5001}}

func TestKNNDoesNotScanAPile(t *testing.T) {
	for name, tree := range piles(t) {
		for _, q := range aroundThePile {
			s := knnSearch{params: tree.params, q: q}
			s.best.reset(make([]Neighbor, 10))
			s.visit(tree.root)
			if leaves := tree.Stats().Leaves; s.scanned > leaves/10 {
				t.Errorf("%s: a search from %v scanned %d of %d leaves", name, q, s.scanned, leaves)
			}
		}
	}
}

func TestKNNFromEmptySpaceIsRightAndShort(t *testing.T) {
	r := seeded(t)
	src := &source{random: r, dims: 3, shape: shapes["clustered"]}
	m := src.draw(30_000)
	tree := m.build(t)
	for range 20 {
		q := euclid{11 * r.Float64(), 11 * r.Float64(), 11 * r.Float64()}
		got := make([]Neighbor, 1+r.IntN(3))
		s := knnSearch{params: tree.params, q: q}
		s.best.reset(got)
		s.visit(tree.root)
		s.best.finish()
		if want := m.nearest(q, nil, len(got)); !slices.Equal(got, want) || s.scanned > tree.Stats().Leaves/5 {
			t.Errorf("from %v: got %v in %d leaves; want %v", q, got, s.scanned, want)
		}
	}
}

func TestQueriesWithABufferAllocateNothing(t *testing.T) {
	tree := (&source{random: seeded(t), dims: 3, shape: uniform}).draw(5000).build(t)
	neighbors, ids := make([]Neighbor, 0, 500), make([]uint64, 0, 5000)
	allocs := testing.AllocsPerRun(10, func() {
		lo, hi := []float64{0.1, 0.1, 0.1}, []float64{0.8, 0.8, 0.8}
		tree.KNN(neighbors, lo, 10)
		tree.KNN(neighbors, lo, 500)
		tree.Count(lo, hi)
		tree.Report(ids, lo, hi)
	})
	if allocs != 0 {
		t.Errorf("%v allocations", allocs)
	}
}

func TestAQueryOfTheWrongDimensionPanics(t *testing.T) {
	tree, good, bad := model{dims: 2}.build(t), []float64{0, 0}, []float64{0, 0, 0}
	for _, query := range []func(){
		func() { tree.KNN(nil, bad, 1) },
		func() { tree.Count(bad, good) },
		func() { tree.Report(nil, good, bad) },
	} {
		func() {
			defer func() { requireError(t, fmt.Errorf("%v", recover()), "has 3 coordinates; the tree has 2") }()
			query()
		}()
	}
}
