package importer

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine"
)

// A fixture is a server on loopback whose transactions hold 1 MiB.
type fixture struct {
	*testing.T
	db      *sql.DB
	address string
}

func newFixture(t *testing.T, setup ...string) fixture {
	t.Chdir(t.TempDir())
	c := config.Default()
	c.MaxTransactionSize = config.MiB
	e, openErr := engine.Open("data", engine.WithConfig(c))
	l, listenErr := net.Listen("tcp", "127.0.0.1:0")
	if err := cmp.Or(openErr, listenErr); err != nil {
		t.Fatal(err)
	}
	served := make(chan error, 1)
	go func() { served <- e.Serve(l) }()
	t.Cleanup(func() {
		if err := errors.Join(e.Close(), <-served, engine.Check(context.Background(), "data", new(strings.Builder))); err != nil {
			t.Error(err)
		}
	})
	f := fixture{T: t, address: l.Addr().String()}.as("root")
	for _, statement := range setup {
		f.query(statement)
	}
	return f
}

func (f fixture) as(user string) fixture {
	var err error
	if f.db, err = sql.Open("mysql", user+"@tcp("+f.address+")/main"); err != nil {
		f.Fatal(err)
	}
	f.Cleanup(func() { _ = f.db.Close() })
	return f
}

// load imports content into the table t, and returns the report or the error.
func (f fixture) load(ctx context.Context, content string, opts Options) string {
	f.Helper()
	path := filepath.Join(f.TempDir(), "input")
	writeErr := os.WriteFile(path, []byte(content), 0o600)
	input, err := os.Open(path)
	if err := cmp.Or(writeErr, err); err != nil {
		f.Fatal(err)
	}
	defer input.Close() //nolint:errcheck // it was only read
	opts.Table = "t"
	file, err := Survey(ctx, input, opts)
	if err != nil {
		return err.Error()
	}
	report, err := file.Load(ctx, f.db)
	if err != nil {
		return err.Error()
	}
	return report.String()
}

func (f fixture) expect(content string, opts Options, want ...string) {
	f.Helper()
	got := f.load(f.Context(), content, opts)
	for _, part := range want {
		if !strings.Contains(got, part) {
			f.Errorf("importing %.70q gave\n%s\nwithout %q", content, got, part)
		}
	}
}

// query returns rows with | between values and ; between rows.
func (f fixture) query(text string) string {
	f.Helper()
	rows, err := f.db.QueryContext(f.Context(), text)
	if err != nil {
		f.Fatalf("%s: %v", text, err)
	}
	names, _ := rows.Columns()
	var lines []string
	for err == nil && rows.Next() {
		values, targets, cells := make([]sql.NullString, len(names)), make([]any, len(names)), make([]string, len(names))
		for i := range values {
			targets[i] = &values[i]
		}
		err = rows.Scan(targets...)
		for i, v := range values {
			if cells[i] = v.String; !v.Valid {
				cells[i] = "NULL"
			}
		}
		lines = append(lines, strings.Join(cells, "|"))
	}
	if err := cmp.Or(err, rows.Err(), rows.Close()); err != nil {
		f.Fatal(err)
	}
	return strings.Join(lines, ";")
}

func (f fixture) check(query, want string) {
	f.Helper()
	if got := f.query(query); got != want {
		f.Errorf("%s: got %.200q, want %q", query, got, want)
	}
}

// places returns rows numbered from first. A few thousand outgrow a transaction.
func places(first, n int) string {
	var out strings.Builder
	out.WriteString("n,lat,lon\n")
	for i := first; i < first+n; i++ {
		fmt.Fprintf(&out, "%d,%d.5,%d.5\n", i, i%80, i%170)
	}
	return out.String()
}

const (
	many      = 2 * bulkRows
	boxCount  = "SELECT COUNT(*), BOX_COUNT('t', 'geom', -180, -90, 180, 90) FROM t"
	withPoint = "geom POINT NOT NULL SRID 4326, SPATIAL INDEX (geom)"
)

func TestTypesLoseNothing(t *testing.T) {
	f := newFixture(t)
	for _, c := range [][3]string{ // values, type, and as stored
		{"1;-2;", "BIGINT", "1;-2;NULL"},
		{"1;2.5;3e2", "DOUBLE", "1;2.5;300"},
		{"1;+2;-3", "BIGINT", "1;2;-3"},
		{"10;007", "VARCHAR(255)", "10;007"},
		{"1;4111111111111111", "VARCHAR(255)", "1;4111111111111111"},
		{"+4930123;+4940123", "VARCHAR(255)", "+4930123;+4940123"},
		{"1E5;2E3", "VARCHAR(255)", "1E5;2E3"},
		{"0.1234567890123456789012;10", "DECIMAL(24,22)", "0.1234567890123456789012;10.0000000000000000000000"},
		{`"1,234";"5,678.5"`, "DOUBLE", "1234;5678.5"},
		{`"1,2";"3,4"`, "VARCHAR(255)", "1,2;3,4"},
		{"1.50;n/a", "VARCHAR(255)", "1.50;n/a"},
		{"TRUE;false", "BOOLEAN", "1;0"},
		{"2024-01-02;2024-02-29", "DATE", "2024-01-02;2024-02-29"},
		{"2024-01-02;2024-01-02T03:04:05.25Z", "DATETIME(2)", "2024-01-02 00:00:00.00;2024-01-02 03:04:05.25"},
		{"2024-01-02;2024-02-30", "VARCHAR(255)", "2024-01-02;2024-02-30"},
		{`a'b\;NULL;" x "`, "VARCHAR(255)", `a'b\;NULL; x `},
		{strings.Repeat("é", 40_000), "LONGTEXT", strings.Repeat("é", 40_000)},
	} {
		f.expect("v,k\n"+strings.ReplaceAll(c[0], ";", ",k\n")+",k\n", Options{}, "  v "+c[1]+",")
		f.check("SELECT v FROM t ORDER BY row_id", c[2])
		f.query("DROP TABLE t")
	}
}

func TestALateMisfitMakesTheColumnText(t *testing.T) {
	f := newFixture(t)
	f.expect(places(1, many)+"x17,1,2\n", Options{}, fmt.Sprintf(`Column "n" is text because of "x17" on line %d`, many+2))
	f.check("SELECT n FROM t WHERE n IN ('1', 'x17') ORDER BY row_id", "1;x17")
}

func TestTheDecimalMarkIsTheFilesOrAskedFor(t *testing.T) {
	f := newFixture(t)
	for file, want := range map[string]string{
		"v;lat;lon\n1.234;47,377;8,542\n":  "1234",
		"v;lat;lon\n1,234;47,377;8,542\n":  "1.234",
		"v;lat;lon\n1,234;47.377;8.542\n":  "1234",
		"v;w\n1.234;2,5\n":                 "1234",
		"v,lat,lon\n\"1,5\",\"1,5\",2\n":   "1.5",
		"v;x;y\n1 234,5;500.000,5;4.000\n": "1234.5",
	} {
		f.expect(file, Options{}, "Imported 1 row")
		f.check("SELECT v FROM t", want)
		f.query("DROP TABLE t")
	}
	f.expect("v;w\n1.234;a\n", Options{}, `in column "v", the '.' may be a decimal mark or may set thousands apart; pass --decimal`)
	f.expect("v;w\n1.234;a\n", Options{Decimal: ','}, "v BIGINT")
}

func TestAViewIsRefused(t *testing.T) {
	f := newFixture(t)
	f.query("CREATE VIEW t AS SELECT 1 a")
	f.expect("a\n2\n", Options{}, `"t" is a view; import into the table beneath it`)
}

func TestGeometryIsFound(t *testing.T) {
	f := newFixture(t)
	const feature = `{"type":"Feature","properties":null,"geometry":{"type":"Point","coordinates":[1,2]}}`
	for _, c := range []struct {
		file string
		opts Options
		want string
	}{
		{file: "LONGITUDE,Lat\n1,2\n,\n", want: "4326|POINT(1 2)"},
		{file: "stop_lat,stop_lon,long_name\n2,1,a\n", want: "4326|POINT(1 2)"},
		{file: "lat,lon,n\n,,a\n2,1,b\n", want: "NULL|NULL;4326|POINT(1 2)"},
		{file: "lat,lon,n\nNA,NA,a\n", opts: Options{Nulls: []string{"NA"}}, want: "NULL|NULL"},
		{file: "X,Y\n1000,2\n", want: "0|POINT(1000 2)"},
		{file: "x,y\n1000,2\n", opts: Options{SRID: new(uint32(3857))}, want: "3857|POINT(1000 2)"},
		{file: "a,b\n1,2\n", opts: Options{Axes: [4]string{dataset.Latitude: "B", dataset.Longitude: "a"}}, want: "4326|POINT(1 2)"},
		{file: "geom,lat,lon\nabc,2,1\n", want: "4326|POINT(1 2)"},
		{file: "n,shape\na,\"LINESTRING(1 2,3 4)\"\nb,POINT(1 2)\n", want: "4326|LINESTRING(1 2,3 4);4326|POINT(1 2)"},
		{file: "wkt\nPOINT(1000 2)\n", want: "0|POINT(1000 2)"},
		{file: "wkt\nSRID=3857;POINT(1 2)\n", want: "3857|POINT(1 2)"},
		{file: `{"features":[` + feature + `],"crs":{"properties":{"name":"urn:ogc:def:crs:EPSG::3857"}}}`, want: "3857|POINT(1 2)"},
		{file: feature + "\n" + `{"type":"Feature","properties":{},"geometry":null}`, want: "4326|POINT(1 2);NULL|NULL"},
		{file: `[{"lat":2,"lng":1}]`, want: "4326|POINT(1 2)"},
	} {
		report := f.load(t.Context(), c.file, c.opts)
		_, query, ok := strings.Cut(report, "Try this in pkdb sql:\n")
		if !ok {
			t.Errorf("%q: %s", c.file, report)
			continue
		}
		f.check("SELECT ST_SRID(geom), ST_AsText(geom, 'axis-order=long-lat') FROM t ORDER BY row_id", c.want)
		if c.want != "NULL|NULL" && !strings.Contains(f.query("EXPLAIN PLAN "+query), "PkdKNN") {
			t.Errorf("%s does not use the index", query)
		}
		f.query("DROP TABLE t")
	}
}

func TestBadInputNamesTheCauseAndChangesNothing(t *testing.T) {
	f := newFixture(t)
	for file, want := range map[string]string{
		"lat,lon\n1,2\n151.2,-33.9\n":             `line 3, column "lat": latitude 151.2 is outside -90..90; are --lat and --lon swapped?`,
		"lat,lon\n1,200\n":                        `line 2, column "lon": longitude 200 is outside -180..180 (`,
		"lat,lon\n1,2\nNaN,2\n":                   `line 3, column "lat": "NaN" is not a number; if it stands for no value, pass --null 'NaN'`,
		"lat,lon\n1,\n":                           `line 2, column "lon": it is empty, and the other coordinate is not`,
		"n,lat,lon\na,1,2\nb,3,4\nTotal,4,6\n":    "line 4: the last row holds totals",
		"n,lat\na,1\n":                            `column "lat" has no partner; name it with --lon`,
		"from_lat,from_lon,to_lat\n1,2,3\n":       `the columns "from_lat", "to_lat" could each be meant; choose with --lat`,
		"wkt\n\"POLYGON((0 0,1 0,1 1,0 1))\"\n":   `line 2, column "wkt": a ring needs`,
		`[{"type":"Point","coordinates":[9,99]}]`: `line 1, feature 1, column "geometry": latitude 99 is outside -90..90; longitude comes first`,
		places(1, many) + "0,91,0\n":              fmt.Sprintf("line %d, column", many+2),
	} {
		f.expect(file, Options{}, want)
	}
	f.expect(places(1, 3)+"2,0,0\n", Options{PrimaryKey: []string{"n"}}, "line 5: Duplicate entry '2'")
	f.expect(places(1, many)+"2,0,0\n", Options{PrimaryKey: []string{"n"}}, "Duplicate entry '2'")
	f.expect("n\n1\n999\n", Options{Types: []string{"n=tinyint"}}, `line 3: column "n": 999 out of range`)
	f.expect("n\n1\n", Options{Types: []string{"n=INT); DROP TABLE t; --"}}, "--type")
	f.expect("a,b\n1,2\n2,x\n", Options{Indexes: [][]string{{"a", "b"}}}, `column "b" is VARCHAR(255) because of "x" on line 3`)
	f.check("SHOW TABLES", "")
}

func TestNamesStayNames(t *testing.T) {
	f := newFixture(t)
	const file = "\"a`); DROP TABLE t; --\",select,@v,a.b,?,Größe (m²),row_id,lat,lon\n1,2,3,4,5,6,x,7,8\n"
	f.expect(file, Options{}, "row_id_2 BIGINT PRIMARY KEY")
	f.expect(file, Options{}, "Appended 1 row")
	f.check("SELECT `a``); DROP TABLE t; --`, `select`, `Größe (m²)`, row_id FROM t", "1|2|6|x;1|2|6|x")
}

func TestTheFilesRowIDIsTheKeyOnlyIfItCanBe(t *testing.T) {
	f := newFixture(t)
	for values, key := range map[string]string{
		"3\n1\n2": "row_id", "5\n2000000000\n2000000001": "row_id",
		"1\n2\n1": "row_id_2", "0\n1": "row_id_2", "2000000000\n2000000000": "row_id_2",
	} {
		f.expect("row_id\n"+values, Options{}, " "+key+" BIGINT PRIMARY KEY")
		f.query("DROP TABLE t")
	}
	f.expect(places(1, 3)+"2,0,0\n", Options{PrimaryKey: []string{"n"}, SkipBadRows: true}, "Imported 3 rows", "line 5: Duplicate entry '2'")
	f.check(boxCount, "3|3")
}

func TestAppendingHonoursTheTable(t *testing.T) {
	for _, rows := range []int{10, many} {
		f := newFixture(t, "CREATE TABLE kinds (k INT PRIMARY KEY)", "INSERT INTO kinds VALUES (0), (1)",
			`CREATE TABLE t (id INT PRIMARY KEY AUTO_INCREMENT, N INT UNIQUE CHECK (n <> -1), twice INT AS (2 * n) STORED,
				source CHAR(4) NOT NULL DEFAULT 'file', k INT DEFAULT 1, `+withPoint+`, FOREIGN KEY (k) REFERENCES kinds (k))`,
			"INSERT INTO t (id, n, source, geom) VALUES (100, 0, 'old', ST_SRID(POINT(0, 0), 4326))")
		f.expect(places(1, rows), Options{}, fmt.Sprintf("Appended %d rows", rows))
		f.check("SELECT id, n, twice, source, k FROM t WHERE n IN (0, 7) ORDER BY id", "100|0|0|old|1;107|7|14|file|1")
		more := places(rows+1, rows)
		last := fmt.Sprintf("line %d", rows+2)
		f.expect(more+"-1,0,0\n", Options{}, last+": Check constraint")
		f.expect(more+"7,0,0\n", Options{}, "Duplicate entry '7'")
		f.expect(more+"1.5,0,0\n", Options{}, last+`, column "n": 1.5 is not a whole number`)
		f.expect(more+"9999999999,0,0\n", Options{}, last+`: column "N": 9999999999 out of range`)
		f.expect(more+"-2,,\n", Options{}, last+`: the row has no coordinates, and column "geom" cannot be NULL`)
		f.expect(strings.Replace(more, "n,", "k,", 1), Options{}, "line 2: Cannot add or update a child row")
		f.expect("source,lat,lon\nlonger,0,0\n", Options{}, `line 2: column "source": "longer" is too long`)
		f.expect("colour,lat,lon\nred,0,0\n", Options{}, `has no column "colour"`)
		f.expect("wkt\nSRID=3857;POINT(1 2)\n", Options{}, "does not transform")
		f.check(boxCount, fmt.Sprintf("%d|%[1]d", rows+1))
	}
}

func TestATimestampIsInTheServersZoneUnlessMarkedAsUTC(t *testing.T) {
	f := newFixture(t, "CREATE TABLE t (id INT PRIMARY KEY, at TIMESTAMP NULL)", "SET time_zone = '+02:00'")
	f.expect("id,at\n1,1970-01-02 02:00:00\n", Options{}, "Appended 1 row")
	f.expect("id,at\n2,1970-01-02T00:00:00Z\n", Options{}, `"at" has times in UTC`)
	f.check("SELECT UNIX_TIMESTAMP(at) FROM t", "86400;86400")
}

func TestAppendingInBulkKeepsATableWithNoKey(t *testing.T) {
	f := newFixture(t, "CREATE TABLE t (n INT, KEY (n), geom POINT NOT NULL, SPATIAL INDEX (geom))", "INSERT INTO t VALUES (5, POINT(1, 1))")
	f.expect(places(1, many), Options{}, "planar")
	f.query("INSERT INTO t VALUES (5, POINT(2, 2))")
	f.check("SELECT ST_AsText(geom) FROM t WHERE n = 5", "POINT(1 1);POINT(5.5 5.5);POINT(2 2)")
	f.check(boxCount, fmt.Sprintf("%d|%[1]d", many+2))
}

func TestTriggersRunOrTheImportIsRefused(t *testing.T) {
	f := newFixture(t, "CREATE TABLE t (n INT PRIMARY KEY, "+withPoint+")", "CREATE TABLE log (n INT)",
		"CREATE TRIGGER shift BEFORE INSERT ON t FOR EACH ROW BEGIN INSERT INTO log VALUES (-NEW.n); SET NEW.n = NEW.n + 100; END",
		"CREATE TRIGGER note AFTER INSERT ON t FOR EACH ROW INSERT INTO log VALUES (NEW.n)")
	f.expect(places(1, 2)+"1,0,0\n3,0,0\n", Options{SkipBadRows: true}, "Appended 3 rows", "line 4: Duplicate entry '101'")
	f.check("SELECT n FROM log ORDER BY n", "-3;-2;-1;101;102;103")
	f.expect(places(10, many), Options{}, "INSERT triggers", "max-transaction-size")
	f.check(boxCount, "3|3")
}

func TestAFewWideRowsMayOutgrowATransaction(t *testing.T) {
	f := newFixture(t, "CREATE TABLE t (v TEXT)")
	f.expect("v\n"+strings.Repeat(strings.Repeat("x", 10_000)+"\n", 200), Options{}, "Appended 200 rows")
	f.check("SELECT SUM(LENGTH(v)) = 2000000 FROM t", "1")
}

func TestAnInterruptionLeavesNothing(t *testing.T) {
	f := newFixture(t)
	interrupt := func() {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		got := f.load(ctx, places(1, 10*many), Options{SkipBadRows: true, Progress: func(stage string, done float64) {
			if stage == "Loading" && done > 0.8 {
				cancel()
			}
		}})
		if left, _ := filepath.Glob("*rejects*"); got != "interrupted" || left != nil {
			t.Errorf("got %s, and the files %v", got, left)
		}
	}
	interrupt()
	f.check("SHOW TABLES", "")
	f.expect(places(1, many), Options{}, "Imported")
	interrupt()
	f.check(boxCount, fmt.Sprintf("%d|%[1]d", many))
}

func TestPrivilegesAreChecked(t *testing.T) {
	f := newFixture(t, "CREATE USER u", "GRANT SELECT ON main.* TO u")
	f.as("u").expect(places(1, 3), Options{}, "denied")
	f.expect(places(1, 3), Options{}, "Imported")
	f.as("u").expect(places(1, 3), Options{}, "denied")
	f.query("GRANT INSERT ON main.t TO u")
	f.as("u").expect(places(1, 3), Options{}, "Appended 3 rows")
	f.as("u").expect(places(1, many), Options{}, "needs the ALTER privilege", "max-transaction-size")
	f.check(boxCount, "6|6")
}

func TestRejectsCanBeMendedAndImported(t *testing.T) {
	const feature = `{"type":"Feature","properties":{"n":%d},` + "\n" + `"geometry":{"type":"Point","coordinates":[1,%d]}}`
	for path, file := range map[string]string{
		"t.rejects.csv":    "n;lat;lon\n1;1;1\n2;99;1\n3;1;1\n",
		"t.rejects.ndjson": fmt.Sprintf(`{"features":[`+feature+","+feature+","+feature+"]}", 1, 1, 2, 99, 3, 1),
	} {
		f := newFixture(t)
		f.expect(file, Options{SkipBadRows: true}, "Imported 2 rows", "Skipped 1 bad row, written to "+path, "latitude 99")
		rejects, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		f.expect(string(rejects), Options{SkipBadRows: true}, "every row is bad")
		f.expect(strings.ReplaceAll(string(rejects), "99", "9"), Options{}, "Appended 1 row")
		f.check("SELECT n, ST_Latitude(geom) FROM t ORDER BY n", "1|1;2|9;3|1")
		f.expect(file, Options{SkipBadRows: true}, ".rejects-2.")
	}
}
