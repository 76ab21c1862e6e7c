package geo

import (
	"math"

	"github.com/peterstace/simplefeatures/geom"
)

// Area returns the area of the polygons of s: in square metres on a spheroid.
func (s *Shape) Area() (sum float64) {
	if s.earth == nil {
		return s.geometry.Area()
	}
	for _, part := range s.geometry.Dump() {
		if part.Type() != geom.TypePolygon {
			continue
		}
		rings := part.MustAsPolygon().Coordinates()
		sum += s.earth.ringArea(rings[0])
		for _, hole := range rings[1:] {
			sum -= s.earth.ringArea(hole)
		}
	}
	return sum
}

// ringArea returns the area on the smaller side of a ring of geodesics.
func (e *Spheroid) ringArea(ring geom.Sequence) float64 {
	var area float64
	for i := range ring.Length() - 1 {
		p, q := ring.GetXY(i), ring.GetXY(i+1)
		area += e.areaUnder(p.Y*degree, q.Y*degree, math.Remainder(q.X-p.X, 360)*degree)
	}
	// Under a ring that goes round a pole lies the band from it to the equator.
	half := 2 * math.Pi * e.authalicRadiusSquared()
	return math.Abs(math.Remainder(area-turns(ring)*half, 2*half))
}

// turns returns how many times a ring goes eastwards round the poles.
func turns(ring geom.Sequence) float64 {
	var east float64
	for i := range ring.Length() - 1 {
		east += math.Remainder(ring.GetXY(i+1).X-ring.GetXY(i).X, 360)
	}
	return math.Round(east / 360)
}

func (e *Spheroid) authalicRadiusSquared() float64 {
	if e.major == e.minor {
		return e.major * e.major
	}
	eccentricity := math.Sqrt(e.flattening() * (2 - e.flattening()))
	return (e.major*e.major + e.minor*e.minor*math.Atanh(eccentricity)/eccentricity) / 2
}

// areaUnder returns the signed area between the equator and the geodesic that
// leaves latitude φ1 for φ2, a longitude λ to the east, to second order.
func (e *Spheroid) areaUnder(φ1, φ2, λ float64) float64 {
	f := e.flattening()
	e2 := f * (2 - f)
	ep2 := e2 / (1 - e2)
	β1, β2 := e.reduced(φ1), e.reduced(φ2)
	g, σ, ω := e.between(β1, β2, λ)
	k2 := g.k2
	excess := 2 * math.Atan2(math.Sin((β1+β2)/2)*math.Sin(ω/2), math.Cos((β2-β1)/2)*math.Cos(ω/2))
	var i4 float64
	for l, c := range [...]float64{
		2.0/3 - ep2/15 + 4*ep2*ep2/105 - (1.0/20-ep2/35)*k2 + k2*k2/42,
		(1.0/180-ep2/315)*k2 - k2*k2/252,
		k2 * k2 / 2100,
	} {
		n := float64(2*l + 1)
		i4 += c * (math.Cos(n*(g.σ1+σ)) - math.Cos(n*g.σ1))
	}
	return e.authalicRadiusSquared()*excess + e2*e.major*e.major*g.cosα0*g.sinα0*i4
}
