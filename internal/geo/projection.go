package geo

import (
	"math"
	"math/cmplx"
)

// A Projection maps longitudes and latitudes to the coordinates of a reference system, and back.
// Each way reports false for a point that has no image.
type Projection interface {
	Project(Point) (Point, bool)
	Unproject(Point) (Point, bool)
}

// Degrees is the Projection of a geographic system onto itself.
type Degrees struct{}

// Project implements Projection.
func (Degrees) Project(p Point) (Point, bool) { return p, true }

// Unproject implements Projection.
func (Degrees) Unproject(p Point) (Point, bool) { return p, true }

// inDegrees converts a longitude and a latitude in radians. What rounding has taken past the
// antimeridian stays on its own side.
func (e *Spheroid) inDegrees(λ, φ float64) Point {
	x := λ / e.degree
	if math.Abs(x) > 180+1e-9 {
		x = math.Remainder(x, 360)
	}
	return Point{X: min(max(x, -180), 180), Y: min(max(φ/e.degree, -90), 90)}
}

// WebMercator returns the projection of web maps, which takes the spheroid for a sphere.
func (e *Spheroid) WebMercator() Projection { return webMercator{e} }

type webMercator struct{ *Spheroid }

func (m webMercator) Project(p Point) (Point, bool) {
	return Point{X: m.major * (p.X * m.degree), Y: m.major * math.Asinh(math.Tan(p.Y*m.degree))}, math.Abs(p.Y) < 90
}

func (m webMercator) Unproject(p Point) (Point, bool) {
	return m.inDegrees(p.X/m.major, math.Atan(math.Sinh(p.Y/m.major))), true
}

// utm is a transverse Mercator projection by Krüger's series, as in Karney's "Transverse Mercator
// with an accuracy of a few nanometers". It projects a conformal sphere, and then corrects
// ζ = northing + i·easting by a sum of sines.
type utm struct {
	*Spheroid
	meridian      float64 // in degrees
	origin        Point
	scale         float64 // metres to a radian of ζ
	eccentricity  float64
	forward, back [6]float64
}

// UTM returns the projection of a zone from 1 to 60.
func (e *Spheroid) UTM(zone int, south bool) Projection {
	f := e.flattening()
	n := f / (2 - f)
	u := &utm{
		Spheroid: e, meridian: float64(6*zone - 183), origin: Point{X: 500_000}, eccentricity: math.Sqrt(f * (2 - f)),
		scale: 0.9996 * e.major / (1 + n) * (1 + n*n*(1.0/4+n*n*(1.0/64+n*n/256))),
	}
	if south {
		u.origin.Y = 10_000_000
	}
	series := func(powers [6][]float64) (terms [6]float64) {
		for j, row := range powers {
			for k, c := range row {
				terms[j] += c * math.Pow(n, float64(j+k+1))
			}
		}
		return terms
	}
	u.forward = series([6][]float64{
		{1.0 / 2, -2.0 / 3, 5.0 / 16, 41.0 / 180, -127.0 / 288, 7891.0 / 37800},
		{13.0 / 48, -3.0 / 5, 557.0 / 1440, 281.0 / 630, -1983433.0 / 1935360},
		{61.0 / 240, -103.0 / 140, 15061.0 / 26880, 167603.0 / 181440},
		{49561.0 / 161280, -179.0 / 168, 6601661.0 / 7257600},
		{34729.0 / 80640, -3418889.0 / 1995840},
		{212378941.0 / 319334400},
	})
	u.back = series([6][]float64{
		{-1.0 / 2, 2.0 / 3, -37.0 / 96, 1.0 / 360, 81.0 / 512, -96199.0 / 604800},
		{-1.0 / 48, -1.0 / 15, 437.0 / 1440, -46.0 / 105, 1118711.0 / 3870720},
		{-17.0 / 480, 37.0 / 840, 209.0 / 4480, -5569.0 / 90720},
		{-4397.0 / 161280, 11.0 / 504, 830251.0 / 7257600},
		{-4583.0 / 161280, 108847.0 / 3991680},
		{-20648693.0 / 638668800},
	})
	return u
}

// maxEasting, in radians, is where MySQL and PROJ give the series up: some 16,700 km from the meridian.
const maxEasting = 2.623395162778

func corrected(ζ complex128, terms [6]float64) complex128 {
	sum := ζ
	for j, c := range terms {
		sum += complex(c, 0) * cmplx.Sin(complex(float64(2*j+2), 0)*ζ)
	}
	return sum
}

// conformal takes the tangent of a latitude to that on the conformal sphere.
func (u *utm) conformal(τ float64) float64 {
	σ := math.Sinh(u.eccentricity * math.Atanh(u.eccentricity*τ/math.Hypot(1, τ)))
	return τ*math.Hypot(1, σ) - σ*math.Hypot(1, τ)
}

func (u *utm) Project(p Point) (Point, bool) {
	τ := u.conformal(math.Tan(p.Y * u.degree))
	sinλ, cosλ := math.Sincos((p.X - u.meridian) * u.degree)
	onSphere := complex(math.Atan2(τ, cosλ), math.Asinh(sinλ/math.Hypot(τ, cosλ)))
	ζ := corrected(onSphere, u.forward)
	// Far out the series diverges, and may land anywhere.
	inRange := math.Abs(imag(ζ)) <= maxEasting && math.Abs(imag(onSphere)) <= 1.1*maxEasting
	return Point{X: imag(ζ), Y: real(ζ)}.Scale(u.scale).Add(u.origin), inRange
}

func (u *utm) Unproject(p Point) (Point, bool) {
	p = p.Sub(u.origin).Scale(1 / u.scale)
	if math.Abs(p.X) > maxEasting {
		return Point{}, false
	}
	ζ := corrected(complex(p.Y, p.X), u.back)
	sinξ, cosξ := math.Sincos(real(ζ))
	sinhη := math.Sinh(imag(ζ))
	wanted := sinξ / math.Hypot(sinhη, cosξ)
	τ := wanted
	for i := 0; i < 6 && τ != 0; i++ { // the ratio of the two all but stays the same
		τ *= wanted / u.conformal(τ)
	}
	return u.inDegrees(u.meridian*u.degree+math.Atan2(sinhη, cosξ), math.Atan(τ)), true
}
