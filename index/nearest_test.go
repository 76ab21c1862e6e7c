package index

import (
	"slices"
	"testing"
)

// cautious is a metric whose bounds have slack, as those of a sphere must. It
// counts its calls.
type cautious struct {
	euclid
	calls int
}

func (m *cautious) Distance(point []float64) float64 {
	m.calls++
	return m.euclid.Distance(point)
}

func (m *cautious) Bound(lo, hi []float64) float64 {
	m.calls++
	return m.euclid.Bound(lo, hi) - 1e-9
}

func TestNearestDoesNotScanAPile(t *testing.T) {
	for name, tree := range piles(t) {
		for _, q := range aroundThePile {
			m := &cautious{euclid: q}
			got := pull(t, tree, m, nil, 10)
			if want := tree.KNN(nil, q, 10); !slices.Equal(got, want) || m.calls > tree.Len()/10 {
				t.Errorf("%s: from %v got %v in %d calls; want %v", name, q, got, m.calls, want)
			}
		}
	}
}
