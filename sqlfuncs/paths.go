package sqlfuncs

import (
	"math"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
)

// paths are the functions that find points along a line, or say how alike two lines are.
func paths() []function {
	geometry := types.GeometryType{}
	return []function{
		{name: "st_pointatdistance", minArgs: 2, maxArgs: 2, result: geometry, light: true, eval: pointAtDistance},
		{name: "st_lineinterpolatepoint", minArgs: 2, maxArgs: 2, result: geometry, light: true, eval: interpolatePoint},
		{name: "st_lineinterpolatepoints", minArgs: 2, maxArgs: 2, result: geometry, light: true, vertices: interpolated, eval: interpolatePoints},
		{name: "st_frechetdistance", minArgs: 2, maxArgs: 3, result: types.Float64, light: true, eval: likeness(frechet)},
		{name: "st_hausdorffdistance", minArgs: 2, maxArgs: 3, result: types.Float64, light: true, eval: likeness(hausdorff)},
	}
}

// A route is a line, and an amount to go along it.
type route struct {
	geo.Path
	srid           uint32
	length, amount float64
}

func (a arguments) route() (route, error) {
	g, err := a.geometry(0, geoval.LineString)
	if err != nil {
		return route{}, err
	}
	r := route{Path: g.srs.Path(g.value), srid: g.srs.ID}
	if r.length = r.Length(); math.IsInf(r.length, 0) {
		return r, geoval.OutOfRange.Errorf("the length of the line is too large for a DOUBLE")
	}
	r.amount, err = a.float(1)
	return r, err
}

// fractionOfRoute is route for an amount that is a share of the length.
func (a arguments) fractionOfRoute() (route, error) {
	r, err := a.route()
	if err == nil && (r.amount < 0 || r.amount > 1) {
		err = geoval.OutOfRange.Errorf("the fraction is %v, and must be from 0 to 1", r.amount)
	}
	return r, err
}

func (r route) every(step float64, n int) []types.Point {
	points := make([]types.Point, n)
	for i, p := range r.Every(step, n) {
		points[i] = types.Point{SRID: r.srid, X: p.X, Y: p.Y}
	}
	return points
}

func pointAtDistance(a arguments) (any, error) {
	r, err := a.route()
	if err != nil {
		return nil, err
	}
	if r.amount < 0 || r.amount > r.length {
		return nil, geoval.OutOfRange.Errorf("the distance is %v, and must be from 0 to the line's length, %v", r.amount, r.length)
	}
	return r.every(r.amount, 1)[0], nil
}

func interpolatePoint(a arguments) (any, error) {
	r, err := a.fractionOfRoute()
	if err != nil {
		return nil, err
	}
	return r.every(r.amount*r.length, 1)[0], nil
}

// maxInterpolated is about as many points as the longest packet holds.
const maxInterpolated = 3_000_000

// interpolated returns how many points a fraction asks for, or 0 if that is too many.
func interpolated(a arguments) int64 {
	switch fraction, _ := a.float(1); { // interpolatePoints reports what is wrong with it
	case fraction <= 0:
		return 1
	case 1/fraction > maxInterpolated:
		return 0
	default:
		return int64(1 / fraction * (1 + 0x1p-50)) // 1/(1/93) is a little under 93
	}
}

func interpolatePoints(a arguments) (any, error) {
	r, err := a.fractionOfRoute()
	if err != nil {
		return nil, err
	}
	n := interpolated(a)
	if r.length == 0 {
		n = 1
	} else if n == 0 {
		return nil, geoval.TooManyPoints.Errorf("a fraction of %v makes more than %d points", r.amount, maxInterpolated)
	}
	return types.MultiPoint{SRID: r.srid, Points: r.every(r.amount*r.length, int(n))}, nil
}

func likeness(measure func(a arguments, g, h operand) (float64, error)) func(arguments) (any, error) {
	return func(a arguments) (any, error) {
		g, err := a.geometry(0)
		if err != nil {
			return nil, err
		}
		h, err := a.geometry(1)
		if err != nil {
			return nil, err
		}
		if err := sameSRID(g, h); err != nil || geoval.IsEmpty(g.value) || geoval.IsEmpty(h.value) {
			return nil, err
		}
		d, err := measure(a, g, h)
		if err != nil {
			return nil, err
		}
		if d, err = a.inUnit(2, g.srs, d); err != nil {
			return nil, err
		}
		return finite(d, geoval.OutOfRange)
	}
}

func frechet(a arguments, g, h operand) (float64, error) {
	if g.kind() != geoval.LineString || h.kind() != geoval.LineString {
		return 0, g.notImplemented().Errorf("not implemented for a %v and a %v, only for two lines", g.kind(), h.kind())
	}
	return g.srs.Path(g.value).Frechet(a.ctx, h.srs.Path(h.value))
}

// hausdorff follows MySQL: it measures from a lone point or line, whichever argument that is, and
// takes the greatest distance over the pairs of lines.
func hausdorff(a arguments, g, h operand) (greatest float64, _ error) {
	type kinds [2]geoval.Kind
	switch (kinds{g.kind(), h.kind()}) {
	case kinds{geoval.MultiPoint, geoval.Point}, kinds{geoval.MultiLineString, geoval.LineString}:
		g, h = h, g
	case kinds{geoval.Point, geoval.MultiPoint}, kinds{geoval.MultiPoint, geoval.MultiPoint}, kinds{geoval.LineString, geoval.LineString},
		kinds{geoval.LineString, geoval.MultiLineString}, kinds{geoval.MultiLineString, geoval.MultiLineString}:
	default:
		return 0, g.notImplemented().Errorf("not implemented for a %v and a %v, only for lines, or for a multipoint and points", g.kind(), h.kind())
	}
	targets := h.paths()
	for _, from := range g.paths() {
		for _, to := range targets {
			d, err := from.Hausdorff(a.ctx, to)
			if err != nil {
				return 0, err
			}
			greatest = max(greatest, d)
		}
	}
	return greatest, nil
}

// paths returns one for each line of a multiline, and otherwise one of all the vertices.
func (o operand) paths() (paths []geo.Path) {
	lines, ok := o.value.(types.MultiLineString)
	if !ok {
		return []geo.Path{o.srs.Path(o.value)}
	}
	for _, line := range lines.Lines {
		paths = append(paths, o.srs.Path(line))
	}
	return paths
}
