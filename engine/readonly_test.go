package engine_test

import (
	"testing"

	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

// The variables are those of every engine in the process, so this is not parallel.
func TestReadOnlyRefusesWritesAndCommits(t *testing.T) {
	s := start(t)
	root := s.conn("root")
	run(t, root, `CREATE TABLE t (n INT); CREATE USER app; GRANT ALL ON main.* TO app;
		CREATE FUNCTION f() RETURNS INT SQL SECURITY INVOKER BEGIN INSERT INTO t VALUES (0); RETURN 1; END`)
	app, early := s.conn("app"), s.conn("app")
	run(t, early, "BEGIN; INSERT INTO t VALUES (1)")
	run(t, root, "SET GLOBAL read_only = ON; INSERT INTO t VALUES (2)")
	defer run(t, root, "SET GLOBAL read_only = OFF")
	expect(t, early, "error 1290", "COMMIT")
	for _, statement := range []string{"INSERT INTO t VALUES (3)", "DELETE FROM t", "DROP TABLE t", "CREATE TABLE u (n INT)", "SELECT f()"} {
		expect(t, app, "error 1290 (HY000): The MySQL server is running with the --read-only option", statement)
	}
	expect(t, app, "2", "CREATE TEMPORARY TABLE own AS SELECT * FROM t; UPDATE own SET n = n; SELECT * FROM own")
	expect(t, root, "0\t0\n1\t1", "SET GLOBAL read_only = OFF; SELECT @@read_only, @@super_read_only; SET GLOBAL super_read_only = ON; SELECT @@read_only, @@super_read_only")
	expect(t, root, "error 1290", "DELETE FROM t")
	expect(t, root, "0", "SET GLOBAL read_only = OFF; DELETE FROM t; SELECT @@super_read_only")
}

func TestTheReadLockHoldsBackWritesAndCommits(t *testing.T) {
	s := start(t)
	holder, early, late := s.conn("root"), s.conn("root"), s.conn("root")
	run(t, early, "CREATE TABLE t (n INT); BEGIN; INSERT INTO t VALUES (1)")
	run(t, holder, "FLUSH NO_WRITE_TO_BINLOG TABLES; FLUSH TABLES WITH READ LOCK; BEGIN")
	run(t, late, "FLUSH TABLES WITH READ LOCK; UNLOCK TABLES; SET lock_wait_timeout = 1")
	committed := make(chan string)
	go func() { committed <- sqltest.Query(t.Context(), early, "COMMIT") }()
	expect(t, late, "error 1205", "INSERT INTO t VALUES (2)")
	expect(t, holder, "error 1223", "INSERT INTO t VALUES (3)")
	expect(t, late, "0", "SELECT COUNT(*) FROM t")
	run(t, holder, "UNLOCK TABLES")
	if got := <-committed; got != "" {
		t.Error(got)
	}
	expect(t, late, "1", "SELECT * FROM t")
}

func TestATemporaryTableDoesNotWaitForAnAlter(t *testing.T) {
	s := start(t)
	user, alterer, other := s.conn("root"), s.conn("root"), s.conn("root")
	run(t, user, "CREATE TABLE t (n INT); BEGIN; INSERT INTO t VALUES (1)")
	altered := make(chan string)
	go func() { altered <- sqltest.Query(t.Context(), alterer, "ALTER TABLE t ADD m INT DEFAULT 2") }()
	eventually(t, "the ALTER waits", func() bool { return sqltest.Metric(s.Engine, "pkdb_lock_waiters") == 1 })
	run(t, other, "CREATE TEMPORARY TABLE gone (n INT); DROP TEMPORARY TABLE gone; CREATE TEMPORARY TABLE own (n INT, KEY (n)); INSERT INTO own VALUES (7)")
	run(t, user, "COMMIT")
	if got := <-altered; got != "" {
		t.Error(got)
	}
	expect(t, other, "1\t2\t7", "SELECT * FROM t, own")
}
