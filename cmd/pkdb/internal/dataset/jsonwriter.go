package dataset

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/pkdb/pkdb/internal/geoval"
)

// NewJSONWriter returns a Writer of an array, with an object on each line.
// Geometry is written as in GeoJSON.
func NewJSONWriter(out io.Writer, columns []Heading) Writer {
	return &jsonWriter{out: out, columns: columns, keys: jsonKeys(columns), geometry: -1}
}

// NewGeoJSONWriter returns a Writer of a feature collection, with a feature on
// each line. The first geometry column is the features' geometry.
func NewGeoJSONWriter(out io.Writer, columns []Heading) (Writer, error) {
	geometry := slices.IndexFunc(columns, func(c Heading) bool { return c.Class == Shape })
	if geometry < 0 {
		return nil, errors.New("GeoJSON needs a geometry column, and the result has none; select one, or use --format json")
	}
	return &jsonWriter{out: out, columns: columns, keys: jsonKeys(columns), geometry: geometry}, nil
}

type jsonWriter struct {
	out     io.Writer
	columns []Heading
	keys    [][]byte
	// geometry is the column of the features' geometry, or -1 for plain JSON.
	geometry int
	// srid is that of the features so far, if located is set.
	srid             uint32
	started, located bool
	line             []byte
}

func jsonKeys(columns []Heading) [][]byte {
	keys, taken := make([][]byte, len(columns)), map[string]bool{}
	for i, c := range columns {
		keys[i] = append(appendString(nil, []byte(Distinct(c.Name, taken))), ':')
	}
	return keys
}

func (w *jsonWriter) opening() string {
	switch {
	case w.started:
		return ""
	case w.geometry < 0:
		return "["
	}
	return `{"type":"FeatureCollection","features":[`
}

func (w *jsonWriter) Write(row [][]byte) (err error) {
	w.line = append(w.line[:0], w.opening()...)
	if w.started {
		w.line = append(w.line, ',')
	}
	w.line, w.started = append(w.line, '\n'), true
	if w.geometry < 0 {
		err = w.object(row)
	} else {
		err = w.feature(row)
	}
	if err == nil {
		_, err = w.out.Write(w.line)
	}
	return err
}

func (w *jsonWriter) feature(row [][]byte) error {
	w.line = append(w.line, `{"type":"Feature","properties":`...)
	if err := w.object(row); err != nil {
		return err
	}
	w.line = append(w.line, `,"geometry":`...)
	err := w.value(w.geometry, row[w.geometry])
	w.line = append(w.line, '}')
	return err
}

func (w *jsonWriter) object(row [][]byte) error {
	w.line = append(w.line, '{')
	empty := len(w.line)
	for i, value := range row {
		if i == w.geometry {
			continue
		}
		if len(w.line) > empty {
			w.line = append(w.line, ',')
		}
		w.line = append(w.line, w.keys[i]...)
		if err := w.value(i, value); err != nil {
			return err
		}
	}
	w.line = append(w.line, '}')
	return nil
}

func (w *jsonWriter) value(column int, value []byte) error {
	switch c := w.columns[column]; {
	case value == nil:
		w.line = append(w.line, "null"...)
	case c.Class == Shape:
		return w.shape(column, value)
	case c.Class == Words || !jsontext.Value(value).IsValid() || c.Class == Bytes:
		text, err := c.AppendText(nil, value)
		w.line = appendString(w.line, text)
		return err
	case c.Class == Floating && !bytes.ContainsAny(value, ".eE"):
		// Readers tell a column's type by the spelling of its numbers.
		w.line = append(append(w.line, value...), ".0"...)
	default:
		w.line = append(w.line, value...)
	}
	return nil
}

// allDecimals is more than any float64 has, so that nothing is rounded.
const allDecimals = 400

func (w *jsonWriter) shape(column int, value []byte) error {
	g, err := geoval.Decode(value)
	if err != nil {
		return fmt.Errorf("column %q: %w", w.columns[column].Name, err)
	}
	if column == w.geometry {
		if w.located && g.GetSRID() != w.srid {
			return fmt.Errorf("column %q has SRIDs %d and %d, and a GeoJSON file holds only one", w.columns[column].Name, w.srid, g.GetSRID())
		}
		w.srid, w.located = g.GetSRID(), true
	}
	text, err := json.Marshal(geoval.GeoJSON(g, allDecimals))
	w.line = append(w.line, text...)
	return err
}

func (w *jsonWriter) Close() error {
	end := "\n]"
	if w.geometry >= 0 {
		switch {
		case !w.located || w.srid == WGS84:
		case w.srid == 0:
			end += `,"srid":0` // the plane has no name that a crs could give
		default:
			end += fmt.Sprintf(`,"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::%d"}}`, w.srid)
		}
		end += "}"
	}
	_, err := io.WriteString(w.out, w.opening()+end+"\n")
	return err
}

// WGS84 is the SRID of ordinary latitudes and longitudes.
const WGS84 = 4326

func appendString(dst, text []byte) []byte {
	dst, _ = jsontext.AppendQuote(dst, text) // bytes that are not UTF-8 become U+FFFD, as JSON has no way to hold them
	return dst
}
