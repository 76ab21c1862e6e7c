package index

import (
	"cmp"
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

var seedFlag = flag.Uint64("seed", 1, "seed of the random tests")

func seeded(t *testing.T) *rand.Rand {
	t.Helper()
	t.Logf("repeat with -seed %d", *seedFlag)
	return rand.New(rand.NewPCG(*seedFlag, 0))
}

type entry struct {
	point [MaxDims]float64
	id    uint64
}

// A model answers by brute force what a tree should.
type model struct {
	dims    int
	entries []entry
}

func (m model) flat() (coords []float64, ids []uint64) {
	for i := range m.entries {
		coords, ids = append(coords, m.entries[i].point[:m.dims]...), append(ids, m.entries[i].id)
	}
	return coords, ids
}

func (m model) with(o model) model { return model{m.dims, slices.Concat(m.entries, o.entries)} }

func (m model) without(o model) model {
	doomed := map[entry]int{}
	for _, e := range o.entries {
		doomed[e]++
	}
	rest := model{dims: m.dims}
	for _, e := range m.entries {
		if doomed[e] > 0 {
			doomed[e]--
		} else {
			rest.entries = append(rest.entries, e)
		}
	}
	return rest
}

// within returns the sorted ids of the entries in r.
func (m model) within(r Region) []uint64 {
	var ids []uint64
	for i := range m.entries {
		if e := &m.entries[i]; r.Contains(e.id, e.point[:m.dims]) {
			ids = append(ids, e.id)
		}
	}
	slices.Sort(ids)
	return ids
}

func (m model) nearest(metric Metric, r Region, k int) []Neighbor {
	var all []Neighbor
	for i := range m.entries {
		if e := &m.entries[i]; r == nil || r.Contains(e.id, e.point[:m.dims]) {
			all = append(all, Neighbor{e.id, metric.Distance(e.point[:m.dims])})
		}
	}
	slices.SortFunc(all, func(a, b Neighbor) int {
		return cmp.Or(cmp.Compare(a.Distance, b.Distance), cmp.Compare(a.ID, b.ID))
	})
	return all[:min(k, len(all))]
}

func (m model) build(t *testing.T, opts ...Option) *Tree {
	t.Helper()
	coords, ids := m.flat()
	tree, err := Build(m.dims, coords, ids, opts...)
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

// apply passes the model's entries to Insert or Delete.
func (m model) apply(t *testing.T, update func([]float64, []uint64) (*Tree, error)) *Tree {
	t.Helper()
	tree, err := update(m.flat())
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

// euclid is the Euclidean metric from a point.
type euclid []float64

func (q euclid) Distance(point []float64) float64 { return q.Bound(point, point) }

func (q euclid) Bound(lo, hi []float64) float64 {
	sum := 0.0
	for axis, x := range q {
		d := x - min(max(x, lo[axis]), hi[axis])
		sum += float64(d * d)
	}
	return math.Sqrt(sum)
}

// cuboid is a closed box as a Region.
type cuboid struct{ lo, hi []float64 }

func (c cuboid) Contains(_ uint64, point []float64) bool { return c.Relate(point, point) == Inside }

func (c cuboid) Relate(lo, hi []float64) Relation {
	relation := Inside
	for axis := range lo {
		if nonFinite(lo[axis]) || nonFinite(hi[axis]) || lo[axis] > hi[axis] {
			panic("malformed cell")
		}
		if hi[axis] < c.lo[axis] || lo[axis] > c.hi[axis] {
			return Outside
		}
		if lo[axis] < c.lo[axis] || hi[axis] > c.hi[axis] {
			relation = Crossing
		}
	}
	return relation
}

// A shape gives a coordinate of the i-th point of a data set.
type shape func(r *rand.Rand, i, axis int) float64

func uniform(r *rand.Rand, _, _ int) float64 { return r.Float64() }

// piled puts nine points in ten at one location.
func piled(r *rand.Rand, i, _ int) float64 {
	if i%10 == 0 {
		return r.Float64()
	}
	return 0.5
}

var shapes = map[string]shape{
	"uniform":   uniform,
	"piled":     piled,
	"one point": func(*rand.Rand, int, int) float64 { return 0 },
	"sorted":    func(_ *rand.Rand, i, _ int) float64 { return float64(i) },
	"collinear": func(r *rand.Rand, _, axis int) float64 { return float64(bit(axis == 0)) * r.Float64() },
	"gridded":   func(r *rand.Rand, _, _ int) float64 { return float64(r.IntN(7) - 3) },
	"clustered": func(r *rand.Rand, i, axis int) float64 { return float64(i/300*(axis+3)%11) + r.NormFloat64()/100 },
	"adjacent":  func(r *rand.Rand, _, _ int) float64 { return 1 + float64(r.IntN(2)) + float64(r.IntN(4))*0x1p-51 },
	"extreme": func(r *rand.Rand, _, _ int) float64 {
		magnitudes := []float64{0, math.SmallestNonzeroFloat64, 1e-162, 1e-155, 1, 1e154, 1e300, math.MaxFloat64}
		return math.Copysign(magnitudes[r.IntN(len(magnitudes))], r.Float64()-0.5)
	},
}

// A source draws entries of one shape.
type source struct {
	random *rand.Rand
	dims   int
	shape  shape
	id     func(i int) uint64 // nil numbers the entries
	drawn  int
}

func (s *source) draw(n int) model {
	m := model{s.dims, make([]entry, n)}
	for i := range m.entries {
		e := &m.entries[i]
		for axis := range s.dims {
			e.point[axis] = s.shape(s.random, s.drawn, axis)
		}
		if e.id = uint64(s.drawn); s.id != nil {
			e.id = s.id(s.drawn)
		}
		s.drawn++
	}
	return m
}

// point draws a point from among those that the source has covered.
func (s *source) point() []float64 {
	i := s.random.IntN(s.drawn + 1)
	point := make([]float64, s.dims)
	for axis := range point {
		point[axis] = s.shape(s.random, i, axis)
	}
	return point
}

// box draws a box with enough infinite sides to hold entries in any dimension.
func (s *source) box() cuboid {
	c := cuboid{s.point(), s.point()}
	for axis := range c.lo {
		c.lo[axis], c.hi[axis] = min(c.lo[axis], c.hi[axis]), max(c.lo[axis], c.hi[axis])
		if s.random.IntN(s.dims+1) > 1 {
			c.lo[axis] = math.Inf(-1)
		}
		if s.random.IntN(s.dims+1) > 1 {
			c.hi[axis] = math.Inf(1)
		}
	}
	return c
}
