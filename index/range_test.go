package index

import (
	"math"
	"slices"
	"testing"
)

func TestBoxesIncludeTheirEdgesAndMayBeEmpty(t *testing.T) {
	tree := (&source{random: seeded(t), dims: 1, shape: shapes["sorted"]}).draw(1000).build(t)
	for _, c := range []struct {
		lo, hi float64
		want   []uint64
	}{
		{499, 501, []uint64{499, 500, 501}},
		{500, 500, []uint64{500}},
		{998, math.Inf(1), []uint64{998, 999}},
		{501, 499, nil},
		{math.NaN(), 5, nil},
		{math.Inf(1), math.Inf(1), nil},
	} {
		lo, hi := []float64{c.lo}, []float64{c.hi}
		got := tree.Report([]uint64{7}, lo, hi)
		slices.Sort(got[1:])
		if count := tree.Count(lo, hi); got[0] != 7 || !slices.Equal(got[1:], c.want) || count != len(c.want) {
			t.Errorf("%v..%v: Count = %d and Report = %v; want %v after 7", c.lo, c.hi, count, got, c.want)
		}
	}
}
