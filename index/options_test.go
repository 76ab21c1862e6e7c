package index

import (
	"math"
	"strings"
	"testing"
)

func requireError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v; want one that says %q", err, want)
	}
}

func TestParametersOutOfRangeAreRefused(t *testing.T) {
	for want, option := range map[string]Option{
		"skeleton height 0":  WithSkeletonHeight(0),
		"skeleton height 11": WithSkeletonHeight(11),
		"leaf size 0":        WithLeafSize(0),
		"leaf size 1025":     WithLeafSize(1025),
		"oversampling 0":     WithOversampling(0),
		"oversampling 1025":  WithOversampling(1025),
		"imbalance 0 ":       WithImbalance(0),
		"imbalance 0.5":      WithImbalance(0.5),
		"imbalance NaN":      WithImbalance(math.NaN()),
		"parallelism -1":     WithParallelism(-1),
	} {
		_, err := Build(2, nil, nil, option)
		requireError(t, err, want)
	}
	for _, dims := range []int{-1, 0, MaxDims + 1} {
		_, err := Build(dims, nil, nil)
		requireError(t, err, "dimensions is outside 1..16")
	}
}

func TestParametersAtTheirLimitsWork(t *testing.T) {
	src := &source{random: seeded(t), dims: 2, shape: uniform}
	m := src.draw(9000)
	for _, opts := range [][]Option{
		{WithSkeletonHeight(maxSkeletonHeight), WithOversampling(1), WithLeafSize(maxLeafSize)},
		{WithSkeletonHeight(1), WithOversampling(maxOversampling), WithLeafSize(1)},
		{WithImbalance(math.SmallestNonzeroFloat64)},
		{WithImbalance(math.Nextafter(0.5, 0))},
	} {
		added := src.draw(5000)
		tree := m.apply(t, added.apply(t, m.build(t, opts...).Insert).Delete)
		requireSameEntries(t, tree, added)
		requireSameAnswers(t, tree, added, src)
	}
}
