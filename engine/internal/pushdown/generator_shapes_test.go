package pushdown_test

import (
	"fmt"
	"strings"
)

// key returns a key of GROUP BY that is the same throughout some cells.
func (g *generator) key() string {
	t := g.siteOf("t")
	if g.timed && g.oneIn(2) {
		return pick(g, "DATE(t.at)", "YEAR(t.at)", "HOUR(t.at)", "TO_DAYS(t.at)", "DATE_FORMAT(t.at, '%d %H:%i')", "EXTRACT(DAY FROM t.at)", "CAST(t.at AS DATE)")
	}
	return strings.NewReplacer("PX", t.x, "PY", t.y, "PG", t.g, "SIZE", pick(g, "5", "2", "0.25", "0.000002", "3e0", "30", "-7")).Replace(pick(g,
		"FLOOR(PX / SIZE)", "FLOOR(PY / SIZE)", "CEIL(PY / SIZE) * SIZE", "ROUND(PX / SIZE)", "ROUND(PY, 1)", "ROUND(PX, -1)", "TRUNCATE(PX, 0)",
		"PY DIV SIZE", "CAST(PX * SIZE AS SIGNED)", "CONCAT(ROUND(PX / SIZE), ':', CEIL(PY / SIZE))", "PX > "+g.constant().x,
		"ST_GeoHash(PG, 2)", "ST_GeoHash(PX, PY, 3)", "LEFT(ST_GeoHash(PG, 12), 1)", "FLOOR((PX + 180) / 360 * POW(2, 6))",
		"FLOOR((1 - LN(TAN(RADIANS(PY)) + 1 / COS(RADIANS(PY))) / PI()) / 2 * 64)", "FLOOR("+g.formula()(t, g.constant())+")",
		"CASE WHEN "+g.region("t", 0)+" THEN 'in' ELSE 'out' END"))
}

// summary returns a query that counts by cell, or finds extremes.
func (g *generator) summary() string {
	t := g.siteOf("t")
	filter := pick(g, "", "", " WHERE "+g.region("t", 1), " WHERE "+g.where("t"))
	extreme := func() string { return pick(g, "MIN(", "MAX(") + pick(g, t.x, t.y, g.formula()(t, g.constant())) + ")" }
	switch g.IntN(7) {
	case 0:
		return "SELECT " + extreme() + " FROM t" + filter
	case 1:
		return "SELECT " + extreme() + ", " + extreme() + pick(g, "", ", COUNT(*)", ", MAX(t.id)") + " FROM t" + filter
	case 2:
		return "SELECT k, COUNT(*) FROM (SELECT " + g.key() + " k FROM t" + filter + ") v GROUP BY k" + pick(g, "", " HAVING k > 1", " HAVING COUNT(*) > 1")
	case 3:
		return "SELECT " + g.key() + " a, ANY_VALUE(t.name), COUNT(t.id) n FROM t" + filter + " GROUP BY a" + pick(g, "", " ORDER BY n DESC LIMIT 3")
	}
	return "SELECT " + g.key() + " a, " + g.key() + " b, COUNT(*) FROM t" + filter + " GROUP BY a, b" + pick(g, "", "", " HAVING a >= 0")
}

// ranking returns a query whose rows pass some other node on their way to a sort or a filter. d
// is a distance of t from a constant, and between one from o.
func (g *generator) ranking(d, between, filter, having string) string {
	join := pick(g, "t", "t JOIN o ON o.kind <= t.kind", "t LEFT JOIN o ON o.kind = t.kind", "o JOIN t ON t.kind >= o.kind", "o LEFT JOIN t ON t.kind = o.kind")
	page := fmt.Sprintf(" LIMIT %d%s", pick(g, 1, 2, 5, 20), pick(g, "", "", " OFFSET 2"))
	order := " ORDER BY d" + pick(g, "", "", "", " DESC") + page
	first := pick(g, "r = 1", "r <= 2", "r < 4", "2 >= r", "r BETWEEN 2 AND 3")
	rank := pick(g, "ROW_NUMBER()", "ROW_NUMBER()", "RANK()")
	switch g.IntN(11) {
	case 0, 1:
		return "SELECT DISTINCT " + pick(g, "t.id", "t.kind", "t.id, t.name") + ", " + d + " d FROM " + join + filter + order
	case 2, 3:
		return "SELECT t.id, COUNT(*), " + pick(g, "", "GROUP_CONCAT(t.kind), ") + pick(g, d, d, "MIN("+d+")") + " d FROM " + join + filter +
			" GROUP BY t.id, t.name, t.kind" + pick(g, order, order, having, having+order)
	case 4:
		return "SELECT * FROM (SELECT DISTINCT t.id, t.name, " + d + " d FROM " + join + filter + ") v" + pick(g, order, having)
	case 5:
		return "SELECT * FROM (SELECT t.id, " + d + " d FROM t" + filter + pick(g, " UNION ", " UNION ALL ") + "SELECT t.kind, " + d + " FROM " + pick(g, "t", "o t") + ") v" + pick(g, order, having)
	case 6:
		return "SELECT t.id, " + d + " d FROM t" + filter + " ORDER BY " + pick(g, "d IS NULL", "ISNULL(d)", "d IS NOT NULL DESC", "d IS NULL DESC", "IF(d > 2, 0, 1)") + ", d" + page
	case 7:
		return "SELECT t.id, " + d + " d FROM t HAVING (d, t.id) > (" + pick(g, "0", "1", "2.5") + ", 100) ORDER BY d, t.id" + page
	case 8:
		return "SELECT t.id, " + d + " d FROM " + join + pick(g, having, " WHERE "+g.region("t", 1))
	case 9:
		return "SELECT * FROM (SELECT o.id a, t.id, " + rank + " OVER (PARTITION BY o.id" + pick(g, "", "", ", t.kind") + " ORDER BY " + between + ") r FROM o, t" + filter + ") v WHERE " + first
	}
	return "SELECT * FROM (SELECT t.id, " + rank + " OVER (" + pick(g, "PARTITION BY t.kind", "PARTITION BY t.kind", "PARTITION BY t.name", "") + " ORDER BY " + d + ") r FROM " +
		pick(g, "t", "t", join) + filter + ") v WHERE " + first
}
