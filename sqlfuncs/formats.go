package sqlfuncs

import (
	"fmt"
	"math"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geoval"
)

// formats are the functions that read and write WKT, WKB and GeoJSON.
func formats() []function {
	list := []function{
		{name: "st_astext", minArgs: 1, maxArgs: 2, result: types.LongText, eval: asText},
		{name: "st_aswkt", minArgs: 1, maxArgs: 2, result: types.LongText, eval: asText},
		{name: "st_asbinary", minArgs: 1, maxArgs: 2, result: types.LongBlob, eval: asBinary},
		{name: "st_aswkb", minArgs: 1, maxArgs: 2, result: types.LongBlob, eval: asBinary},
		{name: "st_asgeojson", minArgs: 1, maxArgs: 3, result: types.JSON, eval: asGeoJSON},
		{name: "st_geomfromgeojson", minArgs: 1, maxArgs: 3, result: types.GeometryType{}, eval: fromGeoJSON},
		reader("st_geomcollfromtxt", geoval.Collection, geoval.ParseWKT),
	}
	decodeWKB := func(wkb string, srid uint32) (types.GeometryValue, error) { return geoval.DecodeWKB([]byte(wkb), srid) }
	for stem, kind := range map[string]geoval.Kind{
		"geom": anyKind, "geometry": anyKind, "point": geoval.Point,
		"line": geoval.LineString, "linestring": geoval.LineString,
		"poly": geoval.Polygon, "polygon": geoval.Polygon,
		"mpoint": geoval.MultiPoint, "multipoint": geoval.MultiPoint,
		"mline": geoval.MultiLineString, "multilinestring": geoval.MultiLineString,
		"mpoly": geoval.MultiPolygon, "multipolygon": geoval.MultiPolygon,
		"geomcoll": geoval.Collection, "geometrycollection": geoval.Collection,
	} {
		list = append(list, reader("st_"+stem+"fromtext", kind, geoval.ParseWKT), reader("st_"+stem+"fromwkb", kind, decodeWKB))
	}
	return list
}

const anyKind geoval.Kind = 0

// source is all that the result of a reader depends on.
type source struct {
	text string
	srid uint32
	swap bool
}

type parsedText struct {
	source
	value types.GeometryValue
}

func reader(name string, want geoval.Kind, parse func(string, uint32) (types.GeometryValue, error)) function {
	eval := func(a arguments) (any, error) {
		in, err := a.source()
		if err != nil {
			return nil, err
		}
		if last := a.call.lastText.Load(); last != nil && last.source == in {
			return last.value, nil
		}
		g, err := parse(in.text, in.srid)
		if err != nil {
			return nil, err
		}
		// The multi-geometries are collections too.
		if kind := geoval.KindOf(g); want != anyKind && kind != want && (want != geoval.Collection || kind < geoval.MultiPoint) {
			return nil, geoval.WrongType.Errorf("the geometry is a %v, not a %v", kind, want)
		}
		if in.swap {
			g = g.Swap()
		}
		if err := geoval.Validate(g); err != nil {
			return nil, err
		}
		a.call.lastText.Store(&parsedText{in, g})
		return g, nil
	}
	return function{name: name, minArgs: 1, maxArgs: 3, result: types.GeometryType{}, eval: eval}
}

func (a arguments) source() (source, error) {
	text, err := a.text(0)
	if err != nil {
		return source{}, err
	}
	srs, err := a.srs(1)
	if err != nil {
		return source{}, err
	}
	swap, err := a.latitudeFirst(2, srs)
	return source{text, srs.ID, swap}, err
}

// latitudeFirst reads the optional axis order in argument i.
func (a arguments) latitudeFirst(i int, srs *geoval.SRS) (bool, error) {
	if !a.has(i) {
		return srs.LatitudeFirst, nil
	}
	option, err := a.text(i)
	if err != nil || strings.TrimSpace(option) == "" {
		return srs.LatitudeFirst, err
	}
	key, value, ok := strings.Cut(strings.ToLower(option), "=")
	if !ok {
		return false, geoval.InvalidOptionPair.Errorf("the option %q is not of the form key=value", option)
	}
	if key = strings.TrimSpace(key); key != "axis-order" {
		return false, geoval.InvalidOptionKey.Errorf("%q is not an option; the only one is axis-order", key)
	}
	switch value = strings.TrimSpace(value); value {
	case "srid-defined":
		return srs.LatitudeFirst, nil
	case "lat-long":
		return srs.Earth != nil, nil
	case "long-lat":
		return false, nil
	}
	return false, geoval.InvalidOptionValue.Errorf("axis-order is %q, and must be lat-long, long-lat or srid-defined", value)
}

// inAxisOrder returns the first argument in the order that the second asks for.
func (a arguments) inAxisOrder() (types.GeometryValue, error) {
	g, err := a.geometry(0)
	if err != nil {
		return nil, err
	}
	swap, err := a.latitudeFirst(1, g.srs)
	if swap {
		return g.value.Swap(), nil
	}
	return g.value, err
}

func asText(a arguments) (any, error) {
	g, err := a.inAxisOrder()
	if err != nil {
		return nil, err
	}
	return string(geoval.AppendWKT(nil, g)), nil
}

func asBinary(a arguments) (any, error) {
	g, err := a.inAxisOrder()
	if err != nil {
		return nil, err
	}
	return g.Serialize()[types.SRIDSize:], nil
}

// integerOr is integer for an argument that may be left out.
func (a arguments) integerOr(absent int64, i int, lo, hi int64) (int64, error) {
	if !a.has(i) {
		return absent, nil
	}
	return a.integer(i, lo, hi, geoval.WrongValue)
}

func asGeoJSON(a arguments) (any, error) {
	const withBox, withShortCRS, withLongCRS = 1, 2, 4
	g, err := a.geometry(0)
	if err != nil {
		return nil, err
	}
	decimals, err := a.integerOr(math.MaxInt32, 1, 0, math.MaxInt32)
	if err != nil {
		return nil, err
	}
	flags, err := a.integerOr(0, 2, 0, withBox|withShortCRS|withLongCRS)
	if err != nil {
		return nil, err
	}
	object := geoval.GeoJSON(g.value, int(decimals))
	if flags&withBox != 0 && !geoval.IsEmpty(g.value) {
		box, _ := geoval.Envelope(g.value.SetSRID(0))
		var corners []any
		for _, x := range box {
			corners = append(corners, geoval.Round(x, int(decimals)))
		}
		object["bbox"] = corners
	}
	if flags&(withShortCRS|withLongCRS) != 0 && g.srs.ID != 0 {
		name := fmt.Sprint("EPSG:", g.srs.ID)
		if flags&withLongCRS != 0 {
			name = fmt.Sprint("urn:ogc:def:crs:EPSG::", g.srs.ID)
		}
		object["crs"] = map[string]any{"type": "name", "properties": map[string]any{"name": name}}
	}
	return types.JSONDocument{Val: object}, nil
}

func fromGeoJSON(a arguments) (any, error) {
	const refuseExtraCoordinates = 1
	var text string
	var err error
	if document, ok := a.values[0].(sql.JSONWrapper); ok {
		text, err = types.JsonToMySqlString(a.ctx, document)
	} else {
		text, err = a.text(0)
	}
	if err != nil {
		return nil, err
	}
	option, err := a.integerOr(refuseExtraCoordinates, 1, 1, 4)
	if err != nil {
		return nil, err
	}
	g, err := geoval.ParseGeoJSON([]byte(text), option != refuseExtraCoordinates)
	if g == nil {
		return nil, err
	}
	if a.has(2) {
		return a.withSRID(g, 2)
	}
	return g, geoval.Validate(g)
}
