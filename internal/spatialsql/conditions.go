package spatialsql

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// number writes x in one of the ways that clients do. What is between braces may
// become a parameter.
func (g *Generator) number(x float64) string {
	digits := decimal(x)
	return pick(g, "("+digits+")", "{"+digits+"}", "{"+digits+"}", "("+strconv.FormatFloat(x, 'e', -1, 64)+")")
}

var parameter = regexp.MustCompile(`\{[^}]*\}`)

// Bind settles the braces in a statement.
func (g *Generator) Bind(statement string) (text string, args []any) {
	prepared := g.oneIn(5)
	return parameter.ReplaceAllStringFunc(statement, func(braced string) string {
		digits := braced[1 : len(braced)-1]
		if !prepared {
			return " " + digits
		}
		x, _ := strconv.ParseFloat(digits, 64)
		if args = append(args, pick[any](g, x, x, digits)); g.Determined {
			args[len(args)-1] = digits
		}
		return "?"
	}), args
}

// A site is where a row or a constant is, as SQL.
type site struct{ g, x, y string }

func (g *Generator) siteOf(table string) site {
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

func (g *Generator) constant() site {
	x, y := g.number(pick(g, g.xs...)), g.number(pick(g, g.ys...))
	return site{fmt.Sprintf("ST_SRID(POINT(%s,%s), %d)", x, y, g.srid), x, y}
}

// Functions are stored ones that formulas call.
var Functions = []string{
	"CREATE FUNCTION apart(x1 DOUBLE, y1 DOUBLE, x2 DOUBLE, y2 DOUBLE) RETURNS DOUBLE RETURN SQRT(POW(x1 - x2, 2) + POW(y1 - y2, 2))",
	"CREATE FUNCTION roughly_apart(x1 FLOAT, y1 DECIMAL(6,3), x2 INT, y2 DOUBLE(7,2)) RETURNS DECIMAL(9,1) BEGIN RETURN ABS(x1 - x2) + ABS(y1 - y2); END",
}

// formula returns a way of writing a distance between two sites.
func (g *Generator) formula() func(p, q site) string {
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

func (g *Generator) comparison() string { return pick(g, "<", "<", "<=", "<=", ">", ">=", "=") }

var predicates = strings.Fields(`ST_Contains ST_Within ST_Intersects ST_Contains ST_Within ST_Intersects ST_Disjoint ST_Equals ST_Touches
	ST_Crosses ST_Overlaps MBRContains MBRWithin MBRCovers MBRCoveredBy MBRIntersects MBRDisjoint MBREquals MBRTouches MBROverlaps`)

func (g *Generator) predicate(a, b string) string {
	if g.oneIn(2) {
		a, b = b, a
	}
	return pick(g, predicates...) + "(" + a + ", " + b + ")" + pick(g, "", "", "", " = 1", " IS TRUE", " IS NOT FALSE")
}

// near returns a condition on the distance between two sites. Its radius is the
// distance between two of the coordinates, so that rows lie right on it.
func (g *Generator) near(p, q site) string {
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
func (g *Generator) region(table string, depth int) string {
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
func (g *Generator) plain(table string) string {
	return table + fmt.Sprintf(pick(g, ".kind = %d", ".kind < %d", ".kind > %d", ".id %% 30 <> %d", ".id > %d", ".name LIKE '%%%d'"), g.IntN(30))
}

func (g *Generator) where(table string) string {
	region := g.region(table, 2)
	return pick(g, region, region, region+" AND "+g.plain(table), g.plain(table)+" AND "+region)
}
