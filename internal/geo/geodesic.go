package geo

import (
	"fmt"
	"math"

	"github.com/golang/geo/s2"
	"github.com/peterstace/simplefeatures/geom"
)

// A geodesic is a shortest path on a spheroid. It is a great circle on an auxiliary sphere, on
// which β is latitude, ω longitude, α azimuth, and σ the angle from where it crosses the equator.
// The method and the symbols are those of Karney's "Algorithms for geodesics".
type geodesic struct {
	*Spheroid
	sinβ1, cosβ1, sinα1, cosα1 float64
	sinα0, cosα0, σ1, k2       float64
}

// reduced returns the β of a latitude.
func (e *Spheroid) reduced(φ float64) float64 {
	return math.Atan2((1-e.flattening())*math.Sin(φ), math.Cos(φ))
}

func (e *Spheroid) leaving(β1, α1 float64) geodesic {
	g := geodesic{Spheroid: e}
	g.sinβ1, g.cosβ1 = math.Sincos(β1)
	g.sinα1, g.cosα1 = math.Sincos(α1)
	g.sinα0, g.cosα0 = g.sinα1*g.cosβ1, math.Hypot(g.cosα1, g.sinα1*g.sinβ1)
	g.σ1 = math.Atan2(g.sinβ1, g.cosα1*g.cosβ1)
	e2 := e.flattening() * (2 - e.flattening())
	g.k2 = e2 / (1 - e2) * g.cosα0 * g.cosα0
	return g
}

// between returns the geodesic from β1 to β2, a longitude λ to the east, with the arc and the
// longitude that it spans on the auxiliary sphere.
func (e *Spheroid) between(β1, β2, λ float64) (g geodesic, σ, ω float64) {
	sinβ1, cosβ1 := math.Sincos(β1)
	sinβ2, cosβ2 := math.Sincos(β2)
	ω = λ
	for range 8 { // each round gains two digits, unless the ends are nearly opposite
		sinω, cosω := math.Sincos(ω)
		east, north := cosβ2*sinω, cosβ1*sinβ2-sinβ1*cosβ2*cosω
		g = e.leaving(β1, math.Atan2(east, north))
		σ = math.Atan2(math.Hypot(east, north), sinβ1*sinβ2+cosβ1*cosβ2*cosω)
		ω = λ + g.lag(σ)
	}
	return g, σ, ω
}

// lag returns by how much the longitude falls behind ω over an arc, to second order.
func (g geodesic) lag(σ float64) float64 {
	f := g.flattening()
	return f * g.sinα0 * (σ - g.k2*(1-f)/(4*(2-f))*(σ-math.Sin(σ)*math.Cos(2*g.σ1+σ)))
}

// length returns the metres in an arc, to third order.
func (g geodesic) length(σ float64) float64 {
	ε := g.k2 / (2*(1+math.Sqrt(1+g.k2)) + g.k2)
	sum := σ
	for l, c := range [...]float64{-ε/2 + 3*ε*ε*ε/16, -ε * ε / 16, -ε * ε * ε / 48} {
		n := float64(2 * (l + 1))
		sum += c * 2 * math.Cos(n*(g.σ1+σ/2)) * math.Sin(n*σ/2)
	}
	return g.minor * (1 + ε*ε/4) / (1 - ε) * sum
}

// reach returns the point so many metres along, given the longitude of the start.
func (g geodesic) reach(longitude, metres float64) Point {
	σ := metres / g.minor
	for range 5 { // each round gains two digits
		σ += (metres - g.length(σ)) / g.minor
	}
	sinσ, cosσ := math.Sincos(σ)
	east, north := sinσ*g.sinα1, g.cosβ1*cosσ-g.sinβ1*sinσ*g.cosα1
	φ := math.Atan2(g.sinβ1*cosσ+g.cosβ1*sinσ*g.cosα1, (1-g.flattening())*math.Hypot(east, north))
	return Point{X: math.Remainder(longitude+(math.Atan2(east, north)-g.lag(σ))/degree, 360), Y: φ / degree}
}

// interpolate returns the point at a share of the way from p to q.
func (e *Spheroid) interpolate(p, q Point, share float64) Point {
	// Between points that are nearly opposite, many paths are about as short. This takes the
	// one through the middle of the edge.
	const nearlyOpposite = 0.1 // radians
	if sum := toVector(p).Add(toVector(q).Vector); sum.Norm() < nearlyOpposite {
		middle, special := waypoint(p, q)
		if !special {
			middle = fromVector(s2.Point{Vector: sum})
		}
		if share < 0.5 {
			return e.interpolate(p, middle, 2*share)
		}
		return e.interpolate(middle, q, 2*share-1)
	}
	g, σ, _ := e.between(e.reduced(p.Y*degree), e.reduced(q.Y*degree), math.Remainder(q.X-p.X, 360)*degree)
	return g.reach(p.X, share*g.length(σ))
}

// Circle returns MySQL's buffer of a point: a polygon whose vertices are so many metres from it.
func (e *Spheroid) Circle(centre Point, metres float64) (geom.Geometry, error) {
	// A polygon is the smaller side of its ring.
	if most := math.Pi / 2 * e.minor * e.minor / e.major; metres > most {
		return geom.Geometry{}, fmt.Errorf("with a radius over %.0f metres, %w", most, ErrTooLarge)
	}
	const firstAzimuth = 0.001 // as in MySQL, so that the same points lie inside
	ring := make([]Point, pointsPerCircle)
	for i := range ring {
		ring[i] = e.leaving(e.reduced(centre.Y*degree), firstAzimuth-2*math.Pi*float64(i)/pointsPerCircle).reach(centre.X, metres)
	}
	return polygonWithin(ring).AsGeometry(), nil
}
