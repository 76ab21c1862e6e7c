package scan_test

import (
	"database/sql"
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
	_ "time/tzdata"

	"github.com/pkdb/pkdb/engine"
	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

var (
	seed    = flag.Uint64("seed", 1, "the seed of the first round")
	queries = flag.Int("queries", 2000, "how many to compare with pkd_scan on and off")
)

// A column has values to store, and others that it is only compared with.
type column struct{ name, typ, stored, others string }

var columns = []column{
	{"i", "INT", "0|1|2|7|-3|2147483647|-2147483648", "1.5|'2'|'2x'|2e0|-1e30|4294967296|x'02'|TRUE"},
	{"big", "BIGINT", "5|9007199254740992|9007199254740993|9223372036854775807|-9223372036854775808|4000000000000000", "9007199254740992e0|'9007199254740993'|9223372036854775808"},
	{"u", "BIGINT UNSIGNED", "0|3|18446744073709551615|4611686018427387904", "-1|2.5|'3'"},
	{"flag", "BOOLEAN", "0|1|1|0|2|-1", "'1'|0.5"},
	{"amt", "DECIMAL(8,2)", "0|1.5|-1.5|0.01|999999.99|10", "1.505|1.5e0|'1.50'|1|1/3"},
	{"wide", "DECIMAL(30,4)", "1|2.0001|12345678901234567890.5|-99999999999999.9999", "2.00005|1e19"},
	{"f", "FLOAT", "0|0.1|-0.1|1e30|2", "0.1e0|'0.1'|0.10000000149011612"},
	{"x", "DOUBLE", "0|-0e0|0.1|-7.25|1e300|5e-324", "'abc'|1|0.1"},
	{"fixed", "DOUBLE(6,2)", "0.1|1.01|-2", "0.104|1.005|1.01e0"},
	{"day", "DATE", "'2024-02-29'|'2024-03-01'|'0001-01-01'|'9999-12-31'", "'2024-02-29 12:00:00'|20240301|'2024-02-30'|'junk'|DATE'2024-03-01'"},
	{"at", "DATETIME(3)", "'2024-03-01'|'2024-03-01 00:00:00.001'|'1969-12-31 23:59:59.5'", "'2024-03-01 00:00:00.0005'|20240301000000|DATE'2024-03-01'"},
	{"ts", "TIMESTAMP", "'2024-10-27 02:30:00'|'2024-10-27 01:59:59'|'2024-10-27 03:00:00'|'2020-01-01'|'2030-06-01'", "'2024-10-27'|'2025-01-01'"},
	{"s", "VARCHAR(200)", "''|'a'|'A'|'a '|'á'|'ab'|'b_c'|'straße'|REPEAT('ab', 90)", "'STRASSE'|0|_binary'a'|'a' COLLATE utf8mb4_bin"},
	{"pad", "VARCHAR(9) COLLATE utf8mb4_general_ci", "''|' '|'a'|'A '|'ä'|'a\\t'|'b'", "'a  '|x'61'"},
	{"old", "VARCHAR(9) CHARACTER SET latin1", "'a'|'é'|'E'", "'中'|_binary'é'"},
	{"raw", "VARBINARY(9)", "''|'a'|'A'|x'00'|x'6100'|x'ff'", "'á'|97"},
	{"e", "ENUM('new', 'b', 'Done')", "'new'|'b'|'Done'", "'done'|'zzz'|2|''"},
	{"span", "TIME", "'10:00:00'|'-01:00:00'", "'junk'|100000"},
}

type generator struct {
	*rand.Rand
	made int
}

func (g *generator) of(choices string) string {
	list := strings.Split(choices, "|")
	return list[g.IntN(len(list))]
}

func (g *generator) column() column { return columns[g.IntN(len(columns))] }

func (g *generator) stored(c column) string {
	if g.IntN(8) == 0 {
		return "NULL"
	}
	return g.of(c.stored)
}

func (g *generator) constant(c column) string {
	if g.IntN(3) == 0 {
		return g.of(c.others)
	}
	return g.stored(c)
}

func (g *generator) condition(depth int) string {
	c := g.column()
	switch kind := g.IntN(16); {
	case kind < 3 && depth > 0:
		return g.of("|NOT ") + "(" + g.condition(depth-1) + g.of(" AND | OR ") + g.condition(depth-1) + ")"
	case kind == 3:
		return c.name + g.of(" IS NULL| IS NOT NULL")
	case kind == 4:
		return c.name + g.of(" | NOT ") + "BETWEEN " + g.constant(c) + " AND " + g.constant(c)
	case kind < 7:
		return c.name + g.of(" | NOT ") + "IN (" + g.constant(c) + ", " + g.constant(c) + ", " + g.stored(c) + ")"
	case kind == 7:
		return g.of("s|pad|old|raw|e") + g.of(" | NOT ") + "LIKE " + g.of(`'a%'|'%b'|'%a%b_'|'_'|'%'|'%\_%'|'%SS%'|'%á%'|NULL`)
	case kind == 8:
		return g.of("flag|NOT flag|flag IS TRUE|flag + 1 = 2|LOWER(e) = 'done'|i + 1 > 2|i = big|id > 20|id < 0|i IN (SELECT 7 UNION SELECT 1)")
	case kind == 9:
		return g.constant(c) + g.of(" < | >= | = ") + c.name
	}
	return c.name + g.of(" = | <> | < | <= | > | >= | <=> ") + g.constant(c)
}

var mark = regexp.MustCompile(`\$\w+`)

func (g *generator) fill(template string) string {
	return mark.ReplaceAllStringFunc(template, func(mark string) string {
		switch mark {
		case "$where":
			return g.fill(g.of("$cond|$cond|$cond AND $cond|TRUE|$box|$box AND $cond|$cond AND $box"))
		case "$cond":
			return g.condition(2)
		case "$box":
			return fmt.Sprintf(g.of("MBRContains(ST_MakeEnvelope(POINT(0, 0), POINT(%d, 90)), p)|ST_X(p) <= %d|ST_Distance(p, POINT(9, 9)) < %d"), 30+g.IntN(70))
		case "$total":
			return g.fill(g.of("COUNT(*)|COUNT($col)|SUM($exact)|AVG($exact)|MIN($exact)|MAX($col)|MIN($col)"))
		case "$exact":
			return g.of("i|big|u|flag|amt|wide|id")
		case "$key":
			return g.column().name + g.of("| DESC")
		case "$n":
			return g.of("1|3|20|400")
		}
		return g.column().name
	})
}

var shapes = []string{
	"SELECT id, $col FROM t WHERE $where",
	"SELECT * FROM t WHERE $where LIMIT $n",
	"SELECT $total, $total FROM t WHERE $where",
	"SELECT $col AS k, id, $total, $total FROM t WHERE $where GROUP BY k",
	"SELECT $col AS k, $col AS l, $total FROM t WHERE $where GROUP BY k, l",
	"SELECT id, $col FROM t WHERE $where ORDER BY $key LIMIT $n",
	"SELECT id FROM t WHERE $where ORDER BY $key, $key LIMIT $n OFFSET $n",
	"SELECT id, $col FROM t WHERE $where ORDER BY ST_Distance(p, POINT(50, 50)) LIMIT $n",
	"SELECT id, $col FROM t LIMIT 3 OFFSET $n",
	"SELECT $col FROM t WHERE $where UNION ALL SELECT 'x'",
	"SELECT k, (SELECT $total FROM t WHERE i <= k AND $where) FROM (SELECT 1 AS k UNION SELECT NULL UNION SELECT 7) ks",
}

// insert draws the ids of one of the layouts that storage tells apart.
func (g *generator) insert(layout, n int) string {
	rows := make([]string, n)
	for i := range rows {
		g.made++
		id := [...]int{g.made, 3*g.made - 500, g.made << 40, g.made + g.made/100<<50}[layout]
		values := []string{fmt.Sprint(id), g.of(fmt.Sprintf("POINT(%d, %d)|POINT(0, 5)|POINT(%v, %v)", g.IntN(100), g.IntN(100), 100*g.Float64(), 100*g.Float64()))}
		if g.IntN(200) == 0 {
			values[1] = "LINESTRING(POINT(20, 20), POINT(70, 70))"
		}
		for _, c := range columns {
			values = append(values, g.stored(c))
		}
		rows[i] = "(" + strings.Join(values, ", ") + ")"
	}
	return "INSERT INTO t VALUES " + strings.Join(rows, ", ")
}

func TestScansOfCellsChangeNoAnswer(t *testing.T) {
	jobs := map[string]int{}
	const eachRound = 250
	for round := *seed; round < *seed+uint64(*queries/eachRound) && !t.Failed(); round++ {
		t.Run(fmt.Sprint("seed=", round), func(t *testing.T) { compare(t, &generator{Rand: rand.New(rand.NewPCG(round, 0))}, eachRound, jobs) })
	}
	for _, job := range []string{"filter", "totals", "first", "PkdRange", "PkdKNN"} {
		if jobs[job] < *queries/100 {
			t.Errorf("only %d plans on cells have %s", jobs[job], job)
		}
	}
	if jobs["error"] > *queries/4 {
		t.Errorf("%d statements failed", jobs["error"])
	}
}

func compare(t *testing.T, g *generator, n int, jobs map[string]int) {
	e, err := engine.OpenInMemory()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = e.Close() }()
	run := func(conn *sql.Conn, script string) {
		for statement := range strings.SplitSeq(script, "; ") {
			if _, err := conn.ExecContext(t.Context(), statement); err != nil {
				t.Fatalf("%.200s: %v", statement, err)
			}
		}
	}
	// The oracle decodes every row whole, and tests it.
	var quick, plain, writer *sql.Conn
	for _, conn := range []**sql.Conn{&quick, &plain, &writer} {
		if *conn, err = e.DB().Conn(t.Context()); err != nil {
			t.Fatal(err)
		}
		defer func() { _ = (*conn).Close() }()
		run(*conn, "SET sql_mode = 'STRICT_TRANS_TABLES', time_zone = 'Europe/Berlin'")
	}
	run(plain, "SET pkd_scan = OFF, pkd_pushdown = OFF, pkd_plan_cache = OFF")
	definition := "CREATE TABLE t (id BIGINT NOT NULL" + g.of(" PRIMARY KEY| PRIMARY KEY|") + ", p GEOMETRY NOT NULL"
	for _, c := range columns {
		definition += ", " + c.name + " " + c.typ + " NULL"
	}
	layout := g.IntN(8) % 5 % 4
	run(writer, definition+", SPATIAL INDEX (p))")
	run(writer, g.insert(layout, []int{40, 700, 1500}[g.IntN(3)]))
	for i := range n {
		if i%25 == 24 {
			// The readers take a snapshot, and half of the time are left behind.
			for _, conn := range []*sql.Conn{quick, plain} {
				run(conn, "COMMIT; BEGIN; DO (SELECT COUNT(*) FROM t)")
			}
			run(writer, g.insert(layout, 5)+fmt.Sprintf("; DELETE FROM t WHERE CRC32(id) %% 60 = %d; UPDATE t SET i = 7, s = 'ab' WHERE CRC32(id) %% 50 = %[1]d", g.IntN(50)))
			if g.IntN(2) == 0 {
				run(quick, "COMMIT")
				run(plain, "COMMIT")
			}
		}
		query := g.fill(shapes[g.IntN(len(shapes))])
		got, want := sqltest.Query(t.Context(), quick, query), sqltest.Query(t.Context(), plain, query)
		if strings.HasPrefix(want, "error") {
			// A tree may spare a row on which another condition fails.
			if jobs["error"]++; strings.Contains(query, "p)") || strings.Contains(query, "(p") {
				continue
			}
		}
		if got != want {
			t.Fatalf("%s\n got: %.600s\nwant: %.600s", query, got, want)
		}
		for line := range strings.Lines(sqltest.Query(t.Context(), quick, "EXPLAIN PLAN "+query)) {
			if strings.Contains(line, "on cells") {
				for _, word := range regexp.MustCompile(`\w+`).FindAllString(line, -1) {
					jobs[word]++
				}
			}
		}
	}
}
