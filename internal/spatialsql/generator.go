package pushdown_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
)

// A generator makes a table t, a small table o like it, and statements on them.
// Data and queries draw on one small set of coordinates, so that rows coincide
// and lie exactly on edges.
type generator struct {
	*rand.Rand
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

func pick[T any](g *generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func newGenerator(r *rand.Rand) *generator {
	g := &generator{Rand: r}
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

func (g *generator) schema(table string) string {
	key := pick(g, ", PRIMARY KEY (id)", ", PRIMARY KEY (id)", ", PRIMARY KEY (name)", ", PRIMARY KEY (kind, id)", "")
	return fmt.Sprintf("CREATE TABLE %s (id INT NOT NULL, name VARCHAR(20) NOT NULL, kind INT NOT NULL, %s%s%s)",
		table, g.columns, key, pick(g, "", "", ", KEY (kind)"))
}

func (g *generator) insert(table string, n int) string {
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
func (g *generator) place() string {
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

func (g *generator) storedX() string {
	if g.offset != 0 {
		return fmt.Sprint(g.offset + int64(pick(g, g.xs...)))
	}
	return decimal(pick(g, g.xs...))
}

func decimal(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }

func (g *generator) time() string {
	if g.zone != "" { // around the hour that its clocks show twice
		return fmt.Sprintf("'2030-10-27 0%d:%d0:00.00000%d'", g.IntN(4), 3*g.IntN(2), g.IntN(2))
	}
	return fmt.Sprintf("'%s-01-0%d 00:00:00.00000%d'", pick(g, "2030", "2030", "9000"), 1+g.IntN(3), g.IntN(3))
}

func (g *generator) position() string { return fmt.Sprint(pick(g, g.xs...), pick(g, g.ys...)) }

func (g *generator) fromText(wkt string) string {
	return fmt.Sprintf("ST_GeomFromText('%s', %d, 'axis-order=long-lat')", wkt, g.srid)
}

// shape returns a geometry, which need not be valid.
func (g *generator) shape() string {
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

// number writes x in one of the ways that clients do. What is between braces may
// become a parameter.
func (g *generator) number(x float64) string {
	digits := decimal(x)
	return pick(g, "("+digits+")", "{"+digits+"}", "{"+digits+"}", "("+strconv.FormatFloat(x, 'e', -1, 64)+")")
}

var parameter = regexp.MustCompile(`\{[^}]*\}`)

// bind settles the braces in a statement.
func (g *generator) bind(statement string) (text string, args []any) {
	prepared := g.oneIn(5)
	return parameter.ReplaceAllStringFunc(statement, func(braced string) string {
		digits := braced[1 : len(braced)-1]
		if !prepared {
			return " " + digits
		}
		x, _ := strconv.ParseFloat(digits, 64)
		args = append(args, pick[any](g, x, x, digits))
		return "?"
	}), args
}

// A site is where a row or a constant is, as SQL.
type site struct{ g, x, y string }

func (g *generator) siteOf(table string) site {
	if g.geometry && g.srid == 0 {
		return site{table + ".g", "ST_X(" + table + ".g)", "ST_Y(" + table + ".g)"}
	}
	if g.geometry {
		return site{table + ".g", "ST_Longitude(" + table + ".g)", "ST_Latitude(" + table + ".g)"}
	}
	x, y := table+".x", table+".y"
	if g.offset != 0 {
		x = fmt.Sprintf("(%s - %d)", x, g.offset)
	}
	if !g.nullable && g.oneIn(6) || g.oneIn(12) {
		return site{"ST_GeomFromText(CONCAT('POINT(', " + x + ", ' ', " + y + ", ')'))", x, y}
	}
	return site{"POINT(" + x + "," + y + ")", x, y}
}

func (g *generator) constant() site {
	x, y := g.number(pick(g, g.xs...)), g.number(pick(g, g.ys...))
	return site{fmt.Sprintf("ST_SRID(POINT(%s,%s), %d)", x, y, g.srid), x, y}
}

// functions are stored ones that formulas call.
var functions = []string{
	"CREATE FUNCTION apart(x1 DOUBLE, y1 DOUBLE, x2 DOUBLE, y2 DOUBLE) RETURNS DOUBLE RETURN SQRT(POW(x1 - x2, 2) + POW(y1 - y2, 2))",
	"CREATE FUNCTION roughly_apart(x1 FLOAT, y1 DECIMAL(6,3), x2 INT, y2 DOUBLE(7,2)) RETURNS DECIMAL(9,1) BEGIN RETURN ABS(x1 - x2) + ABS(y1 - y2); END",
}

// formula returns a way of writing a distance between two sites.
func (g *generator) formula() func(p, q site) string {
	ofGeometries := []string{"ST_Distance(P, Q)", "ST_Distance(Q, P)", "ST_Distance_Sphere(P, Q)", "ST_Distance_Sphere(Q, P, 6371)",
		"ST_Distance(ST_SRID(P, 4326), ST_SRID(Q, 4326), 'kilometre')"}
	const haversine = "POW(SIN(RADIANS(PY - QY) / 2), 2) + COS(RADIANS(QY)) * COS(RADIANS(PY)) * POW(SIN((PX - QX) * PI() / 360), 2)"
	const cosine = "COS(RADIANS(QY)) * COS(RADIANS(PY)) * COS(RADIANS(PX) - RADIANS(QX)) + SIN(RADIANS(QY)) * SIN(RADIANS(PY))"
	ofNumbers := []string{
		"KD_DISTANCE(PX, PY, QX, QY)", "SQRT(POW(PX - QX, 2) + POW(QY - PY, 2))", "(PX - QX) * (PX - QX) + (PY - QY) * (PY - QY)",
		"ABS(PX - QX) + ABS(PY - QY)", "GREATEST(ABS(PX - QX), ABS(PY - QY))", "POW(69.1 * (PY - QY), 2) + POW(69.1 * (QX - PX) * COS(PY / 57.3), 2)",
		"ACOS(" + cosine + ")", "DEGREES(ACOS(LEAST(GREATEST(" + cosine + ", -1), 1)))",
		"ACOS(SIN(PY / 57.29578) * SIN(QY / 57.29578) + COS((QX - PX) / 57.29578) * COS(PY / 57.29578) * COS(QY / 57.29578))",
		"ATAN2((PX - QX) / 57.2957795, (PY - QY) * 1.5 / 57.2957795)", "LN(2 + EXP(ABS(PX - QX) / 360))", "apart(PX, PY, QX, QY)", "roughly_apart(PX, PY, QX, QY)",
		"ASIN(SQRT(" + haversine + "))", "ATAN2(SQRT(" + haversine + "), SQRT(1 - (" + haversine + ")))",
	}
	text := pick(g, ofGeometries...)
	switch {
	case g.shapes && !g.oneIn(20):
		text = pick(g, ofGeometries[:2]...)
	case g.geometry == g.oneIn(4):
		text = pick(g, ofNumbers...)
	}
	text = fmt.Sprintf(pick(g, "%s", "%s", "%s", "6371 * (%s)", "(%s) / 1000", "(%s) * 0.001 + 1", "ROUND(%s, 1)", "CAST(%s AS DECIMAL(9,2))", "-(%s)"), text)
	if g.oneIn(4) {
		text = fmt.Sprintf(pick(g, "IFNULL(%s, 0)", "COALESCE(%s, NULL, 1e9)", "FLOOR(%s)", "CEIL(10 * (%s))", "TRUNCATE(%s, 2)", "ROUND(%s, -1)",
			"CAST(%s AS SIGNED)", "CAST(%s AS FLOAT)", "IF(PX > QX, %s, 2.5)", "CASE WHEN PY IS NULL THEN 99 WHEN PY < QY THEN NULL ELSE %s END"), text)
	}
	return func(p, q site) string {
		return strings.NewReplacer("PI(", "PI(", "EXP(", "EXP(", "POW", "POW", "SQRT", "SQRT", "PX", p.x, "PY", p.y, "QX", q.x, "QY", q.y, "P", p.g, "Q", q.g).Replace(text)
	}
}

func (g *generator) comparison() string { return pick(g, "<", "<", "<=", "<=", ">", ">=", "=") }

var predicates = strings.Fields(`ST_Contains ST_Within ST_Intersects ST_Contains ST_Within ST_Intersects ST_Disjoint ST_Equals ST_Touches
	ST_Crosses ST_Overlaps MBRContains MBRWithin MBRCovers MBRCoveredBy MBRIntersects MBRDisjoint MBREquals MBRTouches MBROverlaps`)

func (g *generator) predicate(a, b string) string {
	if g.oneIn(2) {
		a, b = b, a
	}
	return pick(g, predicates...) + "(" + a + ", " + b + ")" + pick(g, "", "", "", " = 1", " IS TRUE", " IS NOT FALSE")
}

// near returns a condition on the distance between two sites. Its radius is the
// distance between two of the coordinates, so that rows lie right on it.
func (g *generator) near(p, q site) string {
	distance := g.formula()
	if g.oneIn(5) {
		return distance(p, q) + " BETWEEN " + distance(g.constant(), q) + " AND " + distance(g.constant(), q)
	}
	if table, _, ok := strings.Cut(column.FindString(p.x), "."); ok && g.oneIn(8) {
		return distance(p, q) + g.comparison() + table + pick(g, ".kind", ".kind / 10", ".id * 1e-4")
	}
	return distance(p, q) + g.comparison() + distance(g.constant(), q)
}

var column = regexp.MustCompile(`\b\w\.[gx]\b`)

// region returns a condition on a table, nested at most depth deep.
func (g *generator) region(table string, depth int) string {
	p := g.siteOf(table)
	switch n := g.IntN(10); {
	case n < 3 && depth > 0:
		return pick(g, "(", "(", "(", "NOT (") + g.region(table, depth-1) + pick(g, " AND ", " OR ") + g.region(table, depth-1) + ")"
	case n < 5:
		return g.near(p, g.constant())
	case g.geometry && (g.shapes || n < 9) || n == 5:
		return g.predicate(p.g, g.shape())
	case g.timed && g.oneIn(2):
		return table + ".at" + g.comparison() + g.time()
	case g.offset != 0 && g.oneIn(2):
		return table + ".x" + g.comparison() + " " + g.storedX()
	case g.nullable && !g.geometry && g.oneIn(8):
		return pick(g, p.x, p.y) + pick(g, " IS NULL", " IS NOT NULL")
	}
	a, b := g.constant(), g.constant()
	return pick(g, p.x+g.comparison()+a.x, a.y+g.comparison()+p.y,
		fmt.Sprintf("(%s BETWEEN %s AND %s AND %s BETWEEN LEAST(%s, %s) AND GREATEST(%[5]s, %[6]s))", p.x, a.x, b.x, p.y, a.y, b.y))
}

// plain returns a condition that no tree can help with.
func (g *generator) plain(table string) string {
	return table + fmt.Sprintf(pick(g, ".kind = %d", ".kind < %d", ".kind > %d", ".id %% 30 <> %d", ".id > %d", ".name LIKE '%%%d'"), g.IntN(30))
}

func (g *generator) where(table string) string {
	region := g.region(table, 2)
	return pick(g, region, region, region+" AND "+g.plain(table), g.plain(table)+" AND "+region)
}

// order returns an ORDER BY and a LIMIT that start with the given key.
func (g *generator) order(table, key string) string {
	return fmt.Sprintf(" ORDER BY %s%s%s LIMIT %d%s", key, pick(g, "", "", "", "", " DESC"), pick(g, "", "", "", ", "+table+".kind DESC"),
		pick(g, 1, 1, 2, 5, 20, 1000), pick(g, "", "", "", " OFFSET 2"))
}

func (g *generator) query() string {
	t, o := g.siteOf("t"), g.siteOf("o")
	distance, q := g.formula(), g.constant()
	if g.geometry && g.oneIn(10) {
		distance, q.g = func(p, q site) string { return "ST_Distance(" + p.g + ", " + q.g + ")" }, g.shape()
	}
	columns := pick(g, "t.id", "t.*", "t.id, "+t.g)
	filter := pick(g, "", "", " WHERE "+g.where("t"), " WHERE "+g.plain("t"))
	having := " HAVING d" + g.comparison() + distance(g.constant(), q)
	on := pick(g, g.near(t, o), g.predicate(t.g, o.g)) + pick(g, "", "", " AND "+g.plain("t"), " AND "+g.plain("o"), " AND t.kind <> o.kind")
	join := pick(g, "o JOIN t ON "+on, "t JOIN o ON "+on, "o LEFT JOIN t ON "+on, "t, o WHERE "+on)
	if g.oneIn(3) {
		return g.summary()
	} else if g.oneIn(3) {
		return g.ranking(distance(t, q), distance(t, o), filter, having)
	}
	switch g.IntN(22) {
	case 0, 1, 2:
		return "SELECT " + columns + " FROM t" + filter + g.order("t", distance(t, q))
	case 3, 4:
		return "SELECT " + columns + ", " + distance(t, q) + " d FROM t" + filter + pick(g, "", having) + g.order("t", "d")
	case 5:
		return "SELECT t.id, " + distance(t, q) + " d FROM t" + having + pick(g, "", " ORDER BY d")
	case 6:
		return "SELECT " + pick(g, "COUNT(*)", "id") + " FROM (SELECT t.id, " + distance(t, q) + " d FROM t" + having + ") v"
	case 7, 8, 9:
		return "SELECT " + columns + " FROM t WHERE " + g.where("t") + pick(g, "", "", " LIMIT 3", " ORDER BY t.id DESC", " ORDER BY t.kind LIMIT 5", " FOR UPDATE")
	case 10, 11, 12:
		return "SELECT " + pick(g, "COUNT(*)", "COUNT(*)", "COUNT(t.name), COUNT(1)", "COUNT("+t.g+")", "MIN(t.id)") + " FROM t WHERE " + g.where("t")
	case 13:
		return "SELECT o.id, (SELECT t.id FROM t" + filter + " ORDER BY " + distance(t, o) + " LIMIT 1) FROM o"
	case 14:
		return "SELECT o.id, n.* FROM o " + pick(g, "", "LEFT ") + "JOIN LATERAL (SELECT " + columns + " FROM t" +
			pick(g, filter, " WHERE "+on) + g.order("t", distance(t, o)) + ") n ON TRUE"
	case 15:
		return "SELECT o.id, t.id FROM " + join
	case 16:
		return "SELECT o.id, COUNT(*), COUNT(t.id) FROM " + join + " GROUP BY o.id"
	case 17:
		return pick(g, "SELECT o.id, (SELECT COUNT(*) FROM t WHERE "+on+") FROM o", "SELECT o.id FROM o WHERE "+pick(g, "", "NOT ")+"EXISTS (SELECT 1 FROM t WHERE "+on+")")
	case 18:
		if g.mixed {
			return g.query()
		}
		// These cannot fail. A search for one join may skip the rows on which another would.
		within := func(a, b site) string {
			return fmt.Sprintf("ST_Distance(%s, %s) <= ST_Distance(%s, %[2]s)", a.g, b.g, q.g)
		}
		u := g.siteOf("u")
		return "SELECT " + pick(g, "o.id, t.id, u.id", "COUNT(*)") + " FROM o JOIN t ON " + within(t, o) + pick(g, " JOIN", " LEFT JOIN") +
			" o u ON " + pick(g, within(u, t), within(t, u), within(u, o), "u.kind <= t.kind")
	case 19:
		return "SELECT u.id, (SELECT COUNT(*) FROM t JOIN o ON " + on + " WHERE " + g.near(t, g.siteOf("u")) + ") FROM o u"
	case 20:
		return "SELECT o.id, t.id FROM " + pick(g, "o, t", "t, o") + g.order("t", distance(t, o))
	}
	return "SELECT t.id, o.id FROM t " + pick(g, "", "LEFT ") + "JOIN o ON o.kind = t.kind" + g.order("t", distance(t, q))
}

func (g *generator) write() string {
	target := pick(g, " WHERE "+g.where("t"), fmt.Sprint(" ORDER BY ", g.formula()(g.siteOf("t"), g.constant()), " LIMIT ", 1+g.IntN(4)))
	move := "t.y = " + decimal(pick(g, g.ys...))
	if g.geometry {
		move = "t.g = " + g.constant().g
	}
	return pick(g, "DELETE FROM t", "UPDATE t SET "+move) + target
}
