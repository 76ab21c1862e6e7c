package main

import (
	"context"
	"database/sql"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// The places are spread evenly over 60° of longitude and 25° of latitude.
const west, south, width, height = -125.0, 25.0, 60.0, 25.0

const zones = 5

func load(ctx context.Context, db *sql.DB, r *rand.Rand, n int) (err error) {
	exec := func(text string) {
		if err == nil {
			_, err = db.ExecContext(ctx, text)
		}
	}
	exec(`CREATE TABLE place (id INT PRIMARY KEY, kind CHAR(4), lng DOUBLE, lat DOUBLE, g POINT NOT NULL, w POINT NOT NULL SRID 4326,
		SPATIAL INDEX (g), SPATIAL INDEX (w), KEY ll (lat, lng) COMMENT 'pkd')`)
	exec("CREATE TABLE zone (id INT PRIMARY KEY, shape POLYGON NOT NULL, SPATIAL INDEX (shape))")
	for id := range zones {
		exec(fmt.Sprintf("INSERT INTO zone VALUES (%d, ST_Buffer(POINT(%v, %v), 2))", id, west+10*float64(id+1), south+height/2))
	}
	var rows []string
	for id := 1; id <= n && err == nil; id++ {
		at := fmt.Sprintf("%.6fe0,%.6fe0", west+width*r.Float64(), south+height*r.Float64())
		rows = append(rows, fmt.Sprintf("(%d,'%s',%s,POINT(%[3]s),ST_SRID(POINT(%[3]s),4326))", id, []string{"cafe", "fuel"}[r.IntN(10)/9], at))
		if len(rows) == 2000 || id == n {
			exec("INSERT INTO place VALUES " + strings.Join(rows, ","))
			rows = nil
		}
	}
	return err
}

// A query has $x and $y for a point, $d and $m for the degrees and metres within
// which there are about 100 rows, and $w and $h for half the sides of a box that
// holds a tenth of the rows.
type query struct{ name, node, text string }

const cosineLaw = "6371000 * ACOS(COS(RADIANS($y)) * COS(RADIANS(lat)) * COS(RADIANS(lng) - RADIANS($x)) + SIN(RADIANS($y)) * SIN(RADIANS(lat)))"

var queries = []query{
	{"10 nearest", "PkdKNN", "SELECT * FROM place ORDER BY ST_Distance(g, POINT($x, $y)) LIMIT 10"},
	{"10 nearest on the sphere, of one row in ten", "PkdKNN",
		"SELECT id FROM place WHERE kind = 'fuel' ORDER BY ST_Distance_Sphere(g, POINT($x, $y)) LIMIT 10"},
	{"10 nearest on the ellipsoid, with an alias and OFFSET", "PkdKNN",
		"SELECT id, ST_Distance(w, ST_SRID(POINT($x, $y), 4326)) d FROM place ORDER BY d, id LIMIT 10 OFFSET 10"},
	{"count of a box with a tenth of the rows", "PkdCount",
		"SELECT COUNT(*) FROM place WHERE MBRCovers(ST_MakeEnvelope(POINT($x - $w, $y - $h), POINT($x + $w, $y + $h)), g)"},
	{"count of the same box on two columns", "PkdCount",
		"SELECT COUNT(*) FROM place WHERE lng BETWEEN $x - $w AND $x + $w AND lat BETWEEN $y - $h AND $y + $h"},
	{"count within 150 km", "PkdCount", "SELECT COUNT(*) FROM place WHERE ST_Distance_Sphere(g, POINT($x, $y)) <= 150000"},
	{"nearest within a radius, LIMIT not filled", "PkdKNN",
		"SELECT id FROM place WHERE ST_Distance_Sphere(g, POINT($x, $y)) < $m ORDER BY ST_Distance_Sphere(g, POINT($x, $y)) LIMIT 1000"},
	{"radius in HAVING", "PkdRange", "SELECT id, ST_Distance_Sphere(g, POINT($x, $y)) d FROM place HAVING d <= $m ORDER BY d"},
	{"count of a HAVING, in a derived table", "PkdCount",
		"SELECT COUNT(*) FROM (SELECT id, ST_Distance_Sphere(g, POINT($x, $y)) d FROM place HAVING d <= 150000) t"},
	{"10 nearest to POINT(lng, lat), scaled", "PkdKNN", "SELECT id FROM place ORDER BY ST_Distance_Sphere(POINT(lng, lat), POINT($x, $y)) * 0.001 LIMIT 10"},
	{"radius by the law of cosines", "PkdRange", "SELECT id, " + cosineLaw + " d FROM place HAVING d < $m ORDER BY d"},
	{"10 nearest by a written-out haversine", "PkdKNN", `SELECT id FROM place ORDER BY 12742 * ASIN(SQRT(POW(SIN(RADIANS(lat - $y) / 2), 2)
		+ COS(RADIANS($y)) * COS(RADIANS(lat)) * POW(SIN(RADIANS(lng - $x) / 2), 2))) LIMIT 10`},
	{"box on two columns, with an OR", "PkdRange",
		"SELECT id FROM place WHERE lat BETWEEN $y - $d AND $y + $d AND (lng BETWEEN $x - $d AND $x OR lng BETWEEN $x + 1 AND $x + 1 + $d)"},
	{"box from CONCAT", "PkdRange",
		"SELECT id FROM place WHERE MBRContains(ST_GeomFromText(CONCAT('LINESTRING(', $x - $d, ' ', $y - $d, ',', $x + $d, ' ', $y + $d, ')')), g)"},
	{"viewport of 1,000 whole rows", "PkdRange",
		"SELECT * FROM place WHERE MBRIntersects(ST_MakeEnvelope(POINT($x, $y), POINT($x + 5.6 * $d, $y + 5.6 * $d)), g)"},
	{"nearest for each of 3 rows, correlated", "PkdKNN",
		"SELECT a.id, (SELECT b.id FROM place b WHERE b.id <> a.id ORDER BY ST_Distance(a.g, b.g) LIMIT 1) FROM place a WHERE a.id <= 3"},
	{"10 nearest for each of 3 rows, LATERAL", "PkdKNN",
		"SELECT a.id, n.id FROM place a, LATERAL (SELECT b.id FROM place b ORDER BY ST_Distance(a.g, b.g) LIMIT 10) n WHERE a.id <= 3"},
	{"rows near each of 3 rows", "PkdRange", "SELECT a.id, b.id FROM place a JOIN place b ON ST_Distance(a.g, b.g) < $d WHERE a.id <= 3"},
	{"counts in 5 zones", "PkdCount", "SELECT z.id, COUNT(*) FROM place p JOIN zone z ON ST_Contains(z.shape, p.g) GROUP BY z.id"},
}

// at returns the query for a random point, well inside the data.
func (q query) at(r *rand.Rand, rows int) string {
	number := func(x float64) string { return fmt.Sprintf("%.4f", x) }
	radius := math.Sqrt(100 * width * height / float64(rows) / math.Pi)
	return strings.NewReplacer(
		"$x", number(west+width*(0.2+0.6*r.Float64())), "$y", number(south+height*(0.2+0.6*r.Float64())),
		"$d", number(radius), "$m", number(radius*100_000), "$w", number(width/2/math.Sqrt(10)), "$h", number(height/2/math.Sqrt(10)),
	).Replace(q.text)
}
