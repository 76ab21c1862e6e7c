package main

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/internal/spatialsql"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// A round is one pair of generated tables, which get its number after their names.
type round struct {
	*spatialsql.Generator
	number int
	// copied says that the small table is whole on every shard, so that joins run there.
	copied bool
}

var tableName = regexp.MustCompile(`\b[to]\b`)

func (r round) named(text string) string {
	return tableName.ReplaceAllString(text, fmt.Sprint("${0}", r.number))
}

// A comparison sends the same statements to one pkdb and to vtgate.
type comparison struct {
	cluster       *cluster
	lone, sharded *sql.Conn
	// These count statements: those with equal answers, of which some are writes, those in which a
	// row's value was an error on both sides or on one, and those that vtgate got wrong in a known way.
	equal, writes, failed, halfFailed, misplanned int
	refusals                                      map[string]int
	differences                                   []error
}

func (s settings) compare(ctx context.Context, l *lone, c *cluster, statements int) (err error) {
	const roundsAtOnce, perPhase = 20, 100
	m := &comparison{cluster: c, refusals: map[string]int{}}
	if m.lone, err = l.Conn(ctx); err != nil {
		return err
	}
	if m.sharded, err = c.Conn(ctx); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, m.lone.Close(), m.sharded.Close()) }()
	for _, server := range append(c.shards, l.server) { // vtgate passes on no CREATE FUNCTION
		err = errors.Join(err, run(ctx, server, spatialsql.Functions...))
	}
	var rounds []round
	for i := range (statements + 2*perPhase - 1) / (2 * perPhase) {
		number := 1000*int(s.seed) + i
		rounds = append(rounds, round{spatialsql.New(rand.New(rand.NewPCG(uint64(number), 0))), number, i%2 == 0})
		rounds[i].Determined = true
	}
	for some := range slices.Chunk(rounds, roundsAtOnce) {
		if err == nil {
			err = m.play(ctx, some, perPhase)
		}
	}
	return errors.Join(m.report(ctx), err)
}

// play runs the statements of some rounds, before and after an ALTER TABLE.
func (m *comparison) play(ctx context.Context, rounds []round, perPhase int) (err error) {
	step := func(do func() error) {
		if err == nil {
			err = do()
		}
	}
	each := func(do func(round) error) {
		for _, r := range rounds {
			step(func() error { return do(r) })
		}
	}
	routes, large := map[string]string{}, []string{}
	for _, r := range rounds {
		large, routes[r.named("t")], routes[r.named("o")] = append(large, r.named("t")), "id", "id"
		if r.copied {
			routes[r.named("o")] = ""
		}
	}
	step(func() error { return m.cluster.route(ctx, routes) })
	each(func(r round) error { return m.both(ctx, r, r.Schema("t"), r.Schema("o")) })
	step(func() error { return m.cluster.awaitColumn(ctx, "id", slices.Collect(maps.Keys(routes))...) })
	each(func(r round) error { return m.fill(ctx, r) })
	each(func(r round) error { return m.phase(ctx, r, perPhase, true) })
	each(func(r round) error { return m.both(ctx, r, "ALTER TABLE t ADD added INT NOT NULL DEFAULT 7") })
	step(func() error { return m.cluster.awaitColumn(ctx, "added", large...) })
	each(func(r round) error { return m.phase(ctx, r, perPhase, false) })
	each(func(r round) error { return m.both(ctx, r, "DROP TABLE t, o") })
	return err
}

func (m *comparison) both(ctx context.Context, r round, statements ...string) (err error) {
	for i := 0; i < len(statements) && err == nil; i++ {
		err = errors.Join(run(ctx, m.lone, r.named(statements[i])), run(ctx, m.sharded, r.named(statements[i])))
	}
	return err
}

func (m *comparison) fill(ctx context.Context, r round) error {
	small := r.Insert("o", 3)
	err := m.both(ctx, r, r.Settings(), r.Insert("t", 20+r.IntN(100)))
	if !r.copied {
		return errors.Join(err, m.both(ctx, r, small))
	}
	for _, shard := range m.cluster.shards {
		conn, connErr := shard.Conn(ctx)
		if connErr != nil {
			return connErr
		}
		err = errors.Join(err, run(ctx, conn, r.Settings(), r.named(small)), conn.Close())
	}
	return errors.Join(err, run(ctx, m.lone, r.named(small)))
}

func (m *comparison) phase(ctx context.Context, r round, statements int, inserts bool) error {
	err := m.both(ctx, r, r.Settings())
	for i := 1; i <= statements && err == nil; i++ {
		if i%10 != 0 {
			text, args := r.Bind(r.Query())
			m.query(ctx, r, text, args...)
		} else if err = m.write(ctx, r); err == nil && inserts {
			err = m.both(ctx, r, r.Insert("t", 15))
		}
	}
	return errors.Join(err, ctx.Err())
}

// write commits only what both sides could do, and then compares the tables.
func (m *comparison) write(ctx context.Context, r round) error {
	if err := m.both(ctx, r, "BEGIN"); err != nil {
		return err
	}
	text, args := r.Bind(r.Write())
	end := "ROLLBACK"
	if m.query(ctx, r, text, args...) {
		end, m.writes = "COMMIT", m.writes+1
	}
	err, earlier := m.both(ctx, r, end), len(m.differences)
	if m.query(ctx, r, "SELECT * FROM t"); len(m.differences) > earlier {
		return fmt.Errorf("after %s %v: %w", text, args, m.differences[earlier])
	}
	return err
}

// query reports whether both sides gave the same rows.
func (m *comparison) query(ctx context.Context, r round, text string, args ...any) bool {
	text = r.named(text)
	inlined := text // which is what the shards are sent
	for _, arg := range args {
		inlined = strings.Replace(inlined, "?", fmt.Sprintf("'%s'", arg), 1)
	}
	want, loneErr := ask(ctx, m.lone, inlined)
	got, err := ask(ctx, m.sharded, text, args...)
	if isGarbled(err) && strings.HasPrefix(text, "SELECT") {
		m.refusals[garbled]++
		m.reconnect(ctx, r)
		got, err = ask(ctx, m.sharded, inlined)
	}
	if !isOrdered(text) {
		slices.Sort(want)
		slices.Sort(got)
	}
	switch {
	case errors.Is(err, mysql.ErrInvalidConn) && m.cluster.panics() > m.refusals[panicked]:
		m.refusals[panicked]++
		m.reconnect(ctx, r)
	case refusal(err) != "":
		m.refusals[refusal(err)]++
	case isAboutAValue(err) && isAboutAValue(loneErr):
		m.failed++
	case isAboutAValue(err) && loneErr == nil, isAboutAValue(loneErr) && err == nil:
		m.halfFailed++
	case err != nil || loneErr != nil:
		m.differ(r, text, args, fmt.Sprint(loneErr), fmt.Sprint(err))
	case !slices.Equal(got, want) && misplanned.MatchString(text):
		m.misplanned++
	case !slices.Equal(got, want):
		row := 0
		for row < min(len(want), len(got)) && want[row] == got[row] {
			row++
		}
		m.differ(r, text, args, fmt.Sprint("row ", row+1, ": ", append(want, "none")[row]), append(got, "none")[row])
	default:
		m.equal++
		return true
	}
	return false
}

func (m *comparison) reconnect(ctx context.Context, r round) {
	_ = m.sharded.Raw(func(any) error { return driver.ErrBadConn }) // which closes it for good
	conn, err := m.cluster.Conn(ctx)
	if err == nil {
		m.sharded, err = conn, run(ctx, conn, r.Settings())
	}
	if err != nil {
		m.differences = append(m.differences, err)
	}
}

func (m *comparison) differ(r round, text string, args []any, want, got string) {
	m.differences = append(m.differences, fmt.Errorf("with %s:\n%s %v\n  one pkdb: %.300s\n  vtgate:   %.300s", r, text, args, want, got))
}

// isOrdered reports whether the outermost query has an ORDER BY.
func isOrdered(text string) bool {
	depth := 0
	for t := range sqltext.Tokens(text) {
		switch {
		case t.Is("("):
			depth++
		case t.Is(")"):
			depth--
		case t.Is("ORDER") && depth == 0:
			return true
		}
	}
	return false
}

func (m *comparison) report(ctx context.Context) error {
	refused := 0
	for _, reason := range slices.Sorted(maps.Keys(m.refusals)) {
		fmt.Printf("%6d refused: %s\n", m.refusals[reason], reason)
		refused += m.refusals[reason]
	}
	fmt.Printf("%d statements have equal answers, %d of them writes, and %d differ\n", m.equal, m.writes, len(m.differences))
	fmt.Printf("A row's value fails %d on both sides and %d on one. Vitess refuses %d, and misplans %d\n", m.failed, m.halfFailed, refused, m.misplanned)
	problems := m.differences
	if m.equal < m.failed+refused || m.writes == 0 || m.halfFailed > m.equal/50 {
		problems = append(problems, errors.New("too few statements were answered for that to show much"))
	}
	for i, shard := range m.cluster.shards {
		seen, err := shard.metrics(ctx)
		problems = append(problems, err)
		for _, node := range []string{"PkdKNN", "PkdRange", "PkdCount", "PkdGrid"} {
			if seen.searches(node) == 0 {
				problems = append(problems, fmt.Errorf("shard %d has run no %s", i, node))
			}
		}
	}
	return errors.Join(problems...)
}
