package engine_test

import (
	"database/sql"
	"flag"
	"io"
	"os"
	"testing"
	_ "time/tzdata"

	"github.com/pkdb/pkdb/engine"
	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

func TestSQLScripts(t *testing.T) { sqltest.Run(t, "testdata/sql", nil) }

// The outcomes in testdata/innodb are InnoDB's, which -innodb checks.
func TestTransactionsBehaveAsInInnoDB(t *testing.T) {
	sqltest.Suite{Open: sqltest.OpenEngine, Terse: true}.Run(t, "testdata/innodb")
}

// So are those in testdata/rows, on which MariaDB and MySQL agree. Those in testdata/values are
// MySQL's, which -mysql checks.
func TestStatementsReadAndChangeTheRightRows(t *testing.T) {
	for _, optimizer := range []string{"ON", "OFF"} {
		t.Run("pkd_optimizer="+optimizer, func(t *testing.T) {
			sqltest.Suite{Open: sqltest.OpenEngineWith("pkd_optimizer=" + optimizer), Extra: loading, Terse: true}.Run(t, "testdata/rows")
			sqltest.Suite{Open: sqltest.OpenEngineWith("pkd_optimizer=" + optimizer), Terse: true}.Run(t, "testdata/values")
		})
	}
}

// TestStoredFormatsOpen reads directories that were written once, and are kept.
func TestStoredFormatsOpen(t *testing.T) {
	for _, name := range []string{"format1", "format1-routines", "format1-texts", "format2", "format2-follower"} {
		fixture := "../testdata/" + name
		t.Run(name, func(t *testing.T) {
			sqltest.Suite{Open: func(t *testing.T, dir string) sqltest.Subject {
				if _, err := os.Stat(dir + "/FORMAT"); err != nil { // or else this is a restart
					must(t, os.CopyFS(dir, os.DirFS(fixture+"/data")))
				}
				must(t, engine.Check(t.Context(), dir, io.Discard))
				return sqltest.OpenEngine(t, dir)
			}}.Run(t, fixture+"/contents")
		})
	}
}

var (
	innoDB = flag.String("innodb", "", "the Unix `socket` of a scratch MariaDB, whose database main is dropped")
	mySQL  = flag.String("mysql", "", "the Unix `socket` of a scratch MySQL 8, whose database main is dropped")
)

func openPeer(t *testing.T, socket string) sqltest.Subject {
	connect := func(database string) *sql.DB {
		db, err := sql.Open("mysql", "root@unix("+socket+")/"+database+"?multiStatements=true")
		must(t, err)
		return db
	}
	admin := connect("")
	run(t, admin, "DROP DATABASE IF EXISTS main; CREATE DATABASE main")
	return sqltest.Subject{DB: connect("main"), Close: admin.Close, Waiters: func() (n int) {
		must(t, admin.QueryRow(`SELECT variable_value + (SELECT COUNT(*) FROM information_schema.processlist WHERE state LIKE 'Waiting for table%')
			FROM information_schema.global_status WHERE variable_name = 'INNODB_ROW_LOCK_CURRENT_WAITS'`).Scan(&n))
		return n
	}}
}

func TestInnoDBGivesTheRecordedOutcomes(t *testing.T) {
	if *innoDB == "" {
		t.Skip("needs -innodb")
	}
	open := func(t *testing.T, _ string) sqltest.Subject { return openPeer(t, *innoDB) }
	for _, dir := range []string{"innodb", "rows"} {
		t.Run(dir, func(t *testing.T) { sqltest.Suite{Open: open, Extra: loading, Terse: true}.Run(t, "testdata/"+dir) })
	}
}

func TestMySQLGivesTheRecordedValues(t *testing.T) {
	if *mySQL == "" {
		t.Skip("needs -mysql")
	}
	sqltest.Suite{Open: func(t *testing.T, _ string) sqltest.Subject { return openPeer(t, *mySQL) }, Terse: true}.Run(t, "testdata/values")
}
