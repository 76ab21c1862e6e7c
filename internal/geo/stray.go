package geo

import (
	"slices"

	"github.com/peterstace/simplefeatures/geom"
)

// simplefeatures ties the parts of an overlay's operands together with lines of its own,
// and leaves a vertex wherever one of those crosses an edge. Such a stray vertex is
// rounded, and so bends the edge: the union of a polygon and a distant point would no
// longer cover the polygon. A line is even cut in two there.

// withoutStrays returns the result of an overlay less the vertices that no operand has, and
// at which it neither turns nor branches.
func withoutStrays(result, operands geom.Geometry) geom.Geometry {
	found := findStrays(result, operands)
	if len(found) == 0 {
		return result
	}
	parts := takeApart(result)
	parts.lines = found.rejoin(parts.lines)
	return parts.redrawn(found.fromPath, result)
}

type strays map[Point]bool

func findStrays(result, operands geom.Geometry) strays {
	given := vertexSet(operands)
	neighbours := map[Point][]Point{}
	link := func(p, q Point) {
		if !given[p] {
			neighbours[p] = append(neighbours[p], q)
		}
	}
	for _, path := range takeApart(result).paths() {
		for i := range len(path) - 1 {
			link(path[i], path[i+1])
			link(path[i+1], path[i])
		}
	}
	found, tolerance := strays{}, snapDistance(operands)
	for p, ends := range neighbours {
		if len(ends) == 2 && segmentDistance(p, ends[0], ends[1]) <= tolerance {
			found[p] = true
		}
	}
	return found
}

// fromPath leaves a ring as it is if too little of it would remain.
func (s strays) fromPath(path []Point) []Point {
	kept := slices.DeleteFunc(slices.Clone(path), func(p Point) bool { return s[p] })
	closed := path[0] == path[len(path)-1]
	if closed && s[path[0]] && len(kept) > 0 {
		kept = append(kept, kept[0])
	}
	if closed && len(kept) < 4 {
		return path
	}
	return kept
}

// rejoin makes one path of those that end at the same stray vertex.
func (s strays) rejoin(paths [][]Point) (joined [][]Point) {
	endingAt := map[Point][]int{}
	for i, path := range paths {
		for _, end := range [...]Point{path[0], path[len(path)-1]} {
			if s[end] {
				endingAt[end] = append(endingAt[end], i)
			}
		}
	}
	taken := make([]bool, len(paths))
	extend := func(path []Point) []Point {
		for {
			end := path[len(path)-1]
			at := slices.IndexFunc(endingAt[end], func(i int) bool { return !taken[i] })
			if at < 0 {
				return path
			}
			next := endingAt[end][at]
			if taken[next] = true; paths[next][0] != end {
				slices.Reverse(paths[next])
			}
			path = append(path, paths[next][1:]...)
		}
	}
	for i, path := range paths {
		if taken[i] {
			continue
		}
		taken[i] = true
		for range 2 { // at each end, which also restores its direction
			path = extend(path)
			slices.Reverse(path)
		}
		joined = append(joined, path)
	}
	return joined
}
