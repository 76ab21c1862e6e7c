package pushdown_test

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"math"
	"math/rand/v2"
	"net"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/pkdb/pkdb/engine"
	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

type place struct{ id, kind, x, y int }

func (p place) distance(x, y int) float64 {
	return math.Sqrt(float64((p.x-x)*(p.x-x) + (p.y-y)*(p.y-y)))
}

const (
	places = 20_000
	side   = 200
	// One place in rareKind has that kind, and the rest have kinds 0 and 1.
	rareKind = 2000
)

// fill makes the table "place", in order of id. Whole coordinates make for ties.
func fill(t *testing.T) (*engine.Engine, *sql.Conn, *rand.Rand, []place) {
	s := *seedFlag
	t.Logf("repeat with -seed %d", s)
	r := rand.New(rand.NewPCG(s, 0))
	e, conn := connect(t, 0)
	t.Cleanup(func() { disconnect(t, e, conn) })
	mustExec(t, conn, `CREATE TABLE place (id INT PRIMARY KEY, kind INT, tag INT, g POINT, KEY (kind), KEY (g) COMMENT 'pkd')`)
	all, rows := make([]place, places), make([]string, places)
	for id := range all {
		p := place{id, id % 2, r.IntN(side), r.IntN(side)}
		if id%rareKind == 0 {
			p.kind = rareKind
		}
		all[id], rows[id] = p, fmt.Sprintf("(%d,%d,%[2]d,POINT(%d,%d))", p.id, p.kind, p.x, p.y)
	}
	mustExec(t, conn, "INSERT INTO place VALUES "+strings.Join(rows, ","))
	return e, conn, r, all
}

func ids(list []place, keep func(place) bool, limit int) string {
	var out strings.Builder
	for _, p := range list {
		if limit > 0 && keep(p) {
			fmt.Fprintln(&out, p.id)
			limit--
		}
	}
	return out.String()
}

// The sizes here reach each point at which a search gives way to a scan or a lookup.
func TestSearchesAgreeWithBruteForce(t *testing.T) {
	_, conn, r, all := fill(t)
	check := func(node, want, query string, args ...any) {
		t.Helper()
		if got := sqltest.Query(t.Context(), conn, query, args...); got != want {
			t.Fatalf("%s %v:\ngot  %.200q\nwant %.200q", query, args, got, want)
		}
		if plan := searches(t.Context(), conn, query, args...); node != "" && !slices.Contains(plan, node+"(place, index g)") {
			t.Fatalf("%s has %v in its plan", query, plan)
		}
	}
	for _, size := range []int{0, 1, 10, 30, 45, 150} {
		x, y, k := r.IntN(side), r.IntN(side), 1+size*size/2
		byDistance, byKind := slices.Clone(all), slices.Clone(all)
		slices.SortStableFunc(byDistance, func(a, b place) int { return cmp.Compare(a.distance(x, y), b.distance(x, y)) })
		slices.SortStableFunc(byKind, func(a, b place) int { return cmp.Compare(a.kind, b.kind) })
		backwards := slices.Clone(all)
		slices.Reverse(backwards)
		anywhere := func(place) bool { return true }
		inCircle := func(p place) bool { return p.distance(x, y) <= float64(size) }
		inBox := func(p place) bool { return p.x >= x && p.x <= x+size && p.y >= y && p.y <= y+size }
		count := func(keep func(place) bool) string { return fmt.Sprintln(strings.Count(ids(all, keep, places), "\n")) }

		const nearest, circle = " ORDER BY ST_Distance(g, POINT(?, ?)) LIMIT ?", " ST_Distance(g, POINT(?, ?)) <= ?"
		check("PkdKNN", ids(byDistance, anywhere, k), "SELECT id FROM place"+nearest, x, y, k)
		check("PkdKNN", ids(byDistance, anywhere, k), "SELECT id FROM KNN('place', 'g', ?, POINT(?, ?))", k, x, y)
		for _, column := range []string{"kind", "tag"} {
			for _, kind := range []int{1, rareKind} {
				ofKind := func(p place) bool { return p.kind == kind }
				both := func(p place) bool { return ofKind(p) && inCircle(p) }
				check("PkdKNN", ids(byDistance, ofKind, k), "SELECT id FROM place WHERE "+column+" = ?"+nearest, kind, x, y, k)
				check("PkdRange", ids(all, both, places), "SELECT id FROM place WHERE "+column+" = ? AND"+circle, kind, x, y, size)
			}
		}
		check("PkdRange", ids(all, inCircle, 500), "SELECT id FROM place WHERE"+circle+" LIMIT 500", x, y, size)
		check("PkdRange", ids(backwards, inCircle, 500), "SELECT id FROM place WHERE"+circle+" ORDER BY id DESC LIMIT 500", x, y, size)
		check("PkdRange", ids(byKind, inCircle, places), "SELECT id FROM place WHERE"+circle+" ORDER BY kind", x, y, size)
		check("PkdCount", count(inCircle), "SELECT COUNT(*) FROM place WHERE"+circle, x, y, size)
		check("PkdCount", count(inBox), "SELECT COUNT(*) FROM place WHERE MBRCovers(ST_MakeEnvelope(POINT(?, ?), POINT(?, ?)), g)", x, y, x+size, y+size)
		check("PkdCount", count(func(p place) bool { return inBox(p) && p.x > x && p.y > y }),
			"SELECT COUNT(*) FROM place WHERE MBRWithin(g, ST_MakeEnvelope(POINT(? + 0.5, ? + 0.5), POINT(? + 0.5, ? + 0.5)))", x, y, x+size, y+size)
		checkShapes(check, all, byDistance, x, y, k, size)
		check("", count(inBox), "SELECT BOX_COUNT('place', 'g', ?, ?, ?, ?)", x, y, x+size, y+size)
	}
}

// checkShapes has the queries whose rows are grouped, made distinct or ranked.
func checkShapes(check func(node, want, query string, args ...any), all, byDistance []place, x, y, k, size int) {
	const distance = " ST_Distance(g, POINT(?, ?))"
	for _, kind := range []int{1, rareKind} {
		want := ids(byDistance, func(p place) bool { return p.kind == kind }, k)
		check("PkdKNN", want, "SELECT id FROM (SELECT DISTINCT id,"+distance+" d FROM place, (SELECT 1 UNION SELECT 2) twice WHERE tag = ? ORDER BY d LIMIT ?) v", x, y, kind, k)
		check("PkdKNN", want, "SELECT id FROM place GROUP BY id HAVING SUM(tag) = ? ORDER BY"+distance+" LIMIT ?", kind, x, y, k)
	}
	ranks := map[int]int{}
	leads := ids(byDistance, func(p place) bool { ranks[p.kind]++; return ranks[p.kind] <= size }, places)
	check("PkdKNN", leads, "SELECT id FROM (SELECT id, g, ROW_NUMBER() OVER (PARTITION BY tag ORDER BY"+distance+") r FROM place) v WHERE r <= ? ORDER BY"+distance+", id", x, y, size, x, y)
	check("PkdRange", ids(all, func(p place) bool { return p.distance(x, y) <= float64(p.kind*size) }, places), "SELECT id FROM place WHERE"+distance+" <= tag * ?", x, y, size)

	var cells [][2]int
	counts, width := map[[2]int]int{}, size+1
	for _, p := range all {
		if cell := [2]int{p.x / width, p.y / width}; p.x >= x {
			if counts[cell]++; counts[cell] == 1 {
				cells = append(cells, cell)
			}
		}
	}
	var grid strings.Builder
	for _, cell := range cells {
		fmt.Fprintf(&grid, "%d\t%d\t%d\n", cell[0], cell[1], counts[cell])
	}
	check("PkdGrid", grid.String(), "SELECT FLOOR(ST_X(g) / ?) a, FLOOR(ST_Y(g) / ?) b, COUNT(*) FROM place WHERE ST_X(g) >= ? GROUP BY a, b", width, width, x)
}

// Each commit widens the range of a radius and adds a category, while others rely on what those have been.
func TestSummariesKeepUpWithCommits(t *testing.T) {
	e, conn := connect(t, 4)
	defer disconnect(t, e, conn)
	mustExec(t, conn, "CREATE TABLE t (id INT PRIMARY KEY, reach INT, g POINT NOT NULL, SPATIAL INDEX (g))")
	var writer errgroup.Group
	writer.Go(func() (err error) {
		for id := 1; id <= 400 && err == nil; id++ {
			_, err = e.DB().ExecContext(t.Context(), "INSERT INTO t VALUES (?, ?, POINT(?, 0))", id, id, id)
		}
		return err
	})
	for range 150 {
		counts := sqltest.Query(t.Context(), conn, `SELECT (SELECT COUNT(*) FROM t), (SELECT COUNT(*) FROM t WHERE ST_Distance(g, POINT(0, 0)) <= reach),
			(SELECT COUNT(*) FROM (SELECT RANK() OVER (PARTITION BY reach ORDER BY ST_Distance(g, POINT(0, 0))) r FROM t) v WHERE r = 1)`)
		if fields := strings.Fields(counts); len(fields) != 3 || len(slices.Compact(fields)) != 1 {
			t.Errorf("the counts differ: %s", counts)
		}
	}
	if err := writer.Wait(); err != nil {
		t.Fatal(err)
	}
}

// Reading a row allocates several times, so a query that allocates less than once
// for every two rows of the table has read few of them.
func TestSearchesReadFewRows(t *testing.T) {
	_, conn, _, _ := fill(t)
	readsFew := func(query string) {
		t.Helper()
		allocations := uint64(math.MaxUint64)
		for range 3 { // compaction allocates too, now and then
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			if rows := sqltest.Query(t.Context(), conn, query); rows == "" || strings.Contains(rows, "error") {
				t.Fatalf("%s: %q", query, rows)
			}
			runtime.ReadMemStats(&after)
			allocations = min(allocations, after.Mallocs-before.Mallocs)
		}
		if allocations > places/2 {
			t.Errorf("%s allocates %d times", query, allocations)
		}
	}
	const nearest = " ORDER BY ST_Distance(g, POINT(50, 50)) LIMIT 10"
	readsFew("SELECT * FROM place WHERE kind = 1" + nearest)
	readsFew("SELECT * FROM place WHERE kind = 2000" + nearest)
	readsFew("SELECT * FROM place WHERE ST_Distance(g, POINT(50, 50)) < 3" + nearest + "00")
	readsFew("SELECT * FROM place WHERE kind = 2000 AND ST_Distance(g, POINT(50, 50)) < 500")
	readsFew("SELECT * FROM place WHERE ST_Distance(g, POINT(50, 50)) < 45 LIMIT 1")
	readsFew("SELECT COUNT(*) FROM place WHERE ST_Distance(g, POINT(50, 50)) BETWEEN 10.5 AND 99.5")
	readsFew(`SELECT id FROM place ORDER BY ACOS(COS(RADIANS(5)) * COS(RADIANS(ST_Y(g) / 1e3 + 5)) * COS(RADIANS(ST_X(g) / 1e3))
		+ SIN(RADIANS(5)) * SIN(RADIANS(ST_Y(g) / 1e3 + 5))) LIMIT 3`)
	readsFew("SELECT DISTINCT id, ST_Distance(g, POINT(50, 50)) d FROM place ORDER BY d LIMIT 10")
	readsFew("SELECT a.id, COUNT(*) FROM place a JOIN place b ON b.id = a.kind GROUP BY a.id ORDER BY ST_Distance(a.g, POINT(50, 50)) LIMIT 10")
	readsFew("SELECT * FROM (SELECT id, ROW_NUMBER() OVER (PARTITION BY tag ORDER BY ST_Distance(g, POINT(50, 50))) r FROM place WHERE tag < 5) v WHERE r < 3")
	readsFew("SELECT id, ST_Distance(g, POINT(50, 50)) d FROM place HAVING (d, id) > (70, 5) ORDER BY d IS NULL, d, id LIMIT 10")
	readsFew("SELECT * FROM place WHERE ST_Distance(g, POINT(50, 50)) < tag / 500 + 1.5")
	readsFew("SELECT FLOOR((ST_X(g) + 0.5) / 50) a, FLOOR((ST_Y(g) + 0.5) / 50) b, COUNT(*) FROM place GROUP BY a, b")
	readsFew("SELECT MIN(ST_X(g)), MAX(ST_Distance(g, POINT(50, 50))) FROM place")
	mustExec(t, conn, "UPDATE place SET g = POINT(50, 50) WHERE kind = 1")
	readsFew("SELECT * FROM place" + nearest)
	mustExec(t, conn, "UPDATE place SET g = NULL WHERE kind = 1")
	readsFew("SELECT * FROM place" + nearest)
	readsFew("SELECT COUNT(*) FROM place WHERE ST_Distance(g, POINT(50, 50)) < 20.5")
	readsFew("SELECT id, ST_Distance(g, POINT(50, 50)) d FROM place ORDER BY d IS NULL, d LIMIT 10")
}

func TestSearchesStopWhenTheStatementIsInterrupted(t *testing.T) {
	_, conn, _, _ := fill(t)
	mustExec(t, conn, "SET max_execution_time = 20")
	// Every entry is doubtful, so the count would take 20,000² evaluations.
	const endless = "SELECT COUNT(*) FROM place a JOIN place b ON SIN(ST_Distance(a.g, b.g) * 1e6) > 0"
	if got := sqltest.Query(t.Context(), conn, endless); !strings.HasPrefix(got, "error 3024") {
		t.Errorf("got %q", got)
	}
}

func TestFunctionsNeedTheSelectPrivilege(t *testing.T) {
	e, root := connect(t, 0)
	defer disconnect(t, e, root)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	go e.Serve(listener) //nolint:errcheck // a failure shows in the client
	for _, statement := range []string{
		"CREATE TABLE secret (x DOUBLE, KEY (x) COMMENT 'pkd')", "INSERT INTO secret VALUES (7)", "CREATE TABLE other (x INT)",
		"CREATE USER guest", "GRANT SELECT ON main.other TO guest",
	} {
		mustExec(t, root, statement)
	}
	guest, err := sql.Open("mysql", fmt.Sprintf("guest@tcp(%s)/main", listener.Addr()))
	if err != nil {
		t.Fatal(err)
	}
	defer guest.Close() //nolint:errcheck // it has only read
	expect := func(ctx context.Context, want string) {
		t.Helper()
		for _, query := range []string{"SELECT distance FROM KNN('secret', 'x', 1, 6)", "SELECT BOX_COUNT('main.SECRET', 'x', 0, 9)"} {
			if got := sqltest.Query(ctx, guest, query); !strings.HasPrefix(got, want) {
				t.Errorf("%s: got %q, want %q", query, got, want)
			}
		}
	}
	expect(t.Context(), "error 1142")
	mustExec(t, root, "GRANT SELECT ON main.secret TO guest")
	expect(t.Context(), "1\n")
}
