package geo

import (
	"context"
	"math"
)

// A Path is the vertices of a line, on a spheroid or, if Earth is nil, on the plane.
type Path struct {
	Points []Point
	Earth  *Spheroid
}

// Length returns the summed PointDistance along the path.
func (p Path) Length() (sum float64) {
	for i := 1; i < len(p.Points); i++ {
		sum += PointDistance(p.Points[i-1], p.Points[i], p.Earth)
	}
	return sum
}

// Every returns the points at the first n multiples of a distance along the path. Those
// beyond its end are at its end.
func (p Path) Every(step float64, n int) []Point {
	found := make([]Point, 0, n)
	next := func() float64 { return float64(len(found)+1) * step }
	var start float64
	for i := 1; i < len(p.Points) && len(found) < n; i++ {
		a, b := p.Points[i-1], p.Points[i]
		end := start + PointDistance(a, b, p.Earth)
		for len(found) < n && next() < end {
			found = append(found, p.interpolate(a, b, (next()-start)/(end-start)))
		}
		start = end
	}
	for len(found) < n {
		found = append(found, p.Points[len(p.Points)-1])
	}
	return found
}

func (p Path) interpolate(a, b Point, share float64) Point {
	switch {
	case share == 0:
		return a
	case p.Earth != nil:
		return p.Earth.interpolate(a, b, share)
	}
	mix := func(x, y float64) float64 {
		if x == y { // or rounding could take the point off a level edge
			return x
		}
		return float64(y*share) + float64(x*(1-share))
	}
	return Point{X: mix(a.X, b.X), Y: mix(a.Y, b.Y)}
}

// Frechet returns the discrete Fréchet distance: the shortest leash with which two walkers
// can step through the vertices of p and q, never going back.
func (p Path) Frechet(ctx context.Context, q Path) (float64, error) {
	// leash[j] is what it takes to bring one to the present vertex of p, and the other to q's jth.
	leash := make([]float64, len(q.Points))
	for j := range leash {
		leash[j] = math.Inf(1)
	}
	bothBehind := 0.0
	for _, a := range p.Points {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		otherBehind := math.Inf(1)
		for j, b := range q.Points {
			otherBehind = max(min(leash[j], otherBehind, bothBehind), PointDistance(a, b, p.Earth))
			bothBehind, leash[j] = leash[j], otherBehind
		}
		bothBehind = math.Inf(1)
	}
	return leash[len(leash)-1], nil
}

// Hausdorff returns the directed, discrete Hausdorff distance: how far a vertex of p can be from
// the nearest vertex of q.
func (p Path) Hausdorff(ctx context.Context, q Path) (farthest float64, _ error) {
	// A vertex is settled by any other within the distance so far, and what settled the last is likely to.
	at := 0
	for _, a := range p.Points {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		nearest := math.Inf(1)
		for i, from := 0, at; i < len(q.Points) && nearest > farthest; i++ {
			j := (from + i) % len(q.Points)
			if d := PointDistance(a, q.Points[j], p.Earth); d < nearest {
				nearest, at = d, j
			}
		}
		farthest = max(farthest, nearest)
	}
	return farthest, nil
}
