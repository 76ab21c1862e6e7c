package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"sync"
)

// The zones are like countries: 200 ragged polygons of 100 to 50,000 vertices, evenly on a log
// scale, which cover about half of the map. The table zones has them on the plane, and countries
// on SRID 4326.
const (
	zonesAcross, zonesDown       = 20, 10
	fewestVertices, mostVertices = 100, 50_000
)

// A zone holds the whole of the line from its centre to any of its vertices.
type zone struct {
	centre [2]float64
	ring   [][2]float64
}

var zones = sync.OnceValue(func() []zone {
	const count, width, height = zonesAcross * zonesDown, 2 * maxX / zonesAcross, 2 * maxY / zonesDown
	r, list := rand.New(rand.NewPCG(2, 0)), make([]zone, count)
	for i, rank := range r.Perm(count) {
		z := &list[i]
		z.centre = [2]float64{-maxX + width*(float64(i%zonesAcross)+0.5), -maxY + height*(float64(i/zonesAcross)+0.5)}
		n := int(math.Round(fewestVertices * math.Pow(mostVertices/fewestVertices, float64(rank)/(count-1))))
		for v, reach := range coast(r, n) {
			sin, cos := math.Sincos(2 * math.Pi * float64(v) / float64(n))
			z.ring = append(z.ring, [2]float64{z.centre[0] + width*reach*cos, z.centre[1] + height*reach*sin})
		}
	}
	return list
})

// coast returns how far out each vertex is. Like a real one, it has bays of every size.
func coast(r *rand.Rand, n int) []float64 {
	reach := make([]float64, n)
	for waves := 3; waves < n/2; waves *= 2 {
		depth, phase := 0.12*math.Pow(float64(waves), -0.8), 2*math.Pi*r.Float64()
		for v := range reach {
			reach[v] += depth * math.Sin(phase+2*math.Pi*float64(waves*v)/float64(n))
		}
	}
	for v := range reach {
		reach[v] += 0.4
	}
	return reach
}

func (z zone) text() string {
	var points []string
	for _, p := range z.ring {
		points = append(points, fmt.Sprintf("%.8f %.8f", p[0], p[1]))
	}
	return "POLYGON((" + strings.Join(append(points, points[0]), ",") + "))"
}

// pointInZone is as likely to be in one zone as in another.
func pointInZone(d *draw) []any {
	z := zones()[d.IntN(len(zones()))]
	towards, share := z.ring[d.IntN(len(z.ring))], 0.99*math.Sqrt(d.Float64())
	return []any{z.centre[0] + share*(towards[0]-z.centre[0]), z.centre[1] + share*(towards[1]-z.centre[1])}
}

// loadZones makes those of the two tables that are needed.
func loadZones(ctx context.Context, s *system, needs func(table string) bool) error {
	type table struct{ name, column, value string }
	plane := table{"zones", "POLYGON NOT NULL, SPATIAL INDEX (shape)", "ST_GeomFromText(?)"}
	tables := map[string][]table{
		"MariaDB": {plane},
		"pkdb":    {plane, {"countries", "POLYGON NOT NULL SRID 4326, SPATIAL INDEX (shape)", "ST_GeomFromText(?, 4326, 'axis-order=long-lat')"}},
		"PostGIS": {{"zones", "geometry(Polygon) NOT NULL", "ST_GeomFromText($1)"}, {"countries", "geography(Polygon) NOT NULL", "ST_GeogFromText($1)"}},
	}
	for _, t := range tables[s.name] {
		if !needs(t.name) {
			continue
		}
		err := execAll(ctx, s.db, "CREATE TABLE "+t.name+" (id INT PRIMARY KEY, name VARCHAR(40) NOT NULL, shape "+t.column+")")
		for i := 0; i < len(zones()) && err == nil; i++ {
			_, err = s.db.ExecContext(ctx, fmt.Sprintf("INSERT INTO %s VALUES (%d, '%s', %s)", t.name, i+1, nameOf(i+1), t.value), zones()[i].text())
		}
		if err == nil && s.name == "PostGIS" {
			err = execAll(ctx, s.db, "CREATE INDEX ON "+t.name+" USING gist (shape)", "VACUUM ANALYZE "+t.name)
		}
		if err != nil {
			return fmt.Errorf("%s in %s: %w", t.name, s.name, err)
		}
	}
	return nil
}

func zoneWorkloads() []workload {
	none := func(*draw) []any { return nil }
	const join = "SELECT q.id, COALESCE(z.id, 0) FROM probes q LEFT JOIN %s z ON %s WHERE q.id <= %d"
	onPlane := fmt.Sprintf(join, "zones", "ST_Contains(z.shape, q.at)", 2000)
	return []workload{
		{
			name: "polygons: the one with a point", args: pointInZone,
			mysql:   "SELECT id, name FROM zones WHERE ST_Contains(shape, POINT(?, ?))",
			postgis: "SELECT id, name FROM zones WHERE ST_Contains(shape, ST_Point(?, ?))",
		},
		{name: "polygons: LEFT JOIN of 2,000 points", args: none, mysql: onPlane, postgis: onPlane, mariaDB: "-"},
		{
			name: "polygons: the one with a point, geographic", args: pointInZone, mariaDB: "-",
			mysql:   "SELECT id, name FROM countries WHERE ST_Intersects(shape, ST_SRID(POINT(?, ?), 4326))",
			postgis: "SELECT id, name FROM countries WHERE ST_Intersects(shape, ST_Point(?, ?, 4326)::geography)",
		},
		{
			name: "polygons: LEFT JOIN of 200 points, geographic", args: none, mariaDB: "-",
			mysql:   fmt.Sprintf(join, "countries", "ST_Intersects(z.shape, ST_SRID(q.at, 4326))", 200),
			postgis: fmt.Sprintf(join, "countries", "ST_Intersects(z.shape, ST_SetSRID(q.at, 4326)::geography)", 200),
		},
	}
}
