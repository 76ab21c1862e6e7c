package geo

// Spheroid is the ellipsoid of a geographic reference system.
type Spheroid struct {
	major, minor float64 // semi-axes in metres
	degree       float64
}

// NewSpheroid takes the semi-major axis in metres, the inverse flattening (0
// for a sphere), and the size of a degree in radians.
func NewSpheroid(major, inverseFlattening, degree float64) *Spheroid {
	e := &Spheroid{major: major, minor: major, degree: degree}
	if inverseFlattening != 0 {
		e.minor = major * (1 - 1/inverseFlattening)
	}
	return e
}

func (e *Spheroid) flattening() float64 { return (e.major - e.minor) / e.major }

// Sphere returns the sphere of the same mean radius.
func (e *Spheroid) Sphere() Sphere {
	return Sphere{Radius: (2*e.major + e.minor) / 3, Degree: e.degree}
}

// Distance returns the metres between two points that are in range, by
// Andoyer's first-order formula.
func (e *Spheroid) Distance(p, q Point) float64 {
	if p == q {
		return 0
	}
	p, q = e.Sphere().radians(p), e.Sphere().radians(q)
	sinP, cosP := sinCos(p.Y)
	sinQ, cosQ := sinCos(q.Y)
	_, cosEast := sinCos(q.X - p.X)
	cos := min(max(float64(sinP*sinQ)+float64(cosP*cosQ*cosEast), -1), 1)
	angle := acos(cos)
	sin, _ := sinCos(angle)

	// Each term is 0/0 at one end of the range of angles, and is left out there.
	term := func(numerator, denominator, sines float64) float64 {
		if denominator <= 0x1p-52 {
			return 0
		}
		return float64(numerator / denominator * (sines * sines))
	}
	correction := term(angle+float64(3*sin), 1-cos, sinP-sinQ) + term(angle-float64(3*sin), 1+cos, sinP+sinQ)
	return e.major * (angle - float64(e.flattening()/4*correction))
}

// metres bounds Distance for points whose angle on the sphere is in the span.
//
// Distance is a(θ - f/4·((θ+3 sin θ)k + (θ-3 sin θ)l)) with k, l ≥ 0 and
// k+l ≤ 2, so it lies between a(1-2f)θ and a(1+f)θ. The arc cosine is off by
// up to 5e-8 radians near 0 and π.
func (e *Spheroid) metres(angle Span) Span {
	angle = angle.Widen(0, 1e-7)
	f := e.flattening()
	return Span{max(angle.Lo, 0) * e.major * (1 - 2*f), angle.Hi * e.major * (1 + f)}
}
