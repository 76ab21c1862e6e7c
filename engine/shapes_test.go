package engine_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

// ragged returns the WKT of a closed path round a point.
func ragged(r *rand.Rand, vertices int, x, y float64) string {
	points := make([]string, vertices)
	for i := range points {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(vertices))
		reach := 2 + r.Float64()
		points[i] = fmt.Sprint(x+reach*cos, y+reach*sin)
	}
	return "(" + strings.Join(append(points, points[0]), ",") + ")"
}

func TestShapeCacheChangesNoAnswer(t *testing.T) {
	for _, srid := range []int{0, 4326} {
		s, r := start(t), rand.New(rand.NewPCG(1, 0))
		on, off := s.conn("root"), s.conn("root")
		polygon := func() string {
			ring := ragged(r, []int{8, 60, 3000}[r.IntN(3)], 20*r.Float64(), 20*r.Float64())
			return fmt.Sprintf("ST_SRID(ST_GeomFromText('POLYGON(%s)'), %d)", ring, srid)
		}
		run(t, off, "SET pkd_shape_cache = OFF")
		run(t, on, "CREATE TABLE zone (id INT PRIMARY KEY, n INT, g POLYGON NOT NULL, SPATIAL INDEX (g))", "CREATE TABLE spot (id INT PRIMARY KEY, g POINT)")
		for id := range 12 {
			run(t, on, fmt.Sprintf("INSERT INTO zone VALUES (%d, 0, %s)", id, polygon()),
				fmt.Sprintf("INSERT INTO spot VALUES (%d, ST_SRID(POINT(%v, %v), %d))", id, 20*r.Float64(), 20*r.Float64(), srid))
		}
		run(t, on, "INSERT INTO spot SELECT 100 + id, ST_PointN(ST_ExteriorRing(g), 3) FROM zone")
		const questions = `SELECT s.id, z.id, z.n, ST_Contains(z.g, s.g) FROM spot s LEFT JOIN zone z ON ST_Intersects(z.g, s.g) ORDER BY 1, 2;
			SELECT id, MD5(ST_AsBinary(g)), MD5(ST_AsBinary(ST_SwapXY(g))), ST_Distance(g, (SELECT g FROM spot WHERE id = 1)) FROM zone`
		for round := range 6 {
			change := fmt.Sprintf([]string{
				"UPDATE zone SET g = %[2]s WHERE id = %[1]d", "UPDATE zone SET n = n + 1, g = ST_SwapXY(g) WHERE id >= %[1]d", "REPLACE INTO zone VALUES (%d, 0, %s)",
			}[round%3], r.IntN(12), polygon())
			// The questions are asked before the change, of a snapshot from before it, after it, and of writes that are undone.
			steps := []string{"BEGIN", "", "COMMIT", "BEGIN; UPDATE zone SET g = ST_SwapXY(g) WHERE id < 6; " + questions + "; ROLLBACK"}
			for i, step := range steps {
				if step == "" {
					run(t, s.conn("root"), change)
				}
				script := strings.TrimPrefix(step+"; "+questions, "; ")
				got, want := sqltest.Query(t.Context(), on, script), sqltest.Query(t.Context(), off, script)
				if got != want || strings.Contains(got, "error") {
					t.Fatalf("SRID %d, round %d, step %d:\n%s\nand with the cache off:\n%s", srid, round, i, got, want)
				}
			}
		}
	}
}

func TestSpatialFunctionsKeepToTheStatementsLimits(t *testing.T) {
	conn := start(t, func(c *config.Config) { c.MaxStatementMemory = 128 * config.MiB }).conn("root")
	run(t, conn, "SET @short = ST_GeomFromText('LINESTRING(0 0,1 1,2 0,3 1)')")
	expect(t, conn, "error 3170", "SELECT ST_LineInterpolatePoints(@short, 1e-6)")
	expect(t, conn, "error 3170", "SELECT ST_Buffer(@short, 1, ST_Buffer_Strategy('join_round', 65536))")

	// A zigzag that narrows, and a line that leads away from it, make the work quadratic.
	var zigzag, away []string
	for i := 100_000; i > 0; i-- {
		zigzag, away = append(zigzag, fmt.Sprint(-i, i%2*i)), append(away, fmt.Sprint(200_000-i, 0))
	}
	line := func(points []string) string {
		return "ST_GeomFromText('LINESTRING(" + strings.Join(points, ",") + ")')"
	}
	run(t, conn, "SET @zigzag = "+line(zigzag)+", @away = "+line(away), "SET max_execution_time = 20")
	for _, call := range []string{"ST_FrechetDistance(@away, @zigzag)", "ST_HausdorffDistance(@away, @zigzag)", "ST_Simplify(@zigzag, 0.1)"} {
		expect(t, conn, "error 3024", "SELECT "+call+" IS NULL")
	}
}
