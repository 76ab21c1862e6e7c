package engine_test

import (
	"testing"

	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

func TestABinaryStatementRunsWhereItWasPrepared(t *testing.T) {
	subject := sqltest.OpenEngine(t, t.TempDir())
	defer func() { must(t, subject.Close()) }()
	db := subject.DB
	db.SetMaxOpenConns(1)
	run(t, db, "CREATE DATABASE a; CREATE TABLE a.t (n INT); CREATE DATABASE b; CREATE TABLE b.t (n INT); USE a")
	insert, err := db.Prepare("INSERT INTO t VALUES (?)")
	must(t, err)
	for n, database := range []string{"a", "b", "b", "a", "b"} {
		run(t, db, "USE "+database)
		_, err := insert.Exec(n)
		must(t, err)
	}
	expect(t, db, "b\t5\t0", "SELECT DATABASE(), (SELECT COUNT(*) FROM a.t), (SELECT COUNT(*) FROM b.t)")
}
