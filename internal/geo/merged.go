package geo

import (
	"slices"

	"github.com/peterstace/simplefeatures/geom"
)

// withMergedVertices gives back to the result of an overlay the vertices that simplefeatures
// has merged with their neighbours on an operand's path, as real borders often have some.
func withMergedVertices(result, operands geom.Geometry) geom.Geometry {
	// It merges within a square of three cells of snapDistance, whose far corner is 2√2 away.
	kept, near := vertexSet(result), 3*snapDistance(operands)
	merged := map[[2]Point][]Point{} // by the edge that has taken their place
	for _, path := range takeApart(operands).paths() {
		last := -1
		for i, q := range path {
			if !kept[q] {
				continue
			}
			if gap := path[last+1 : i]; last >= 0 && len(gap) > 0 && !slices.ContainsFunc(gap, func(v Point) bool {
				return min(planarDistance(v, path[last]), planarDistance(v, q)) > near
			}) {
				back := slices.Clone(gap)
				slices.Reverse(back)
				merged[[2]Point{path[last], q}], merged[[2]Point{q, path[last]}] = gap, back
			}
			last = i
		}
	}
	if len(merged) == 0 {
		return result
	}
	return takeApart(result).redrawn(func(path []Point) (whole []Point) {
		for i := range len(path) - 1 {
			whole = append(append(whole, path[i]), merged[[2]Point{path[i], path[i+1]}]...)
		}
		return append(whole, path[len(path)-1])
	}, result)
}
