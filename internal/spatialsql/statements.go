package spatialsql

import (
	"fmt"
	"strings"
)

// then returns the last keys of a sort, if ties are to be broken.
func (g *Generator) then(keys string) string {
	if g.Determined {
		return ", " + keys
	}
	return ""
}

// order returns an ORDER BY and a LIMIT that start with the given key. ids tell the rows apart.
func (g *Generator) order(key, ids string) string {
	return fmt.Sprintf(" ORDER BY %s%s%s%s LIMIT %d%s", key, pick(g, "", "", "", "", " DESC"), pick(g, "", "", "", ", t.kind DESC"),
		g.then(ids), pick(g, 1, 1, 2, 5, 20, 1000), pick(g, "", "", "", " OFFSET 2"))
}

// Query returns a SELECT, for Bind.
func (g *Generator) Query() string {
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
		return "SELECT " + columns + " FROM t" + filter + g.order(distance(t, q), "t.id")
	case 3, 4:
		return "SELECT " + columns + ", " + distance(t, q) + " d FROM t" + filter + pick(g, "", having) + g.order("d", "t.id")
	case 5:
		return "SELECT t.id, " + distance(t, q) + " d FROM t" + having + pick(g, "", " ORDER BY d"+g.then("t.id"))
	case 6:
		return "SELECT " + pick(g, "COUNT(*)", "id") + " FROM (SELECT t.id, " + distance(t, q) + " d FROM t" + having + ") v"
	case 7, 8, 9:
		first := strings.Replace(g.then("t.id"), ",", " ORDER BY", 1) + " LIMIT 3"
		return "SELECT " + columns + " FROM t WHERE " + g.where("t") + pick(g, "", "", first, " ORDER BY t.id DESC", " ORDER BY t.kind"+g.then("t.id")+" LIMIT 5", " FOR UPDATE")
	case 10, 11, 12:
		return "SELECT " + pick(g, "COUNT(*)", "COUNT(*)", "COUNT(t.name), COUNT(1)", "COUNT("+t.g+")", "MIN(t.id)") + " FROM t WHERE " + g.where("t")
	case 13:
		return "SELECT o.id, (SELECT t.id FROM t" + filter + " ORDER BY " + distance(t, o) + g.then("t.id") + " LIMIT 1) FROM o"
	case 14:
		return "SELECT o.id, n.* FROM o " + pick(g, "", "LEFT ") + "JOIN LATERAL (SELECT " + columns + " FROM t" +
			pick(g, filter, " WHERE "+on) + g.order(distance(t, o), "t.id") + ") n ON TRUE"
	case 15:
		return "SELECT o.id, t.id FROM " + join
	case 16:
		return "SELECT o.id, COUNT(*), COUNT(t.id) FROM " + join + " GROUP BY o.id"
	case 17:
		return pick(g, "SELECT o.id, (SELECT COUNT(*) FROM t WHERE "+on+") FROM o", "SELECT o.id FROM o WHERE "+pick(g, "", "NOT ")+"EXISTS (SELECT 1 FROM t WHERE "+on+")")
	case 18:
		if g.mixed {
			return g.Query()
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
		return "SELECT o.id, t.id FROM " + pick(g, "o, t", "t, o") + g.order(distance(t, o), "t.id, o.id")
	}
	return "SELECT t.id, o.id FROM t " + pick(g, "", "LEFT ") + "JOIN o ON o.kind = t.kind" + g.order(distance(t, q), "t.id, o.id")
}

// Write returns an UPDATE or a DELETE of t, for Bind.
func (g *Generator) Write() string {
	target := pick(g, " WHERE "+g.where("t"), fmt.Sprint(" ORDER BY ", g.formula()(g.siteOf("t"), g.constant()), g.then("t.id"), " LIMIT ", 1+g.IntN(4)))
	move := "t.y = " + decimal(pick(g, g.ys...))
	if g.geometry {
		move = "t.g = " + g.constant().g
	}
	return pick(g, "DELETE FROM t", "UPDATE t SET "+move) + target
}

// key returns a key of GROUP BY that is the same throughout some cells.
func (g *Generator) key() string {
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
func (g *Generator) summary() string {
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
		sample := "ANY_VALUE(t.name)"
		if g.Determined {
			sample = "MIN(t.name)"
		}
		return "SELECT " + g.key() + " a, " + sample + ", COUNT(t.id) n FROM t" + filter + " GROUP BY a" + pick(g, "", " ORDER BY n DESC"+g.then("a")+" LIMIT 3")
	}
	return "SELECT " + g.key() + " a, " + g.key() + " b, COUNT(*) FROM t" + filter + " GROUP BY a, b" + pick(g, "", "", " HAVING a >= 0")
}

// ranking returns a query whose rows pass some other node on their way to a sort or a filter. d
// is a distance of t from a constant, and between one from o.
func (g *Generator) ranking(d, between, filter, having string) string {
	join := pick(g, "t", "t JOIN o ON o.kind <= t.kind", "t LEFT JOIN o ON o.kind = t.kind", "o JOIN t ON t.kind >= o.kind", "o LEFT JOIN t ON t.kind = o.kind")
	page := fmt.Sprintf(" LIMIT %d%s", pick(g, 1, 2, 5, 20), pick(g, "", "", " OFFSET 2"))
	order := " ORDER BY d" + pick(g, "", "", "", " DESC") + g.then("1") + page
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
		return "SELECT t.id, " + d + " d FROM t" + filter + " ORDER BY " + pick(g, "d IS NULL", "ISNULL(d)", "d IS NOT NULL DESC", "d IS NULL DESC", "IF(d > 2, 0, 1)") + ", d" + g.then("t.id") + page
	case 7:
		return "SELECT t.id, " + d + " d FROM t HAVING (d, t.id) > (" + pick(g, "0", "1", "2.5") + ", 100) ORDER BY d, t.id" + page
	case 8:
		return "SELECT t.id, " + d + " d FROM " + join + pick(g, having, " WHERE "+g.region("t", 1))
	case 9:
		return "SELECT * FROM (SELECT o.id a, t.id, " + rank + " OVER (PARTITION BY o.id" + pick(g, "", "", ", t.kind") + " ORDER BY " + between + g.then("t.id") + ") r FROM o, t" + filter + ") v WHERE " + first
	}
	return "SELECT * FROM (SELECT t.id, " + rank + " OVER (" + pick(g, "PARTITION BY t.kind", "PARTITION BY t.kind", "PARTITION BY t.name", "") + " ORDER BY " + d + g.then("t.id") + ") r FROM " +
		pick(g, "t", "t", join) + filter + ") v WHERE " + first
}
