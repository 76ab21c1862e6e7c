package pushdown_test

import (
	"database/sql"
	"flag"
	"log/slog"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strings"
	"testing"
	_ "time/tzdata"

	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine"
	"github.com/pkdb/pkdb/engine/internal/sqltest"
	"github.com/pkdb/pkdb/internal/spatialsql"
)

var (
	seedFlag    = flag.Uint64("seed", 1, "seed of the random tests")
	queriesFlag = flag.Int("queries", 3000, "number of statements to compare with push-down on and off")
)

func connect(t testing.TB, leafSize int) (*engine.Engine, *sql.Conn) {
	t.Helper()
	settings := config.Default()
	settings.Tree.LeafSize = leafSize
	e, err := engine.OpenInMemory(engine.WithConfig(settings), engine.WithLogger(slog.New(slog.NewTextHandler(t.Output(), &slog.HandlerOptions{Level: slog.LevelError}))))
	if err != nil {
		t.Fatal(err)
	}
	conn, err := e.DB().Conn(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return e, conn
}

func disconnect(t testing.TB, e *engine.Engine, conn *sql.Conn) {
	_ = conn.Close()
	if err := e.Close(); err != nil {
		t.Error(err)
	}
}

// A census counts what a run has covered.
type census struct {
	statements, errors, empty, explained, cached int
	nodes                                        map[string]int
}

// TestPushDownChangesNoAnswer compares rows, their order, and whether a statement fails.
func TestPushDownChangesNoAnswer(t *testing.T) {
	c := census{nodes: map[string]int{}}
	first := *seedFlag
	t.Logf("repeat with -seed %d", first)
	for round := first; c.statements < *queriesFlag && !t.Failed(); round++ {
		if c.round(t, spatialsql.New(rand.New(rand.NewPCG(round, 0)))); t.Failed() {
			t.Logf("repeat this round with -seed %d", round)
		}
	}
	t.Logf("%d statements, of which %d failed and %d had no rows; in the plans of %d: %v; %d runs of cached plans", c.statements, c.errors, c.empty, c.explained, c.nodes, c.cached)
	if c.statements < 1000 {
		return // too few for shares to mean anything
	}
	for _, node := range []string{"PkdKNN", "PkdCount", "PkdGrid", "PkdRange"} {
		if c.nodes[node] < c.explained/50 {
			t.Errorf("too few plans have %s", node)
		}
	}
	if c.cached < c.statements/10 {
		t.Error("too few plans come from the cache")
	}
	if c.errors > c.statements/3 {
		t.Error("too many statements fail for the comparison to show much")
	}
}

func (c *census) round(t *testing.T, g *spatialsql.Generator) {
	// Small leaves make deep trees of few rows.
	e, conn := connect(t, []int{1, 2, 4, 8, 0}[g.IntN(5)])
	defer disconnect(t, e, conn)
	defer func() { c.cached += sqltest.Metric(e, "pkdb_cached_plans_total") }()
	rows := []int{5, 15, 15, 25, 25, 40, 70}[g.IntN(7)]
	if g.IntN(50) == 0 && !g.HasShapes() {
		rows = 500 // enough for searches to give way to scans and lookups
	}
	for _, statement := range append([]string{g.Schema("t"), g.Schema("o"), g.Insert("t", rows), g.Insert("o", 3), g.Settings()}, spatialsql.Functions...) {
		mustExec(t, conn, statement)
	}
	for range 4 {
		c.compareQueries(t, g, conn)
		mustExec(t, conn, "BEGIN")
		mustExec(t, conn, g.Insert("t", 1+rows/5))
		c.compareWrite(t, g, conn)
		c.compareWrite(t, g, conn)
		c.compareQueries(t, g, conn)
		mustExec(t, conn, []string{"COMMIT", "ROLLBACK", "ROLLBACK"}[g.IntN(3)])
	}
}

type statement struct {
	text string
	args []any
}

const (
	turnOn  = "SET pkd_pushdown = ON, pkd_plan_cache = ON"
	turnOff = "SET pkd_pushdown = OFF, pkd_plan_cache = OFF"
)

var coordinate = regexp.MustCompile(`(POINT\(|,) (-?)\d(\d?\d?[.,)])`)

// prime runs the statement with other values, so that it will meet their plan in the cache.
func (s statement) prime(t *testing.T, conn *sql.Conn) {
	args := make([]any, len(s.args))
	for i, arg := range s.args {
		if args[i] = 1.5; reflect.TypeOf(arg).Kind() == reflect.String {
			args[i] = "2"
		}
	}
	for range 2 {
		sqltest.Query(t.Context(), conn, coordinate.ReplaceAllString(s.text, "$1 ${2}1$3"), args...)
	}
}

// aboutValues matches the spatial errors, and those of numbers that are out of range.
var aboutValues = regexp.MustCompile(`^ (3|1690|1264|1210)`)

// outcome does not say which error there was. Where several rows have one, that
// depends on the row that is read first.
func (s statement) outcome(t *testing.T, conn *sql.Conn) string {
	rows := sqltest.Query(t.Context(), conn, s.text, s.args...)
	if _, failure, failed := strings.Cut(rows, "error"); failed {
		if !aboutValues.MatchString(failure) {
			t.Errorf("%s %v\nis not a spatial error: %s", s.text, s.args, failure)
		}
		return "error"
	}
	return rows
}

func (c *census) compareQueries(t *testing.T, g *spatialsql.Generator, conn *sql.Conn) {
	var batch [15]statement
	var on [len(batch)]string
	for i := range batch {
		batch[i].text, batch[i].args = g.Bind(g.Query())
		batch[i].prime(t, conn)
		on[i] = batch[i].outcome(t, conn)
	}
	c.explained++
	for _, node := range searches(t.Context(), conn, batch[0].text, batch[0].args...) {
		c.nodes[node[:strings.IndexByte(node, '(')]]++
	}
	mustExec(t, conn, turnOff)
	for i, s := range batch {
		c.compare(t, g, s, on[i], s.outcome(t, conn))
	}
	mustExec(t, conn, turnOn)
}

func (c *census) compareWrite(t *testing.T, g *spatialsql.Generator, conn *sql.Conn) {
	var s statement
	s.text, s.args = g.Bind(g.Write())
	effect := func() string { return s.outcome(t, conn) + statement{text: "SELECT * FROM t"}.outcome(t, conn) }
	mustExec(t, conn, "SAVEPOINT untouched")
	mustExec(t, conn, turnOff)
	off := effect()
	mustExec(t, conn, turnOn)
	s.prime(t, conn)
	mustExec(t, conn, "ROLLBACK TO untouched")
	c.compare(t, g, s, effect(), off)
}

func (c *census) compare(t *testing.T, g *spatialsql.Generator, s statement, on, off string) {
	c.statements++
	switch {
	case on != off && !t.Failed():
		a, b := strings.Split(on, "\n"), strings.Split(off, "\n")
		row := 0
		for row < min(len(a), len(b))-1 && a[row] == b[row] {
			row++
		}
		t.Errorf("with %s:\n%s %v\nrow %d is %q, and with push-down off %q", g, s.text, s.args, row+1, a[row], b[row])
	case strings.HasPrefix(on, "error"):
		c.errors++
	case on == "":
		c.empty++
	}
}
