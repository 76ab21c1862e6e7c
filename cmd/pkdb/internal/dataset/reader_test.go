package dataset

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// read returns a line for the names and for each record, or the error.
func read(file io.Reader, opts Options) string {
	r, err := NewReader(file, opts)
	var lines []string
	for err == nil {
		var record *Record
		if record, err = r.Next(); err != nil {
			break
		}
		var cells []string
		for _, f := range record.Fields[:usedWidth(record.Fields)] {
			cells = append(cells, string(f.Text))
		}
		if record.Fault != "" {
			cells = []string{record.Position() + ": " + record.Fault}
		}
		lines = append(lines, strings.Join(cells, "|"))
	}
	if !errors.Is(err, io.EOF) {
		return err.Error()
	}
	var names []string
	for _, c := range r.Layout().Columns {
		if !c.Optional {
			names = append(names, c.Name)
		}
	}
	return strings.Join(append([]string{strings.Join(names, "|")}, lines...), "\n")
}

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

func compress(t *testing.T, text string) string {
	t.Helper()
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if _, err := io.WriteString(w, text); err != nil || w.Close() != nil {
		t.Fatal(err)
	}
	return out.String()
}

const (
	cleanCSV     = "name,lat,lon\nZürich,47.4,8.5\n\"Café “Nord”, Oslo\",59.9,10.8\n"
	cleanRows    = "name|lat|lon\nZürich|47.4|8.5\nCafé “Nord”, Oslo|59.9|10.8"
	feature      = `{"type":"Feature","properties":{"name":"Zürich"},"geometry":{"type":"Point","coordinates":[8.5,47.4]}}`
	cleanGeoJSON = "{\"type\":\"FeatureCollection\",\n\"features\":[\n" + feature + "\n]}\n"
	featureRows  = "name\n||" + `{"type":"Point","coordinates":[8.5,47.4]}` + "|Zürich"
)

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	for clean, want := range map[string]string{cleanCSV: cleanRows, cleanGeoJSON: featureRows, feature + "\n": featureRows} {
		for name, saved := range map[string]string{
			"clean":                clean,
			"byte-order mark":      "\ufeff" + clean,
			"UTF-16LE":             encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), clean),
			"UTF-16BE":             encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
			"UTF-16 with no mark":  encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
			"Windows-1252":         encode(t, charmap.Windows1252, clean),
			"gzip":                 compress(t, clean),
			"gzip of Windows-1252": compress(t, encode(t, charmap.Windows1252, clean)),
			"CRLF":                 strings.ReplaceAll(clean, "\n", "\r\n"),
			"CR":                   strings.ReplaceAll(clean, "\n", "\r"),
			"no last line end":     strings.TrimSuffix(clean, "\n"),
			"blank lines":          "\n" + strings.ReplaceAll(clean, "\n", "\n  \n"),
		} {
			if got := read(iotest.OneByteReader(strings.NewReader(saved)), Options{}); got != want {
				t.Errorf("%s: got\n%s\nwant\n%s", name, got, want)
			}
		}
	}
}

func TestEveryLayoutOfCSVReadsTheSame(t *testing.T) {
	delimited := func(d string) string { return strings.NewReplacer(", ", ", ", ",", d).Replace(cleanCSV) }
	for name, saved := range map[string]string{
		"semicolons":           delimited(";"),
		"tabs":                 delimited("\t"),
		"bars":                 delimited("|"),
		"padded":               strings.ReplaceAll(delimited(" , "), "name", "  name\u00a0"),
		"Excel's hint":         "sep=;\r\n" + delimited(";"),
		"title":                "Places\n\n" + cleanCSV,
		"title in cells":       "Places,,\n,,\n" + cleanCSV,
		"title with commas":    "Places, Europe, by size\n" + cleanCSV,
		"title with a year":    "Places, 2024\n" + delimited(";"),
		"title about latitude": "Latitude, longitude of places\n" + cleanCSV,
		"comments":             "# made by hand\n# rows: 2\n" + cleanCSV,
		"group names":          ",Position,\n" + cleanCSV,
		"empty column":         strings.ReplaceAll(cleanCSV, "\n", ",\n"),
		"empty rows":           strings.ReplaceAll(cleanCSV, "\n", "\n,,\n"),
		"Ctrl-Z":               cleanCSV + "\x1a",
		"all quoted":           "\"name\",\"lat\",\"lon\"\n\"Zürich\",\"47.4\",\"8.5\"\n\"Café “Nord”, Oslo\",\"59.9\",\"10.8\"\n",
	} {
		if got := read(strings.NewReader(saved), Options{}); got != cleanRows {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestEveryLayoutOfGeoJSONReadsTheSame(t *testing.T) {
	for name, saved := range map[string]string{
		"one line":          strings.ReplaceAll(cleanGeoJSON, "\n", ""),
		"features first":    `{"features":[` + feature + `],"bbox":[0,0,9,50],"type":"FeatureCollection"}`,
		"array":             "[" + feature + "]",
		"text sequence":     "\x1e" + feature + "\n",
		"a feature, spread": strings.Replace(feature, ",", ",\n", 1),
		"escapes":           strings.ReplaceAll(cleanGeoJSON, "ü", `\u00fc`),
	} {
		if got := read(strings.NewReader(saved), Options{}); got != featureRows {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

func TestOddFilesAreReadRightOrRefusedWithTheCause(t *testing.T) {
	late := "a,b\n" + strings.Repeat("x,y\n", sampleBytes/3)
	for _, c := range []struct {
		file string
		opts Options
		want string
	}{
		{file: "a,b\n5\" pipe,\"Big\" Joe\n", want: "a|b\n5\" pipe|\"Big\" Joe"},
		{file: "a,b\n\"x \"\"y\"\"\n z\",=\"007\"\nq\n", want: "a|b\nx \"y\"\n z|007\nline 4: the row has 1 of the header's 2 fields, and ends before column \"b\""},
		{file: "a,A,a\nx,y,z\n", want: "a|A_2|a_3\nx|y|z"},
		{file: "a\nx y\n", want: "a\nx y"},
		{file: "name,2023,2024\nx,1,2\n", want: "name|2023|2024\nx|1|2"},
		{file: "name;lat;lon\nx;1,5;2,5\ny;3,5;4,5\n", want: "name|lat|lon\nx|1,5|2,5\ny|3,5|4,5"},
		{file: "name,lat,lon\nx,y,1.5,2.5\nz,w,1.5,2.5\n", want: "line 2: the row has 4 fields and the header has 3"},
		{file: "a,b\nx,y\nx,\"open\nx,y\n", want: "line 3: the quote that opens field 2 is never closed"},
		{file: "a,b\nx,\"open\nx,\"y\"\n", want: "line 2: field 2 has text after its closing quote"},
		{file: "a,b\nx,\"say \\\"hi\\\" now\"\n", want: "line 2: field 2 has text after its closing quote"},
		{file: "x,1.5,2.5\ny,3.5,4.5\n", want: "line 1 holds numbers where a header is expected"},
		{file: "x,1.5\ny,3.5\n", opts: Options{Columns: []string{"n", "v"}}, want: "n|v\nx|1.5\ny|3.5"},
		{file: "a,b\n1,2\nx,y\n", opts: Options{SkipLines: new(1)}, want: "1|2\nx|y"},
		{file: "a:b\nx:y\n", opts: Options{Delimiter: ':'}, want: "a|b\nx|y"},
		{file: late + "\xe9,y\n", want: "x|y\né|y"},
		{file: late + "é,y\n\xe9,y\n", want: fmt.Sprintf("line %d: the byte 0xe9 is not UTF-8", sampleBytes/3+3)},
		{file: "a,b\n\xe9,y\né,y\n", want: "line 3: this text is UTF-8, and what comes before it is not"},
		{file: "a,b\n\xcc\xee\xf1\xea\xe2\xe0,y\n", want: "line 2: the text is neither UTF-8 nor Windows-1252"},
		{file: "a,b\n\xcc\xee\xf1\xea\xe2\xe0,y\n", opts: Options{Encoding: "windows-1251"}, want: "Москва|y"},
		{file: compress(t, late)[:500], want: "the gzip data is cut short"},
		{file: "PK\x03\x04....", want: "save it as CSV"},
		{file: " \n", want: "the file is empty"},
		{file: cleanGeoJSON[:80], want: "line 3: the JSON is cut short"},
		{file: strings.TrimSuffix(cleanGeoJSON, "]}\n"), want: "the JSON is cut short"},
		{file: "// places\n" + cleanGeoJSON, want: "line 1: the JSON is not valid"},
		{file: "{\"features\":[\n" + feature + ",\n7,\n{\"type\":\"Topology\"}]}", want: "line 3, feature 2: expected a JSON object, and found \"7\"\nline 4, feature 3: this is TopoJSON"},
		{file: feature + "\n{\"type\":\n" + feature, want: "line 2: the JSON is cut short\n||"},
		{file: `{"crs":{"type":"link"},"features":[]}`, want: "names no EPSG code"},
		{file: `[{"a":1,"b":[1, 2]},{"c":"x","a":null}]`, want: "a|b|c\n|||1|[1, 2]\n|||||x"},
	} {
		if got := read(strings.NewReader(c.file), c.opts); !strings.Contains(got, c.want) {
			t.Errorf("%.60q: got %.200q, want %q", c.file, got[max(len(got)-200, 0):], c.want)
		}
	}
}

func TestAxesAreFoundUnderTheirUsualNames(t *testing.T) {
	for name, want := range map[string]string{
		"LAT": "outright", "Latitude (deg)": "outright", "decimalLatitude": "outright", "lat_WGS84": "outright",
		"stop_lat": "loose", "latStart": "loose", "plate": "no", "lateral": "no",
	} {
		found, outright := Latitude.Candidates([]string{name})
		if got := []string{"no", "loose", "outright"}[len(found)+oneIf(outright)]; got != want {
			t.Errorf("%s: got %s, want %s", name, got, want)
		}
	}
	if found, _ := Longitude.Candidates([]string{"long_name"}); found != nil {
		t.Error("long_name was taken for a longitude")
	}
}

// How the bytes arrive makes no difference, and no file causes a panic.
func FuzzReader(f *testing.F) {
	for _, seed := range []string{cleanCSV, cleanGeoJSON, feature, "t\n\na;b\n1,5;\"x\"\"\"\r", "\xff\xfea\x00,\x00b\x00", `[{"a":"\n","id":1}]`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, file string) {
		whole, split := read(strings.NewReader(file), Options{}), read(iotest.HalfReader(strings.NewReader(file)), Options{})
		if whole != split {
			t.Fatalf("%q, and in pieces %q", whole, split)
		}
	})
}

// A raw export reads back as it was written, wherever a buffer ends.
func FuzzCSVRoundTrip(f *testing.F) {
	f.Add("a,b", " \"q\"\r\n", uint8(3))
	f.Add(`="7"`, "é;", uint8(9))
	f.Fuzz(func(t *testing.T, a, b string, cut uint8) {
		var out bytes.Buffer
		w := &csvWriter{out: &out, columns: make([]Heading, 2), delimiter: ',', raw: true}
		if err := w.Write([][]byte{[]byte(a), []byte(b)}); err != nil {
			t.Fatal(err)
		}
		p := newCSVParser(',', 1)
		if advance, _, err := p.split(out.Bytes()[:int(cut)%out.Len()], false); advance != 0 || err != nil {
			t.Fatalf("a part of %q made a record: %d, %v", out.Bytes(), advance, err)
		}
		if advance, _, err := p.split(out.Bytes(), true); advance != out.Len() || err != nil || len(p.record.Fields) != 2 {
			t.Fatalf("%q: read %d bytes as %q, %v", out.Bytes(), advance, p.record.Fields, err)
		}
		for i, want := range []string{a, b} {
			if got := string(p.record.Fields[i].Text); got != want && strings.TrimSpace(want)+got != "" {
				t.Fatalf("%q came back as %q", want, got)
			}
		}
	})
}
