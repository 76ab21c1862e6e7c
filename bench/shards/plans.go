package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
)

const (
	haversine = "12742 * ASIN(SQRT(POW(SIN(RADIANS(lat - $y) / 2), 2) + COS(RADIANS($y)) * COS(RADIANS(lat)) * POW(SIN(RADIANS(lng - $x) / 2), 2)))"
	tileRow   = "FLOOR((1 - LN(TAN(RADIANS(lat)) + 1 / COS(RADIANS(lat))) / PI()) / 2 * 1024)"
)

// usual are queries as applications send them, each with the node that must answer it.
var usual = []struct{ node, text string }{
	{"PkdKNN", "SELECT id, name FROM by_id ORDER BY ST_Distance(g, POINT($x, $y)) LIMIT 10"},
	{"PkdKNN", "SELECT *, ST_Distance_Sphere(g, POINT($x, $y)) AS d FROM by_id ORDER BY d LIMIT 10 OFFSET 10"},
	{"PkdKNN", "SELECT id FROM by_id ORDER BY ST_Distance(g, ST_GeomFromText('POINT($x $y)')), CONCAT(name, '!') LIMIT 5"},
	{"PkdKNN", "SELECT id FROM by_id ORDER BY ST_Distance(g, POINT($xe0, $ye0)) LIMIT 10"},
	{"PkdKNN", "SELECT id FROM by_id WHERE name LIKE '%7' ORDER BY " + haversine + " LIMIT 3"},
	{"PkdKNN", "SELECT DISTINCT id, ST_Distance(g, POINT($x, $y)) FROM by_id ORDER BY ST_Distance(g, POINT($x, $y)) LIMIT 10"},
	{"PkdKNN", "SELECT id FROM by_region WHERE region = $region ORDER BY ST_Distance(g, POINT($x, $y)) LIMIT 10"},
	{"PkdRange", "SELECT * FROM by_id WHERE MBRContains($box, g)"},
	{"PkdRange", "SELECT id, name FROM by_id WHERE ST_Distance_Sphere(g, POINT($x, $y)) < 50000 ORDER BY UPPER(name)"},
	{"PkdKNN", "SELECT id, " + haversine + " AS d FROM by_id HAVING d < 50 ORDER BY d"}, // to which the tablet adds a LIMIT
	{"PkdCount", "SELECT COUNT(*) FROM by_id WHERE MBRContains($box, g)"},
	{"PkdCount", "SELECT COUNT(*) FROM by_id WHERE lat BETWEEN $y AND $north AND lng BETWEEN $x AND $east"},
	{"PkdCount", "SELECT COUNT(*) FROM by_id WHERE ST_Distance_Sphere(g, POINT($x, $y)) < 300000"},
	{"PkdGrid", "SELECT FLOOR(ST_X(g) / 0.25) AS a, FLOOR(ST_Y(g) / 0.25) AS b, COUNT(*) FROM by_id WHERE MBRContains($box, g) GROUP BY a, b"},
	{"PkdGrid", "SELECT ST_GeoHash(lng, lat, 2), COUNT(*) FROM by_id WHERE lat > $y GROUP BY ST_GeoHash(lng, lat, 2)"},
	{"PkdGrid", "SELECT " + tileRow + ", COUNT(*) FROM by_id WHERE lng > $x GROUP BY " + tileRow + " ORDER BY 1"},
}

// checkPlans has the shards' metrics show that each of those uses a tree and, but for its first
// runs on each connection, a cached plan. It does so with and without a sql_mode, which vtgate turns into a hint.
func (s settings) checkPlans(ctx context.Context, l *lone, c *cluster) (err error) {
	const rows, indexes = 20_000, "SPATIAL INDEX (g), KEY (lat, lng)"
	if err := errors.Join(s.loadPlaces(ctx, l, nil, rows, indexes), s.loadPlaces(ctx, c, c, rows, indexes)); err != nil {
		return err
	}
	r := rand.New(rand.NewPCG(s.seed, 1))
	c.SetMaxIdleConns(0) // so that each connection is a new session
	defer c.SetMaxIdleConns(8)
	for _, setting := range []string{"SET autocommit = 1", "SET sql_mode = 'STRICT_ALL_TABLES'"} {
		conn, connErr := c.Conn(ctx)
		if connErr != nil {
			return connErr
		}
		err = errors.Join(err, run(ctx, conn, setting))
		for _, q := range usual {
			if failure := checkPlan(ctx, l, c, conn, r, q.node, q.text); failure != nil {
				err = errors.Join(err, fmt.Errorf("after %s, %s: %w", setting, q.text, failure))
			}
		}
		err = errors.Join(err, conn.Close())
	}
	if err == nil {
		fmt.Printf("%d usual queries use a tree and cached plans on the shards\n", len(usual))
	}
	return err
}

func checkPlan(ctx context.Context, l *lone, c *cluster, conn querier, r *rand.Rand, node, text string) error {
	const runs = 60
	totals := func() (searches, cached int, err error) {
		for _, shard := range c.shards {
			seen, failure := shard.metrics(ctx)
			searches, cached, err = searches+seen.searches(node), cached+seen.cachedPlans(), errors.Join(err, failure)
		}
		return searches, cached, err
	}
	searchesBefore, cachedBefore, err := totals()
	for i := 0; i < runs && err == nil; i++ {
		query := randomPlace(r).fill(text)
		want, loneErr := ask(ctx, l, query)
		got, shardedErr := ask(ctx, conn, query)
		if !isOrdered(query) {
			slices.Sort(want)
			slices.Sort(got)
		}
		if err = errors.Join(loneErr, shardedErr); err == nil && !slices.Equal(got, want) {
			err = fmt.Errorf("one pkdb gives %.300s, and vtgate %.300s", fmt.Sprint(want), fmt.Sprint(got))
		}
	}
	searches, cached, lastErr := totals()
	searches, cached = searches-searchesBefore, cached-cachedBefore
	sent := runs * len(c.shards)
	if strings.Contains(text, "by_region") {
		sent = runs
	}
	if err = errors.Join(err, lastErr); err == nil && (searches != sent || cached < sent*3/4) {
		err = fmt.Errorf("of %d statements, %d ran %s and %d a cached plan", sent, searches, node, cached)
	}
	return err
}
