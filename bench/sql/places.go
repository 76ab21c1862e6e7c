package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"sync/atomic"

	"github.com/pkdb/pkdb/index"
)

// The points lie within these longitudes and latitudes.
const maxX, maxY = 170.0, 70.0

// places are the rows (id, name, point), with ids from 1 in no spatial order.
type places struct {
	coords []float64
	// tree sizes the regions of queries.
	tree *index.Tree
	// added counts the ids given to new rows.
	added atomic.Int64
}

// newPlaces spreads points evenly, or in 200 normal clusters of widths that vary
// a hundredfold.
func newPlaces(n int, clustered bool, seed uint64) *places {
	r := rand.New(rand.NewPCG(seed, 0))
	type cluster struct{ x, y, width float64 }
	clusters := make([]cluster, 200)
	for i := range clusters {
		clusters[i] = cluster{between(r, maxX), between(r, maxY), 0.03 * math.Pow(100, r.Float64())}
	}
	p, ids := &places{coords: make([]float64, 0, 2*n)}, make([]uint64, 0, n)
	for len(ids) < n {
		x, y := between(r, maxX), between(r, maxY)
		if clustered {
			c := clusters[r.IntN(len(clusters))]
			x, y = c.x+c.width*r.NormFloat64(), c.y+c.width*r.NormFloat64()
		}
		if math.Abs(x) < maxX && math.Abs(y) < maxY {
			p.coords, ids = append(p.coords, x, y), append(ids, uint64(len(ids)+1))
		}
	}
	p.tree, _ = index.Build(2, p.coords, ids) // the coordinates are finite
	return p
}

func between(r *rand.Rand, limit float64) float64 { return limit * (2*r.Float64() - 1) }

func (p *places) len() int { return len(p.coords) / 2 }

func (p *places) newID() int { return p.len() + int(p.added.Add(1)) }

func nameOf(id int) string { return fmt.Sprintf("place %08x", uint32(id)*2654435761) }

// near returns a point that is distributed as the data is.
func (p *places) near(r *rand.Rand) (x, y float64) {
	at := 2 * r.IntN(p.len())
	return p.coords[at] + between(r, 0.01), p.coords[at+1] + between(r, 0.01)
}

// square returns the centre and half the side of a square that holds n points, or
// a fifth of them all if that is fewer.
func (p *places) square(r *rand.Rand, n int) (x, y, half float64) {
	x, y = p.near(r)
	low, high := 0.0, 2*maxX
	for range 24 {
		if half = (low + high) / 2; p.tree.Count([]float64{x - half, y - half}, []float64{x + half, y + half}) < min(n, p.len()/5) {
			low = half
		} else {
			high = half
		}
	}
	return x, y, high
}

// polygon returns the WKT of a 100-gon with the area of such a square.
func (p *places) polygon(r *rand.Rand, n int) string {
	const vertices = 100
	x, y, half := p.square(r, n)
	radius := 2 * half / math.SqrtPi
	corners := make([]string, vertices+1)
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i%vertices) / vertices)
		corners[i] = fmt.Sprintf("%.9f %.9f", x+radius*cos, y+radius*sin)
	}
	return "POLYGON((" + strings.Join(corners, ",") + "))"
}
