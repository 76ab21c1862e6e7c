package index

import (
	"slices"
	"testing"
)

// tallied counts the questions put to a region.
type tallied struct {
	Region
	questions int
}

func (r *tallied) Relate(lo, hi []float64) Relation {
	r.questions++
	return r.Region.Relate(lo, hi)
}

func (r *tallied) Contains(id uint64, point []float64) bool {
	r.questions++
	return r.Region.Contains(id, point)
}

// oddIDs is a region that says nothing about cells.
type oddIDs struct{}

func (oddIDs) Relate(_, _ []float64) Relation       { return Crossing }
func (oddIDs) Contains(id uint64, _ []float64) bool { return id%2 == 1 }

func TestARegionMayDecideByID(t *testing.T) {
	m := (&source{random: seeded(t), dims: 2, shape: piled}).draw(1000)
	tree, q := m.build(t), euclid{0.3, 0.3}
	if odd, all := tree.CountRegion(oddIDs{}), tree.CountRegion(nil); odd != 500 || all != 1000 {
		t.Errorf("counted %d odd ids of %d", odd, all)
	}
	if got, want := pull(t, tree, q, oddIDs{}, 50), m.nearest(q, oddIDs{}, 50); !slices.Equal(got, want) {
		t.Errorf("got %v; want %v", got, want)
	}
}

func TestARegionIsAskedOnlyAlongItsEdge(t *testing.T) {
	tree := (&source{random: seeded(t), dims: 1, shape: uniform}).draw(50_000).build(t)
	r := &tallied{Region: cuboid{[]float64{0.1}, []float64{0.9}}}
	if count := tree.CountRegion(r); count < 39_000 || r.questions > 250 {
		t.Errorf("counted %d entries with %d questions", count, r.questions)
	}
}

func TestScanWorksOnlyAsFarAsItIsPulled(t *testing.T) {
	tree := (&source{random: seeded(t), dims: 2, shape: uniform}).draw(50_000).build(t)
	r := &tallied{Region: oddIDs{}}
	s := tree.Scan(r)
	if !s.Next() || r.questions > 100 {
		t.Errorf("the first entry took %d questions", r.questions)
	}
	count := 1
	for s.Next() {
		count++
	}
	if count != 25_000 || s.Next() {
		t.Errorf("got %d entries, or another after the end", count)
	}
}
