package dataset

import (
	"fmt"
	"testing"

	"github.com/pkdb/pkdb/internal/geoval"
)

var shapeCases = map[string]string{
	"point (1 2)":                                            "POINT(1 2)",
	"SRID=3857;POINT(1 2)":                                   "POINT(1 2) in 3857",
	"POINT Z (1 2 3)":                                        "POINT(1 2) flattened",
	"LINESTRING(1 2 3,4 5 6)":                                "LINESTRING(1 2,4 5) flattened",
	"POINT EMPTY":                                            "none",
	"GEOMETRYCOLLECTION EMPTY":                               "GEOMETRYCOLLECTION EMPTY",
	"POINT(1)":                                               `expected a finite number at character 8 of the WKT, and found ")"`,
	`{"type":"Point","coordinates":[1,2,3]}`:                 "POINT(1 2) flattened",
	`{"type":"Point","coordinates":[]}`:                      "none",
	`{"type":"Point","coordinates":[null,2]}`:                "a GeoJSON coordinate is not a number",
	`{"type":"MultiPoint","coordinates":[]}`:                 "none",
	`{"type":"LineString","coordinates":[[1,2,3],[4,5,6]] }`: "LINESTRING(1 2,4 5) flattened",
}

func TestShapesInEachDialect(t *testing.T) {
	for text, want := range shapeCases {
		g, err := ParseShape([]byte(text))
		got := "none"
		if err != nil {
			got = err.Error()
		} else if g.Value != nil {
			if got = string(geoval.AppendWKT(nil, g.Value)); g.Declared {
				got += fmt.Sprint(" in ", g.Value.GetSRID())
			} else if g.Flattened {
				got += " flattened"
			}
		}
		if got != want || !LooksLikeShape([]byte(text)) {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
	if LooksLikeShape([]byte("Point (Reyes)")) {
		t.Error("a name was taken for a geometry")
	}
}

// A shape that passes the checks survives the form in which it is sent.
func FuzzShape(f *testing.F) {
	for text := range shapeCases {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		g, err := ParseShape([]byte(text))
		if err != nil || g.Value == nil {
			return
		}
		if planar := g.Value.SetSRID(0); geoval.Validate(planar) == nil {
			if back, err := geoval.Decode(planar.Serialize()); err != nil || !geoval.Equal(planar, back) {
				t.Fatalf("%q: %v came back as %v, %v", text, planar, back, err)
			}
		}
	})
}
