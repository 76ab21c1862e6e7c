// Package spatialsql generates tables of places, and statements that a tree may answer, for the
// checks that compare two ways of answering them.
package spatialsql

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
)

// A Generator makes a table t, a small table o like it, and statements on them.
// Data and queries draw on one small set of coordinates, so that rows coincide
// and lie exactly on edges.
type Generator struct {
	*rand.Rand
	// Determined is for a proxy. It breaks every tie by id, so that no answer depends on the order in which rows
	// are met, and passes no parameter as a double, which the proxy would turn into an exact numeral.
	Determined bool
	layout
	xs, ys []float64
	nextID int
}

// A layout is a kind of indexed table.
type layout struct {
	columns string
	// A table has either a geometry g, or numbers x and y, with perhaps a time.
	geometry, shapes, nullable, timed bool
	srid                              int
	// mixed says that a few geometries have the other SRID.
	mixed bool
	// offset is added to x, where it is a BIGINT too large for a float64.
	offset int64
	// zone is the time_zone of the queries, if it matters.
	zone string
	// derived is a generated point that has the index, in a table of numbers.
	derived bool
}

var layouts = []layout{
	{columns: "g POINT NOT NULL, SPATIAL INDEX (g)", geometry: true},
	{columns: "g POINT NOT NULL SRID 4326, SPATIAL INDEX (g)", geometry: true, srid: 4326},
	{columns: "g POINT, KEY (g) COMMENT 'pkd'", geometry: true, nullable: true, srid: 4326},
	{columns: "g POINT NOT NULL, SPATIAL INDEX (g)", geometry: true, mixed: true},
	{columns: "g GEOMETRY, KEY (g) COMMENT 'pkd'", geometry: true, shapes: true, nullable: true},
	{columns: "g GEOMETRY NOT NULL SRID 4326, SPATIAL INDEX (g)", geometry: true, shapes: true, srid: 4326},
	{columns: "x DOUBLE NOT NULL, y DOUBLE NOT NULL, KEY (x, y) COMMENT 'pkd'"},
	{columns: "x DOUBLE, y DOUBLE, KEY (y, x) COMMENT 'pkd'", nullable: true},
	{columns: "x DECIMAL(9,6), y DECIMAL(8,6), KEY (y, x) COMMENT 'pkd'", nullable: true},
	{columns: "x DECIMAL(30,20), y FLOAT, KEY (x, y) COMMENT 'pkd'"},
	{columns: "x INT, y TINYINT, KEY (x, y) COMMENT 'pkd'"},
	{columns: "x BIGINT, y DOUBLE, KEY (x, y) COMMENT 'pkd'", offset: 1 << 55},
	{columns: "x DOUBLE, y DOUBLE, at DATETIME(6), KEY (x, y, at) COMMENT 'pkd'", nullable: true, timed: true},
	{columns: "x DOUBLE, y DOUBLE, at TIMESTAMP(6) NULL, KEY (x, y, at) COMMENT 'pkd'", nullable: true, timed: true, zone: "Europe/Paris"},
	{columns: "x DOUBLE, y DOUBLE, KEY (y, x)", nullable: true},
	{columns: "x FLOAT NOT NULL, y FLOAT NOT NULL, KEY (x, y, kind)"},
	{columns: "x DECIMAL(10,7), y DOUBLE(9,6), KEY (y, x), KEY (x)", nullable: true},
	{columns: "g POINT NOT NULL, KEY (g(25))", geometry: true},
	{columns: "x DOUBLE, y DECIMAL(22,20), g POINT AS (POINT(x, y)) STORED, KEY (g) COMMENT 'pkd'", nullable: true, derived: true},
	{columns: "x FLOAT NOT NULL, y DOUBLE NOT NULL, g POINT AS (ST_SRID(POINT(x, y), 4326)) STORED NOT NULL, SPATIAL INDEX (g)", derived: true},
	{columns: "x DOUBLE NOT NULL, y DECIMAL(8,6) NOT NULL, g POINT AS (ST_GeomFromText(CONCAT('POINT(', y, ' ', x, ')'), 4326)) STORED NOT NULL, SPATIAL INDEX (g)", derived: true},
}

func pick[T any](g *Generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *Generator) oneIn(n int) bool { return g.IntN(n) == 0 }

// New chooses a layout and its coordinates.
func New(r *rand.Rand) *Generator {
	g := &Generator{Rand: r}
	g.layout = pick(g, layouts...)
	x, y := pick(g, 0, 0, 180, -179, -73.985), pick(g, 0, 0, 90, -88, 40.748)
	step := pick(g, 1, 1, 15, 0.25, 1e-6)
	for range pick(g, 3, 8, 30) {
		dx, dy := float64(g.IntN(13)-6), float64(g.IntN(13)-6)
		if g.oneIn(4) {
			dx, dy = g.NormFloat64()*6, g.NormFloat64()*6
		}
		g.xs, g.ys = append(g.xs, math.Remainder(x+dx*step, 360)), append(g.ys, min(max(y+dy*step, -90), 90))
	}
	if g.oneIn(3) {
		// The antipode, where a hand-written ACOS may be NULL, and the ends of the map.
		g.xs, g.ys = append(g.xs, math.Remainder(g.xs[0]+180, 360), pick(g, 180.0, -180)), append(g.ys, -g.ys[0], pick(g, 90.0, -90))
	}
	return g
}

// String returns the indexed columns of the tables.
func (g *Generator) String() string { return g.columns }

// HasShapes reports whether the tables hold lines and polygons too.
func (g *Generator) HasShapes() bool { return g.shapes }

// Settings returns the statement that a session must run before the others.
func (g *Generator) Settings() string {
	return "SET sql_mode = 'STRICT_TRANS_TABLES', time_zone = '" + cmp.Or(g.zone, "+00:00") + "'"
}

// Schema returns a CREATE TABLE.
func (g *Generator) Schema(table string) string {
	key := pick(g, ", PRIMARY KEY (id)", ", PRIMARY KEY (id)", ", PRIMARY KEY (name)", ", PRIMARY KEY (kind, id)", "")
	return fmt.Sprintf("CREATE TABLE %s (id INT NOT NULL, name VARCHAR(20) NOT NULL, kind INT NOT NULL, %s%s%s)",
		table, g.columns, key, pick(g, "", "", ", KEY (kind)"))
}

// Insert returns one of n new rows.
func (g *Generator) Insert(table string, n int) string {
	rows := make([]string, n)
	for i := range rows {
		g.nextID++
		id := g.nextID*7919%100003 - 20000
		rows[i] = fmt.Sprintf("(%d,'n%d',%d,%s)", id, id*31%1000003, g.IntN(1+g.IntN(40)), g.place())
	}
	if g.derived {
		table += " (id, name, kind, x, y)"
	}
	return "INSERT INTO " + table + " VALUES " + strings.Join(rows, ",")
}

// place returns the values of a row's indexed columns.
func (g *Generator) place() string {
	orNull := func(value string) string {
		if g.nullable && g.oneIn(12) {
			return "NULL"
		}
		return value
	}
	switch {
	case g.mixed && g.oneIn(100):
		return "ST_SRID(POINT(1, 1), 4326)"
	case g.shapes && g.oneIn(200):
		return g.fromText("GEOMETRYCOLLECTION EMPTY")
	case g.shapes && g.oneIn(2):
		return orNull(g.shape())
	case g.geometry:
		return orNull(g.fromText("POINT(" + g.position() + ")"))
	}
	values := orNull(g.storedX()) + "," + orNull(decimal(pick(g, g.ys...)))
	if g.timed {
		values += "," + orNull(g.time())
	}
	return values
}

func (g *Generator) storedX() string {
	if g.offset != 0 {
		return fmt.Sprint(g.offset + int64(pick(g, g.xs...)))
	}
	return decimal(pick(g, g.xs...))
}

func decimal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func (g *Generator) time() string {
	if g.zone != "" { // around the hour that its clocks show twice
		return fmt.Sprintf("'2030-10-27 0%d:%d0:00.00000%d'", g.IntN(4), 3*g.IntN(2), g.IntN(2))
	}
	return fmt.Sprintf("'%s-01-0%d 00:00:00.00000%d'", pick(g, "2030", "2030", "9000"), 1+g.IntN(3), g.IntN(3))
}

func (g *Generator) position() string { return fmt.Sprint(pick(g, g.xs...), pick(g, g.ys...)) }

func (g *Generator) fromText(wkt string) string {
	return fmt.Sprintf("ST_GeomFromText('%s', %d, 'axis-order=long-lat')", wkt, g.srid)
}

// shape returns a geometry, which need not be valid.
func (g *Generator) shape() string {
	box := func() string {
		return fmt.Sprintf("(%[1]v %[3]v,%[2]v %[3]v,%[2]v %[4]v,%[1]v %[4]v,%[1]v %[3]v)", pick(g, g.xs...), pick(g, g.xs...), pick(g, g.ys...), pick(g, g.ys...))
	}
	a, b, c := g.position(), g.position(), g.position()
	triangle := "(" + a + "," + b + "," + c + "," + a + ")"
	return g.fromText(pick(g,
		"POLYGON("+box()+")", "POLYGON("+box()+")", "POLYGON("+triangle+")", "POLYGON("+box()+","+triangle+")",
		"MULTIPOLYGON(("+box()+"),("+triangle+"))", "LINESTRING("+a+","+b+")", "LINESTRING("+a+","+b+","+c+")",
		"MULTIPOINT("+a+","+b+")", "POINT("+a+")", "GEOMETRYCOLLECTION(POINT("+a+"),POLYGON("+box()+"))"))
}
