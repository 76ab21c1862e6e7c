package dataset

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/pkdb/pkdb/internal/geoval"
)

// The first columns of JSON are the parts of a feature, and its properties follow
// in the order that they are first met.
const (
	// FeatureID is the "id" beside the properties.
	FeatureID = iota
	// FeatureZ is the third coordinate of a point.
	FeatureZ
	// FeatureGeometry is the geometry, as GeoJSON.
	FeatureGeometry
	firstProperty
)

// maxProperties stops a file whose keys are data from making a column of each.
const maxProperties = 1000

// A flattener turns JSON objects into records.
type flattener struct {
	names     []string
	positions map[string]int
	// features says that the file is GeoJSON, and foreign lists the members of its
	// features that GeoJSON does not define.
	features bool
	foreign  map[string]bool

	record         Record
	decoder        *jsontext.Decoder
	source         *bytes.Buffer
	outer, inner   []member
	unescaped, key []byte
}

// A member's name and value are JSON text.
type member struct{ name, value []byte }

func newFlattener() flattener {
	source := new(bytes.Buffer)
	return flattener{positions: map[string]int{}, foreign: map[string]bool{}, source: source, decoder: jsontext.NewDecoder(source)}
}

func (f *flattener) flatten(raw []byte, line, feature int) *Record {
	f.record, f.unescaped = Record{Line: line, Feature: feature, Raw: raw, Fields: f.record.Fields[:0]}, f.unescaped[:0]
	f.record.Fault = f.fill(raw)
	return &f.record
}

func (f *flattener) fill(raw []byte) (fault string) {
	if f.outer, fault = f.split(f.outer[:0], raw); fault != "" {
		return fault
	}
	kind := string(find(f.outer, `"type"`))
	switch {
	case kind == `"Feature"`, find(f.outer, `"geometry"`) != nil && find(f.outer, `"properties"`) != nil:
		f.features = true
		return f.fillFeature()
	case isGeometryType(kind) && (find(f.outer, `"coordinates"`) != nil || find(f.outer, `"geometries"`) != nil):
		f.features = true
		f.setGeometry(raw)
		return ""
	case kind == `"Topology"`:
		return "this is TopoJSON; convert it with ogr2ogr -f GeoJSON"
	case f.features || kind == `"FeatureCollection"`:
		return fmt.Sprintf("expected a Feature, and found the type %.40s", cmp.Or(kind, "missing"))
	}
	return f.setProperties(f.outer)
}

func isGeometryType(quoted string) bool {
	for kind := geoval.Point; kind <= geoval.Collection; kind++ {
		if quoted == `"`+kind.String()+`"` {
			return true
		}
	}
	return false
}

func (f *flattener) fillFeature() (fault string) {
	for _, m := range f.outer {
		switch string(m.name) {
		case `"type"`, `"bbox"`:
		case `"id"`:
			f.set(FeatureID, m.value)
		case `"geometry"`:
			f.setGeometry(m.value)
		case `"properties"`:
			// Some writers have an empty array where they mean an empty object.
			if string(m.value) == "null" || string(m.value) == "[]" {
				continue
			}
			if f.inner, fault = f.split(f.inner[:0], m.value); fault != "" {
				return "properties: " + fault
			}
			fault = f.setProperties(f.inner)
		case `"crs"`:
			if srid, err := parseCRS(m.value); string(m.value) != "null" && (err != nil || srid != WGS84) {
				return "a feature with a crs of its own is not supported; put it in a FeatureCollection with that crs"
			}
		default:
			if len(f.foreign) < 10 {
				f.foreign[string(m.name)] = true
			}
		}
	}
	return fault
}

func (f *flattener) setGeometry(value []byte) {
	f.set(FeatureGeometry, value)
	// A point with two coordinates has two commas, and needs no closer look.
	if bytes.Count(value, []byte(",")) <= 2 {
		return
	}
	if position, ok := geoJSONPoint(value); ok && len(position) > 2 {
		from := len(f.unescaped)
		if f.unescaped = geoval.AppendDouble(f.unescaped, position[2]); !bytes.ContainsAny(f.unescaped[from:], ".e") {
			f.unescaped = append(f.unescaped, ".0"...)
		}
		f.set(FeatureZ, f.unescaped[from:])
	}
}

func (f *flattener) setProperties(members []member) (fault string) {
	for _, m := range members {
		f.key, _ = jsontext.AppendUnquote(f.key[:0], m.name) // the decoder has checked it
		position, known := f.positions[string(f.key)]
		if !known {
			if len(f.names) == maxProperties {
				return fmt.Sprintf("the property %.40q would make more than %d columns", f.key, maxProperties)
			}
			position = firstProperty + len(f.names)
			f.positions[string(f.key)], f.names = position, append(f.names, string(f.key))
		}
		f.set(position, m.value)
	}
	return ""
}

func (f *flattener) set(column int, value []byte) {
	field := Field{value, Numeral}
	switch value[0] {
	case 'n':
		field = Field{}
	case 't', 'f':
		field.Kind = Boolean
	case '{', '[':
		field.Kind = Nested
	case '"':
		if field = (Field{value[1 : len(value)-1], String}); bytes.IndexByte(value, '\\') >= 0 {
			from := len(f.unescaped)
			f.unescaped, _ = jsontext.AppendUnquote(f.unescaped, value) // the decoder has checked it
			field.Text = f.unescaped[from:]
		}
	}
	for len(f.record.Fields) <= column {
		f.record.Fields = append(f.record.Fields, Field{})
	}
	f.record.Fields[column] = field
}

// split appends the members of an object, which are parts of it.
func (f *flattener) split(members []member, object []byte) (_ []member, fault string) {
	if object[0] != '{' {
		return members, fmt.Sprintf("expected a JSON object, and found %.40q", object)
	}
	d := f.decoder
	f.source.Reset()
	f.source.Write(object)
	d.Reset(f.source)
	_, err := d.ReadToken()
	next := func() (part []byte) {
		if err == nil {
			part, err = d.ReadValue()
		}
		return object[int(d.InputOffset())-len(part) : d.InputOffset()]
	}
	for err == nil && d.PeekKind() != '}' {
		members = append(members, member{next(), next()})
	}
	if err == nil {
		_, err = d.ReadToken()
	}
	switch {
	case err != nil:
		return members, describeSyntax(err)
	case len(bytes.Trim(object[d.InputOffset():], ", \t")) > 0:
		return members, "the JSON is not valid: text follows the object"
	}
	return members, ""
}

func find(members []member, name string) []byte {
	for _, m := range members {
		if string(m.name) == name {
			return m.value
		}
	}
	return nil
}

// columns lets the properties keep their names, and has the feature's parts give way.
func (f *flattener) columns() []Column {
	properties, taken := nameColumns(f.names), map[string]bool{}
	for _, c := range properties {
		taken[strings.ToLower(c.Name)] = true
	}
	part := func(name, otherwise string) Column {
		if taken[name] {
			name = otherwise
		}
		return Column{Distinct(name, taken), true}
	}
	return append([]Column{FeatureID: part("id", "feature_id"), FeatureZ: part("z", "geom_z"), FeatureGeometry: part("geometry", "geom")}, properties...)
}

func (f *flattener) notes() []string {
	if len(f.foreign) == 0 {
		return nil
	}
	return []string{"Left out, as they are not among the features' properties: " + strings.Join(slices.Sorted(maps.Keys(f.foreign)), ", ") + "."}
}
