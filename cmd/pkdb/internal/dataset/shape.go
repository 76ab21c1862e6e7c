package dataset

import (
	"bytes"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/go-json-experiment/json"
	"github.com/peterstace/simplefeatures/geom"

	"github.com/pkdb/pkdb/internal/geoval"
)

// A Geometry is the content of a field of WKT or of GeoJSON. X is the longitude.
type Geometry struct {
	// Value is nil for an empty point, line or polygon, which MySQL cannot store.
	Value types.GeometryValue
	// Declared says that Value's SRID is the text's own, as in SRID=3857;POINT(1 2).
	Declared bool
	// Flattened says that coordinates beyond the second were dropped.
	Flattened bool
}

var wktStart = regexp.MustCompile(`(?i)^(SRID=\d+;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOM(ETRY)?COLLECTION)\s*(Z?M?)\s*(\(\s*[-+.\d(PLMG]|EMPTY$)`)

// LooksLikeShape reports whether text is meant as a geometry, valid or not.
func LooksLikeShape(text []byte) bool {
	if len(text) > 0 && text[0] == '{' {
		return bytes.Contains(text, []byte(`"type"`)) && (bytes.Contains(text, []byte(`"coordinates"`)) || bytes.Contains(text, []byte(`"geometries"`)))
	}
	return len(text) > 0 && (text[len(text)-1] == ')' || text[len(text)-1]|0x20 == 'y') && wktStart.Match(text)
}

// ParseShape reads a geometry. It leaves the content to geoval.Validate.
func ParseShape(text []byte) (Geometry, error) {
	if len(text) > 0 && text[0] == '{' {
		return parseGeoJSON(text)
	}
	var g Geometry
	var srid uint64
	wkt := string(text)
	if prefix, rest, found := strings.Cut(wkt, ";"); found && len(prefix) > 5 && strings.EqualFold(prefix[:5], "SRID=") {
		var err error
		if srid, err = strconv.ParseUint(prefix[5:], 10, 32); err != nil {
			return g, errors.New("the SRID is not a number")
		}
		g.Declared, wkt = true, rest
	}
	var err error
	if g.Value, err = geoval.ParseWKT(wkt, uint32(srid)); err == nil {
		return g, nil
	}
	// MySQL's dialect has no Z, no M and no POINT EMPTY. The parser that does
	// have them recurses without limit.
	if strings.Count(strings.ToUpper(wkt), "COLLECTION") < geoval.MaxDepth {
		if full, fullErr := geom.UnmarshalWKT(tagThirdAxis(wkt), geom.NoValidate{}); fullErr == nil {
			if g.Value, err = nil, nil; !full.IsEmpty() {
				g.Value, err = geoval.FromGeom(full.Force2D(), uint32(srid))
				g.Flattened = full.CoordinatesType() != geom.DimXY
			}
		}
	}
	return g, geoval.Reason(err)
}

var untaggedTriple = regexp.MustCompile(`(?i)^(\s*[A-Z]+)(\s*[(\s]+[^\s,()A-DF-Z]+\s+[^\s,()]+\s+[^\s,()]+\s*[,)])`)

// tagThirdAxis turns PostGIS's POINT(1 2 3) into the standard's POINT Z (1 2 3).
func tagThirdAxis(wkt string) string { return untaggedTriple.ReplaceAllString(wkt, "$1 Z $2") }

func parseGeoJSON(text []byte) (g Geometry, err error) {
	if position, ok := geoJSONPoint(text); ok && len(position) != 1 {
		if len(position) > 0 {
			g = Geometry{Value: types.Point{X: position[0], Y: position[1]}, Flattened: len(position) > 2}
		}
		return g, nil
	}
	if g.Value, err = geoval.ParseGeoJSON(text, false); err != nil {
		g.Value, err = geoval.ParseGeoJSON(text, true)
		g.Flattened = true
	}
	if err == nil && g.Value != nil {
		g.Declared = bytes.Contains(text, []byte(`"crs"`))
		if geoval.KindOf(g.Value) != geoval.Collection && !hasPoints(g.Value) {
			g.Value = nil
		}
	}
	return g, geoval.Reason(err)
}

func hasPoints(g types.GeometryValue) bool {
	for range geoval.Points(g) {
		return true
	}
	return false
}

// geoJSONPoint is the quick way through the commonest geometry.
func geoJSONPoint(text []byte) (position []float64, ok bool) {
	// A null would be read as 0.
	if !bytes.Contains(text, []byte(`"Point"`)) || bytes.Contains(text, []byte("null")) || bytes.Contains(text, []byte(`"crs"`)) {
		return nil, false
	}
	var point struct {
		Type        string    `json:"type"`
		Coordinates []float64 `json:"coordinates"`
	}
	err := json.Unmarshal(text, &point)
	return point.Coordinates, err == nil && point.Type == "Point" && point.Coordinates != nil
}
