package sqlfuncs

import (
	"cmp"
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	gms "github.com/dolthub/go-mysql-server/sql/expression/function"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geoval"
)

// builtins are the functions of go-mysql-server that give MySQL's answers. They
// are wrapped because they refuse a geometry in the internal format, which is
// how drivers bind one.
func builtins() []function {
	geometry := types.GeometryType{}
	signatures := map[string]struct {
		minArgs, maxArgs int
		result           sql.Type
	}{
		"st_dimension": {1, 1, types.Int32}, "st_geometrytype": {1, 1, types.LongText},
		"st_startpoint": {1, 1, geometry}, "st_endpoint": {1, 1, geometry}, "st_isclosed": {1, 1, types.Boolean},
		"st_numpoints": {1, 1, types.Int32}, "st_pointn": {2, 2, geometry},
		"st_exteriorring": {1, 1, geometry}, "st_interiorringn": {2, 2, geometry},
		"st_numinteriorring": {1, 1, types.Int32}, "st_numinteriorrings": {1, 1, types.Int32},
		"st_numgeometries": {1, 1, types.Int32}, "st_geometryn": {2, 2, geometry},
		"st_geohash": {2, 3, types.LongText},
	}
	var list []function
	for _, builtin := range gms.BuiltIns {
		if s, ok := signatures[builtin.FunctionName()]; ok {
			list = append(list, function{name: builtin.FunctionName(), minArgs: s.minArgs, maxArgs: s.maxArgs, result: s.result,
				eval: func(a arguments) (any, error) { return callBuiltin(builtin, a) }})
		}
	}
	return list
}

// partOf has the built-ins that fail on any other kind of geometry, where MySQL gives NULL.
var partOf = map[string]geoval.Kind{
	"st_pointn": geoval.LineString, "st_exteriorring": geoval.Polygon, "st_interiorringn": geoval.Polygon,
	"st_numinteriorring": geoval.Polygon, "st_numinteriorrings": geoval.Polygon,
}

func callBuiltin(builtin sql.Function, a arguments) (any, error) {
	// Only ST_GeoHash(longitude, latitude, length) starts with no geometry.
	if !a.has(2) {
		g, err := geoval.FromSQL(a.values[0])
		if err != nil {
			return nil, err
		}
		if kind, ok := partOf[builtin.FunctionName()]; ok && geoval.KindOf(g) != kind {
			return nil, nil
		}
		a.values[0] = g
	}
	if builtin.FunctionName() == "st_geohash" {
		if err := checkGeohash(a); err != nil {
			return nil, err
		}
	}
	args := make([]sql.Expression, len(a.values))
	for i, v := range a.values {
		args[i] = expression.NewLiteral(v, a.call.args[i].Type(a.ctx))
	}
	e, err := builtin.NewInstance(a.ctx, args)
	if err != nil {
		return nil, err
	}
	return e.Eval(a.ctx, nil)
}

// checkGeohash refuses what MySQL does. go-mysql-server has no numbers for its errors, and takes any length.
func checkGeohash(a arguments) (err error) {
	at, isPoint := a.values[0].(types.Point)
	switch {
	case a.has(2):
		if at.X, err = a.float(0); err == nil {
			at.Y, err = a.float(1)
		}
	case !isPoint:
		return geoval.WrongArgumentType.Errorf("the geometry must be a point")
	case at.SRID != 0 && at.SRID != types.GeoSpatialSRID:
		return geoval.OnlyForDegrees.Errorf("the point must have SRID 0 or 4326")
	}
	_, lengthErr := a.integer(len(a.values)-1, 1, 100, geoval.OutOfRange)
	switch {
	case err != nil || lengthErr != nil:
		return cmp.Or(err, lengthErr)
	case math.Abs(at.X) > 180 || math.Abs(at.Y) > 90:
		return geoval.OutOfRange.Errorf("longitude %v and latitude %v are not within ±180 and ±90", at.X, at.Y)
	}
	return nil
}
