package index

import (
	"math"
	"slices"
	"testing"
)

func TestDeletingAbsentEntriesCopiesNothing(t *testing.T) {
	m := (&source{random: seeded(t), dims: 2, shape: uniform}).draw(1000)
	tree := m.build(t)
	wrongID, wrongPoint := m.entries[1], m.entries[2]
	wrongID.id++
	wrongPoint.point[1] = math.Nextafter(wrongPoint.point[1], 2)
	if next := (model{2, []entry{wrongID, wrongPoint}}).apply(t, tree.Delete); next.root != tree.root {
		t.Errorf("the root changed, and Len is %d", next.Len())
	}
}

func TestEachDeletionRemovesOneCopy(t *testing.T) {
	copies := func(n int) model { return model{2, slices.Repeat([]entry{{id: 5}}, n)} }
	tree := copies(6000).build(t)
	for _, n := range []int{1, 99, 5000, 2000} {
		want := max(0, tree.Len()-n)
		tree = copies(n).apply(t, tree.Delete)
		requireSameEntries(t, tree, copies(want))
	}
}

func TestTheZerosAreOneCoordinate(t *testing.T) {
	m := (&source{random: seeded(t), dims: 1, shape: shapes["one point"]}).draw(1000)
	negated := model{1, slices.Clone(m.entries)}
	for i := range negated.entries {
		negated.entries[i].point[0] = math.Copysign(0, -1)
	}
	if got := m.apply(t, negated.build(t).Delete).Len(); got != 0 {
		t.Errorf("deleting at +0 left %d entries at -0", got)
	}
}

func TestEmptyingARegionMovesLittleOfTheRest(t *testing.T) {
	m := (&source{random: seeded(t), dims: 1, shape: shapes["sorted"]}).draw(4000)
	for gone, most := range map[int]uint64{1800: 800, 2000: 0, 3000: 0} {
		tree := model{1, m.entries[:gone]}.apply(t, m.build(t).Delete)
		requireSameEntries(t, tree, model{1, m.entries[gone:]})
		if got := tree.Rebuilt(); got > most || most > 0 && got == 0 {
			t.Errorf("deleting the first %d entries rebuilt %d; want some, up to %d", gone, got, most)
		}
	}
}
