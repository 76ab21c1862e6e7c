package geoval

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql/types"
)

// ParseGeoJSON reads a GeoJSON geometry, feature or feature collection. Its
// SRID is 4326 unless it has a "crs" member. The result is nil for a feature
// with no geometry. Coordinates beyond the second are refused, or dropped if
// dropExtra is set. It leaves the content to Validate.
func ParseGeoJSON(text []byte, dropExtra bool) (types.GeometryValue, error) {
	var document any
	if err := json.Unmarshal(text, &document); err != nil {
		return nil, InvalidJSON.Errorf("the text is not JSON: %v", err)
	}
	r := geoJSONReader{dropExtra: dropExtra}
	srid := r.srid(document)
	g := r.geometry(document, 0)
	if r.err != nil || g == nil {
		return nil, r.err
	}
	return g.SetSRID(srid), nil
}

// geoJSONReader keeps its first error.
type geoJSONReader struct {
	dropExtra bool
	err       error
}

func (r *geoJSONReader) fail(err error) {
	if r.err == nil {
		r.err = err
	}
}

func (r *geoJSONReader) member(v any, name string) any {
	object, _ := v.(map[string]any)
	value, ok := object[name]
	if !ok {
		r.fail(InvalidGeoJSON.Errorf("expected a GeoJSON object with the member %q", name))
	}
	return value
}

func (r *geoJSONReader) srid(document any) uint32 {
	object, _ := document.(map[string]any)
	if object["crs"] == nil {
		return types.GeoSpatialSRID
	}
	name, _ := r.member(r.member(object["crs"], "properties"), "name").(string)
	if name == "urn:ogc:def:crs:OGC:1.3:CRS84" {
		return types.GeoSpatialSRID
	}
	for _, prefix := range [...]string{"EPSG:", "urn:ogc:def:crs:EPSG::"} {
		if digits, ok := strings.CutPrefix(name, prefix); ok {
			if srid, err := strconv.ParseUint(digits, 10, 32); err == nil {
				return uint32(srid)
			}
		}
	}
	r.fail(InvalidGeoJSON.Errorf("the GeoJSON crs %.60q is not of the form EPSG:<srid>", name))
	return 0
}

func geoJSONList[G any](r *geoJSONReader, v any, element func(any) G) []G {
	items, ok := v.([]any)
	if !ok {
		r.fail(InvalidGeoJSON.Errorf("the GeoJSON has something else where an array belongs"))
	}
	if r.err != nil {
		return nil
	}
	return convert(items, element)
}

func (r *geoJSONReader) number(v any) float64 {
	x, ok := v.(float64)
	if !ok {
		r.fail(InvalidGeoJSON.Errorf("a GeoJSON coordinate is not a number"))
	}
	return x
}

func (r *geoJSONReader) point(v any) types.Point {
	position := geoJSONList(r, v, r.number)
	if len(position) < 2 {
		r.fail(InvalidGeoJSON.Errorf("a GeoJSON position has fewer than 2 coordinates"))
		return types.Point{}
	}
	if len(position) > 2 && !r.dropExtra {
		r.fail(GeoJSONDimensions.Errorf("a GeoJSON position has %d coordinates; pass option 2 to drop all but 2", len(position)))
	}
	return types.Point{X: position[0], Y: position[1]}
}

func (r *geoJSONReader) line(v any) types.LineString {
	return types.LineString{Points: geoJSONList(r, v, r.point)}
}

func (r *geoJSONReader) polygon(v any) types.Polygon {
	return types.Polygon{Lines: geoJSONList(r, v, r.line)}
}

func (r *geoJSONReader) collection(v any, depth int) types.GeomColl {
	if depth >= MaxDepth {
		r.fail(errTooDeep)
	}
	var c types.GeomColl
	for _, g := range geoJSONList(r, v, func(v any) types.GeometryValue { return r.geometry(v, depth+1) }) {
		if g != nil {
			c.Geoms = append(c.Geoms, g)
		}
	}
	return c
}

func (r *geoJSONReader) geometry(v any, depth int) types.GeometryValue {
	if r.err != nil {
		return nil
	}
	coordinates := func() any { return r.member(v, "coordinates") }
	switch kind, _ := r.member(v, "type").(string); kind {
	case "Point":
		return r.point(coordinates())
	case "LineString":
		return r.line(coordinates())
	case "Polygon":
		return r.polygon(coordinates())
	case "MultiPoint":
		return types.MultiPoint{Points: geoJSONList(r, coordinates(), r.point)}
	case "MultiLineString":
		return types.MultiLineString{Lines: geoJSONList(r, coordinates(), r.line)}
	case "MultiPolygon":
		return types.MultiPolygon{Polygons: geoJSONList(r, coordinates(), r.polygon)}
	case "GeometryCollection":
		return r.collection(r.member(v, "geometries"), depth)
	case "FeatureCollection":
		return r.collection(r.member(v, "features"), depth)
	case "Feature":
		if inner := r.member(v, "geometry"); inner != nil {
			return r.geometry(inner, depth)
		}
	default:
		r.fail(InvalidGeoJSON.Errorf("%.40q is not a GeoJSON type", kind))
	}
	return nil
}

// GeoJSON returns g as a JSON object, in the Go types of encoding/json, with
// coordinates rounded to the given number of decimals.
func GeoJSON(g types.GeometryValue, decimals int) map[string]any {
	point := func(p types.Point) any { return []any{Round(p.X, decimals), Round(p.Y, decimals)} }
	line := func(l types.LineString) any { return convert(l.Points, point) }
	polygon := func(p types.Polygon) any { return convert(p.Lines, line) }
	object := map[string]any{"type": KindOf(g).String()}
	switch g := g.(type) {
	case types.Point:
		object["coordinates"] = point(g)
	case types.LineString:
		object["coordinates"] = line(g)
	case types.Polygon:
		object["coordinates"] = polygon(g)
	case types.MultiPoint:
		object["coordinates"] = convert(g.Points, point)
	case types.MultiLineString:
		object["coordinates"] = convert(g.Lines, line)
	case types.MultiPolygon:
		object["coordinates"] = convert(g.Polygons, polygon)
	case types.GeomColl:
		object["geometries"] = convert(g.Geoms, func(g types.GeometryValue) any { return GeoJSON(g, decimals) })
	}
	return object
}

// Round rounds x to a number of decimals, with halves going to the even digit.
func Round(x float64, decimals int) float64 {
	scale := math.Pow10(decimals)
	if scaled := x * scale; math.Abs(scaled) < 1<<53 {
		return math.RoundToEven(scaled) / scale
	}
	return x
}
