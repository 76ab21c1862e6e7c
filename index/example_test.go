package index_test

import (
	"fmt"
	"log"
	"math"

	"github.com/pkdb/pkdb/index"
)

func Example() {
	first, err := index.Build(2, []float64{0, 0, 3, 4, 6, 8}, []uint64{1, 2, 3})
	if err != nil {
		log.Fatal(err)
	}
	second, err := first.Insert([]float64{0, 1}, []uint64{4})
	if err != nil {
		log.Fatal(err)
	}

	origin := []float64{0, 0}
	fmt.Println(first.KNN(nil, origin, 2))
	fmt.Println(second.KNN(nil, origin, 2))
	fmt.Println(second.Count(origin, []float64{3, math.Inf(1)}))
	// Output:
	// [{1 0} {2 5}]
	// [{1 0} {4 1}]
	// 3
}

// grid returns the points (x, y) for x and y in 0..99, with the id 100x + y.
func grid() *index.Tree {
	var coords []float64
	var ids []uint64
	for id := range uint64(10_000) {
		coords, ids = append(coords, float64(id/100), float64(id%100)), append(ids, id)
	}
	tree, err := index.Build(2, coords, ids)
	if err != nil {
		log.Fatal(err)
	}
	return tree
}

func ExampleTree_KNNBatch() {
	neighbors, err := grid().KNNBatch(nil, []float64{-3, -4, 20, 30.25}, 1)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(neighbors)
	// Output: [{0 5} {2030 0.25}]
}

// below is the half-plane in which x + y is at most a constant.
type below float64

func (b below) Contains(_ uint64, p []float64) bool { return p[0]+p[1] <= float64(b) }

func (b below) Relate(lo, hi []float64) index.Relation {
	switch {
	case b.Contains(0, hi):
		return index.Inside
	case b.Contains(0, lo):
		return index.Crossing
	}
	return index.Outside
}

func ExampleTree_CountRegion() {
	fmt.Println(grid().CountRegion(below(99)))
	// Output: 5050
}

func ExampleTree_Scan() {
	for s := grid().Scan(below(0)); s.Next(); {
		fmt.Println(s.ID(), s.Point())
	}
	// Output: 0 [0 0]
}

// taxicab measures from a point along the axes.
type taxicab []float64

func (q taxicab) Distance(p []float64) float64 { return q.Bound(p, p) }

func (q taxicab) Bound(lo, hi []float64) (sum float64) {
	for axis, x := range q {
		sum += max(lo[axis]-x, x-hi[axis], 0)
	}
	return sum
}

func ExampleTree_Nearest() {
	it := grid().Nearest(taxicab{10, 1}, below(8))
	for it.Next() && it.Distance() < 4 {
		fmt.Println(it.Point(), it.Distance())
	}
	// Output:
	// [7 1] 3
	// [8 0] 3
}
