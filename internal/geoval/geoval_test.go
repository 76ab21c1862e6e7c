package geoval

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"runtime"
	"testing"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geo"
)

var samples = []string{
	"POINT(1 -2.5)",
	"LINESTRING(0 0,1e-20 1e20)",
	"POLYGON((0 0,4 0,0 4,0 0),(1 1,2 1,1 2,1 1))",
	"MULTIPOINT((1 2),(3 4))",
	"MULTILINESTRING((0 0,1 1),(2 2,3 3))",
	"MULTIPOLYGON(((0 0,1 0,0 1,0 0)))",
	"GEOMETRYCOLLECTION(POINT(1 2),GEOMETRYCOLLECTION EMPTY)",
}

func mustParse(t testing.TB, wkt string, srid uint32) types.GeometryValue {
	t.Helper()
	g, err := ParseWKT(wkt, srid)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// roundTrip checks that a valid value survives each format and has an envelope
// that holds it.
func roundTrip(t *testing.T, g types.GeometryValue) {
	if Validate(g) != nil {
		return
	}
	fromBytes, err := Decode(g.Serialize())
	if err != nil || !Equal(g, fromBytes) {
		t.Fatalf("%v came back from bytes as %v, %v", g, fromBytes, err)
	}
	if fromText := mustParse(t, string(AppendWKT(nil, g)), g.GetSRID()); !Equal(g, fromText) {
		t.Fatalf("%v came back from WKT as %v", g, fromText)
	}
	text, err := json.Marshal(GeoJSON(g, math.MaxInt32))
	if err != nil {
		t.Fatal(err)
	}
	if fromJSON, err := ParseGeoJSON(text, false); err != nil || !Equal(g, fromJSON.SetSRID(g.GetSRID())) {
		t.Fatalf("%v came back from GeoJSON as %v, %v", g, fromJSON, err)
	}
	box, _ := Envelope(g)
	walk(g, func(p geo.Point) bool {
		if p.X < box[0] || p.Y < box[1] || p.X > box[2] || p.Y > box[3] {
			t.Fatalf("the envelope %v of %v misses %v", box, g, p)
		}
		return true
	})
}

func FuzzDecode(f *testing.F) {
	for _, wkt := range samples {
		f.Add(mustParse(f, wkt, 0).Serialize())
		f.Add(mustParse(f, wkt, 4326).Serialize())
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		if g, err := Decode(b); err == nil {
			roundTrip(t, g)
		}
	})
}

func FuzzParseWKT(f *testing.F) {
	for _, wkt := range samples {
		f.Add(wkt)
	}
	f.Fuzz(func(t *testing.T, wkt string) {
		if g, err := ParseWKT(wkt, 0); err == nil {
			roundTrip(t, g)
			roundTrip(t, g.SetSRID(4326))
		}
	})
}

func FuzzParseGeoJSON(f *testing.F) {
	for _, wkt := range samples {
		text, err := json.Marshal(GeoJSON(mustParse(f, wkt, 0), 3))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		if g, _ := ParseGeoJSON(text, true); g != nil {
			roundTrip(t, g)
		}
	})
}

func TestDecodeRefusesEveryTruncation(t *testing.T) {
	for _, wkt := range samples {
		b := mustParse(t, wkt, 0).Serialize()
		for n := range b {
			if g, err := Decode(b[:n]); err == nil {
				t.Errorf("%d of the %d bytes of %s decode as %v", n, len(b), wkt, g)
			}
		}
	}
}

func TestNestedCountsCannotMultiplyTheAllocation(t *testing.T) {
	const size = 1 << 20
	var wkb []byte
	for len(wkb) < size {
		wkb = binary.LittleEndian.AppendUint32(append(wkb, 1, byte(Collection), 0, 0, 0), size/16)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := DecodeWKB(wkb, 0)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; err != errTooDeep || used > size { //nolint:errorlint // it is not wrapped
		t.Errorf("allocated %d bytes, and got %v", used, err)
	}
}

func TestGeographicEnvelopesCoverTheGlobeAsItIs(t *testing.T) {
	for wkt, want := range map[string][4]float64{
		"LINESTRING(10 0,20 5)":                   {10, 0, 20, 5},
		"LINESTRING(-45 45,45 45)":                {-45, 45, 45, 54.7356103},
		"LINESTRING(179 0,-179 1)":                {-180, 0, 180, 1},
		"LINESTRING(0 80,180 80)":                 {-180, 80, 180, 90},
		"POLYGON((0 -80,120 -80,-120 -80,0 -80))": {-180, -90, 180, -80},
	} {
		got, _ := Envelope(mustParse(t, wkt, 4326))
		for i := range got {
			if math.Abs(got[i]-want[i]) > 1e-6 {
				t.Errorf("the envelope of %s is %v, want %v", wkt, got, want)
				break
			}
		}
	}
}
