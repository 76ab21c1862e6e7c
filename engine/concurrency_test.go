package engine_test

import (
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/anishathalye/porcupine"

	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

var seedFlag = flag.Uint64("seed", 1, "the seed of the random tests")

// together runs work on n connections at once.
func together(t *testing.T, db *sql.DB, n int, work func(worker int, r *rand.Rand, conn *sql.Conn) error) {
	t.Helper()
	var wg sync.WaitGroup
	for worker := range n {
		conn, err := db.Conn(t.Context())
		must(t, err)
		wg.Go(func() {
			err := work(worker, rand.New(rand.NewPCG(*seedFlag, uint64(worker))), conn)
			if err := errors.Join(err, conn.Close()); err != nil {
				t.Errorf("-seed %d, worker %d: %v", *seedFlag, worker, err)
			}
		})
	}
	wg.Wait()
}

func exec(conn *sql.Conn, format string, args ...any) error {
	_, err := conn.ExecContext(context.Background(), fmt.Sprintf(format, args...))
	return err
}

// keyDeclarations are the ways in which a table can identify its rows.
var keyDeclarations = []string{"id INT PRIMARY KEY", "id VARCHAR(9) PRIMARY KEY", "id INT UNIQUE", "id INT"}

func TestRacingUpdatesAreAllApplied(t *testing.T) {
	for _, key := range keyDeclarations {
		t.Run(key, func(t *testing.T) {
			s := start(t)
			db := s.pool("root", "")
			run(t, db, "CREATE TABLE t ("+key+", n INT)", "INSERT INTO t VALUES (1, 0)")
			together(t, db, 8, func(_ int, _ *rand.Rand, conn *sql.Conn) (err error) {
				for range 25 {
					err = errors.Join(err, exec(conn, "BEGIN"), exec(conn, "UPDATE t SET n = n + 1 WHERE id = '1'"), exec(conn, "COMMIT"))
				}
				return err
			})
			expect(t, db, "200", "SELECT n FROM t")
			s.awaitIdle()
		})
	}
}

func TestOneOfRacingInsertsWins(t *testing.T) {
	for _, key := range keyDeclarations[:3] {
		t.Run(key, func(t *testing.T) {
			db := start(t).pool("root", "")
			run(t, db, "CREATE TABLE t ("+key+", n INT)")
			var wins [20]atomic.Int32
			together(t, db, 8, func(_ int, _ *rand.Rand, conn *sql.Conn) error {
				for id := range wins {
					if err := exec(conn, "INSERT INTO t VALUES (%d, 0)", id); err == nil {
						wins[id].Add(1)
					} else if errorNumber(err) != 1062 {
						return err
					}
					if err := exec(conn, "INSERT INTO t VALUES (%d, 1) ON DUPLICATE KEY UPDATE n = n + 1", 100+id); err != nil {
						return err
					}
				}
				return nil
			})
			for id := range wins {
				if n := wins[id].Load(); n != 1 {
					t.Errorf("key %d was inserted %d times", id, n)
				}
			}
			expect(t, db, "40\t160", "SELECT COUNT(*), SUM(n) FROM t")
		})
	}
}

func values(n int, format string) string {
	rows := make([]string, n)
	for i := range rows {
		rows[i] = fmt.Sprintf(format, i)
	}
	return strings.Join(rows, ", ")
}

func TestSnapshotsHoldInvariantsUnderTransfersAndDDL(t *testing.T) {
	s := start(t)
	db := s.pool("root", "")
	run(t, db, placesTable, "INSERT INTO places VALUES "+values(40, "(%[1]d, 100, POINT(%[1]d, 0))"))
	const box = "SELECT COUNT(*) FROM places WHERE MBRCovers(ST_MakeEnvelope(POINT(0, 0), POINT(20, 20)), p)"
	if plan := sqltest.Query(t.Context(), db, "EXPLAIN PLAN "+box); !strings.Contains(plan, "PkdCount") {
		t.Fatal(plan)
	}
	together(t, db, 9, func(worker int, r *rand.Rand, conn *sql.Conn) error {
		for round := range 60 {
			var err error
			switch {
			case worker < 5:
				move := "UPDATE places SET n = n + %d, p = POINT(%d, %d) WHERE id = %d"
				err = exec(conn, "BEGIN; "+move+"; "+move+"; %s", 7, r.IntN(40), r.IntN(40), r.IntN(40),
					-7, r.IntN(40), r.IntN(40), r.IntN(40), []string{"COMMIT", "COMMIT", "ROLLBACK"}[r.IntN(3)])
			case worker < 8:
				got := sqltest.Query(t.Context(), conn, "BEGIN; SELECT SUM(n) FROM places; SET pkd_pushdown = ON; "+box+"; SET pkd_pushdown = OFF; "+box+"; COMMIT")
				if lines := strings.Fields(got); len(lines) != 3 || lines[0] != "4000" || lines[1] != lines[2] {
					err = fmt.Errorf("a snapshot gave %q", got)
				}
			case round%6 == 0:
				err = exec(conn, "CREATE INDEX n ON places (n) COMMENT 'pkd'; DROP INDEX n ON places")
			}
			if err != nil && errorNumber(err) != 1213 {
				return err
			}
		}
		return nil
	})
	expect(t, db, "4000\t40", "SELECT SUM(n), BOX_COUNT('places', 'p', 0, 0, 40, 40) FROM places")
	s.awaitIdle()
}

func TestRewritingATableBesideWritersLosesNoRow(t *testing.T) {
	db := start(t).pool("root", "")
	run(t, db, placesTable)
	together(t, db, 5, func(worker int, _ *rand.Rand, conn *sql.Conn) (err error) {
		for i := range 50 {
			if worker < 4 {
				err = errors.Join(err, exec(conn, "INSERT INTO places (id, n, p) VALUES (%d, 1, POINT(1, 1))", worker*50+i))
			} else if i < 10 {
				err = errors.Join(err, exec(conn, "ALTER TABLE places ADD COLUMN c%d INT FIRST, ADD KEY (n)", i))
			}
		}
		return err
	})
	expect(t, db, "200\t200", "SELECT SUM(n), BOX_COUNT('places', 'p', 1, 1, 1, 1) FROM places WHERE n = 1")
}

func TestParentDoesNotVanishUnderAChild(t *testing.T) {
	for _, action := range []string{"RESTRICT", "CASCADE"} {
		db := start(t).pool("root", "")
		run(t, db, "CREATE TABLE parent (id INT PRIMARY KEY, tag INT)", "INSERT INTO parent VALUES "+values(150, "(%[1]d, %[1]d)"),
			"CREATE TABLE child (parent INT, FOREIGN KEY (parent) REFERENCES parent (id) ON DELETE "+action+")")
		for id := range 150 {
			together(t, db, 3, func(worker int, _ *rand.Rand, conn *sql.Conn) error {
				err := exec(conn, []string{"DELETE FROM parent WHERE tag = %d", "INSERT INTO child VALUES (%d)"}[min(worker, 1)], id)
				if n := errorNumber(err); n == 1451 || n == 1452 {
					return nil
				}
				return err
			})
		}
		expect(t, db, "0", "SELECT COUNT(*) FROM child WHERE parent NOT IN (SELECT id FROM parent)")
	}
}

func TestEachDriverIsClaimedOnce(t *testing.T) {
	for _, locking := range []string{"FOR UPDATE", "FOR UPDATE SKIP LOCKED"} {
		db := start(t).pool("root", "")
		run(t, db, placesTable, "INSERT INTO places VALUES "+values(120, "(%[1]d, 0, POINT(%[1]d, 0))"))
		together(t, db, 6, func(_ int, _ *rand.Rand, conn *sql.Conn) (err error) {
			for range 20 {
				err = errors.Join(err, exec(conn, "BEGIN; SELECT id INTO @id FROM places WHERE n = 0 ORDER BY ST_Distance(p, POINT(0, 0)) LIMIT 1 %s; "+
					"UPDATE places SET n = n + 1 WHERE id = @id; COMMIT", locking))
			}
			return err
		})
		expect(t, db, "1\t1", "SELECT MIN(n), MAX(n) FROM places")
	}
}

// An operation is one autocommit statement on a point that moves along a line.
type operation struct {
	kind     int
	from, to int64
}

const (
	opRead = iota
	opSearch
	opWrite
	opSwap
)

func TestAutocommitIsLinearizable(t *testing.T) {
	db := start(t).pool("root", "")
	run(t, db, placesTable, "INSERT INTO places VALUES (1, 0, POINT(0, 0))")
	var clock atomic.Int64
	var mu sync.Mutex
	var history []porcupine.Operation
	together(t, db, 5, func(worker int, r *rand.Rand, conn *sql.Conn) error {
		for range 150 {
			op := operation{r.IntN(4), r.Int64N(4), r.Int64N(4)}
			called := clock.Add(1)
			result, err := op.apply(t.Context(), conn)
			if err != nil {
				return err
			}
			mu.Lock()
			history = append(history, porcupine.Operation{ClientId: worker, Input: op, Output: result, Call: called, Return: clock.Add(1)})
			mu.Unlock()
		}
		return nil
	})
	model := porcupine.Model{
		Init: func() any { return int64(0) },
		Step: func(state, input, output any) (bool, any) {
			switch op := input.(operation); {
			case op.kind == opRead || op.kind == opSearch:
				return output == state, state
			case (op.kind == opWrite || state == op.from) && state != op.to:
				return output == int64(1), op.to
			}
			return output == int64(0), state
		},
	}
	if !porcupine.CheckOperations(model, history) {
		t.Errorf("-seed %d: the history has no serial order", *seedFlag)
	}
}

func (op operation) apply(ctx context.Context, conn *sql.Conn) (result int64, err error) {
	switch op.kind {
	case opRead:
		err = conn.QueryRowContext(ctx, "SELECT n FROM places WHERE id = 1").Scan(&result)
		return result, err
	case opSearch:
		err = conn.QueryRowContext(ctx, "SELECT distance FROM KNN('places', 'p', 1, POINT(0, 0))").Scan(&result)
		return result, err
	}
	outcome, err := conn.ExecContext(ctx, "UPDATE places SET n = ?, p = POINT(?, 0) WHERE ? OR n = ?", op.to, op.to, op.kind == opWrite, op.from)
	if err != nil {
		return 0, err
	}
	return outcome.RowsAffected()
}
