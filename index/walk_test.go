package index

import (
	"maps"
	"math"
	"slices"
	"testing"
)

// strips counts entries by tenths of the first axis.
type strips struct {
	t       *testing.T
	counts  map[float64]int
	entered []cuboid
	singly  int
	leastID uint64
}

func strip(x float64) float64 { return math.Floor(10 * x) }

func (s *strips) requireWithin(depth int, lo, hi []float64) {
	if depth > 0 && s.entered[depth-1].Relate(lo, hi) != Inside {
		s.t.Fatalf("%v to %v at depth %d is not in %v", lo, hi, depth, s.entered[depth-1])
	}
}

func (s *strips) Enter(depth int, lo, hi []float64, size int, leastID uint64) bool {
	s.leastID = leastID
	if s.requireWithin(depth, lo, hi); strip(lo[0]) == strip(hi[0]) {
		s.counts[strip(lo[0])] += size
		return false
	}
	s.entered = append(s.entered[:depth], cuboid{slices.Clone(lo), slices.Clone(hi)})
	return true
}

func (s *strips) Entry(depth int, id uint64, point []float64) {
	if s.requireWithin(depth, point, point); id < s.leastID {
		s.t.Fatalf("id %d is in a cell whose least is %d", id, s.leastID)
	}
	s.counts[strip(point[0])]++
	s.singly++
}

func TestAWalkCountsWholeCells(t *testing.T) {
	for _, n := range []int{0, 1, 64, 65, 50_000} {
		m := (&source{random: seeded(t), dims: 2, shape: uniform}).draw(n)
		coords, _ := m.flat()
		want := map[float64]int{}
		for point := range slices.Chunk(coords, 2) {
			want[strip(point[0])]++
		}
		got := &strips{t: t, counts: map[float64]int{}}
		if m.build(t).Walk(got); !maps.Equal(got.counts, want) || got.singly > 100+n/2 {
			t.Errorf("got %v, %d of them singly; want %v", got.counts, got.singly, want)
		}
	}
}
