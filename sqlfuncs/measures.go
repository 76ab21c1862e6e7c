package sqlfuncs

import (
	"math"
	"time"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
)

const maxDimensions = 16

func measures() []function {
	return []function{
		{name: "st_distance", minArgs: 2, maxArgs: 3, result: types.Float64, eval: distance},
		{name: "st_distance_sphere", minArgs: 2, maxArgs: 3, result: types.Float64, eval: distanceSphere},
		{name: "kd_distance", minArgs: 2, maxArgs: 2 * maxDimensions, result: types.Float64, eval: kdDistance},
		{name: "st_length", minArgs: 1, maxArgs: 2, result: types.Float64, eval: length},
		{name: "st_perimeter", minArgs: 1, maxArgs: 2, result: types.Float64, eval: perimeter},
		{name: "st_area", minArgs: 1, maxArgs: 1, result: types.Float64, eval: area},
	}
}

func finite(x float64, overflow geoval.Code) (any, error) {
	if !(math.Abs(x) <= math.MaxFloat64) {
		return nil, overflow.Errorf("the result is too large for a DOUBLE")
	}
	return x, nil
}

// inUnit converts a length to the unit that argument i names, if there is one.
func (a arguments) inUnit(i int, srs *geoval.SRS, length float64) (float64, error) {
	if !a.has(i) {
		return length, nil
	}
	unit, err := a.text(i)
	if err != nil {
		return 0, err
	}
	return srs.InUnit(length, unit)
}

func distance(a arguments) (any, error) {
	g, h, err := a.pair()
	if err != nil || geoval.IsEmpty(g.value) || geoval.IsEmpty(h.value) {
		return nil, err
	}
	p, isP := g.point()
	q, isQ := h.point()
	var d float64
	switch {
	case isP && isQ:
		d = geo.PointDistance(p, q, g.srs.Earth)
	case isP:
		d = h.shape().DistanceTo(p)
	case isQ:
		d = g.shape().DistanceTo(q)
	default:
		d = g.shape().Distance(h.shape())
	}
	if d, err = a.inUnit(2, g.srs, d); err != nil {
		return nil, err
	}
	return finite(d, geoval.InvalidData)
}

func distanceSphere(a arguments) (any, error) {
	g, h, err := a.pair()
	if err != nil {
		return nil, err
	}
	sphere, err := g.srs.Sphere()
	if err != nil {
		return nil, err
	}
	if a.has(2) {
		if sphere.Radius, err = a.float(2); err != nil {
			return nil, err
		}
		if sphere.Radius <= 0 {
			return nil, geoval.RadiusNotPositive.Errorf("the radius is %v, and must be greater than zero", sphere.Radius)
		}
	}
	var room [2][1]types.Point
	from, err := g.places(room[0][:0])
	if err != nil {
		return nil, err
	}
	to, err := h.places(room[1][:0])
	if err != nil {
		return nil, err
	}
	d := math.Inf(1)
	for _, p := range from {
		if err := a.ctx.Err(); err != nil {
			return nil, err
		}
		for _, q := range to {
			d = min(d, sphere.Distance(geoval.XY(p), geoval.XY(q)))
		}
	}
	return finite(d, geoval.OutOfRange)
}

// places appends the longitudes and latitudes of a point or a multipoint.
func (o operand) places(dst []types.Point) ([]types.Point, error) {
	switch g := o.value.(type) {
	case types.Point:
		dst = append(dst, g)
	case types.MultiPoint:
		dst = append(dst, g.Points...)
	default:
		return nil, o.notImplemented().Errorf("not implemented for a %v, only for points and multipoints", o.kind())
	}
	for _, p := range dst {
		if err := o.srs.CheckDegrees(geoval.XY(p)); err != nil {
			return nil, err
		}
	}
	return dst, nil
}

func kdDistance(a arguments) (any, error) {
	n := len(a.values)
	if n%2 != 0 {
		return nil, geoval.WrongArguments.Errorf("%d coordinates do not make two points of the same dimension", n)
	}
	var coordinates [2 * maxDimensions]float64
	for i, v := range a.values {
		switch v := v.(type) {
		case time.Time:
			coordinates[i] = float64(v.UnixMicro())
		case types.Timespan:
			coordinates[i] = float64(v.AsMicroseconds())
		default:
			var err error
			if coordinates[i], err = a.float(i); err != nil {
				return nil, err
			}
		}
	}
	return finite(geo.Euclidean(coordinates[:n/2], coordinates[n/2:n]), geoval.OutOfRange)
}

func length(a arguments) (any, error) {
	g, err := a.geometry(0)
	if err != nil || g.kind() != geoval.LineString && g.kind() != geoval.MultiLineString {
		return nil, err
	}
	return a.edgeLength(g)
}

func perimeter(a arguments) (any, error) {
	g, err := a.geometry(0, geoval.Polygon, geoval.MultiPolygon)
	if err != nil {
		return nil, err
	}
	return a.edgeLength(g)
}

func (a arguments) edgeLength(g operand) (any, error) {
	sum, err := a.inUnit(1, g.srs, g.shape().Length())
	if err != nil {
		return nil, err
	}
	return finite(sum, geoval.OutOfRange)
}

func area(a arguments) (any, error) {
	g, err := a.geometry(0, geoval.Polygon, geoval.MultiPolygon)
	if err != nil {
		return nil, err
	}
	return finite(g.shape().Area(), geoval.OutOfRange)
}
