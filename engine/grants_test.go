package engine_test

import (
	"database/sql"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

const grantsSchema = `DROP DATABASE IF EXISTS main; CREATE DATABASE main; USE main;
	CREATE TABLE t (id INT PRIMARY KEY, n INT); CREATE TABLE u (id INT PRIMARY KEY, n INT, KEY k (n));
	CREATE TABLE child (id INT PRIMARY KEY, u INT, FOREIGN KEY (u) REFERENCES u (id) ON DELETE CASCADE);
	INSERT INTO t VALUES (1, 1); INSERT INTO u VALUES (1, 1); CREATE VIEW v AS SELECT * FROM t;
	CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET @n = (SELECT COUNT(*) FROM u);
	CREATE PROCEDURE p() UPDATE t SET n = n + 1; CREATE PROCEDURE invoked() SQL SECURITY INVOKER SELECT * FROM t;
	CREATE FUNCTION f() RETURNS INT READS SQL DATA RETURN (SELECT COUNT(*) FROM t)`

var denial = regexp.MustCompile(`^error (1044|1142|1143|1227|1370) `)

// tryGrants runs each line of testdata/grants with what it needs, and then without each part of that.
// It passes over those with a mark.
func tryGrants(t *testing.T, address string, skipped string) {
	connect := func(user, database string) *sql.DB {
		db, err := sql.Open("mysql", user+"@"+address+"/"+database+"?multiStatements=true")
		must(t, err)
		db.SetMaxOpenConns(1)
		return db
	}
	root := connect("root", "")
	defer root.Close() //nolint:errcheck // it has no transaction
	try := func(statement, granted, revoked string) string {
		run(t, root, "DROP USER IF EXISTS matrix; CREATE USER matrix; GRANT "+granted+" ON main.* TO matrix")
		if revoked != "" {
			run(t, root, "REVOKE "+revoked+" ON main.* FROM matrix")
		}
		user := connect("matrix", "main")
		defer user.Close() //nolint:errcheck // as above
		output := sqltest.Query(t.Context(), user, statement)
		return output[max(strings.Index(output, "error "), 0):]
	}
	text, err := os.ReadFile("testdata/grants")
	must(t, err)
	for line := range strings.Lines(string(text)) {
		needs, statement, ok := strings.Cut(strings.TrimSpace(line), "| ")
		if !ok || strings.ContainsAny(needs, skipped) {
			continue
		}
		needs = strings.TrimRight(needs, " *+")
		run(t, root, grantsSchema)
		for privilege := range strings.SplitSeq(needs, ", ") {
			if got := try(statement, "ALL", privilege); !denial.MatchString(got) {
				t.Errorf("%s, with all but %q: %s", statement, privilege, got)
			}
		}
		if needs != "" {
			if got := try(statement, needs, ""); strings.HasPrefix(got, "error") {
				t.Errorf("%s, with %s: %s", statement, needs, got)
			}
		}
	}
}

func TestStatementsNeedTheirPrivileges(t *testing.T) {
	tryGrants(t, "tcp("+start(t).address+")", "")
}

func TestInnoDBGivesTheSameDenials(t *testing.T) {
	if *innoDB == "" {
		t.Skip("needs -innodb")
	}
	run(t, openPeer(t, *innoDB).DB, "DROP USER IF EXISTS ''@localhost") // who would log in for anybody
	tryGrants(t, "unix("+*innoDB+")", "*")
}

func TestMySQLGivesTheSameDenials(t *testing.T) {
	if *mySQL == "" {
		t.Skip("needs -mysql")
	}
	tryGrants(t, "unix("+*mySQL+")", "+")
}

func TestAnUpsertReturnsNothingThatMayNotBeRead(t *testing.T) {
	s := start(t)
	run(t, s.DB(), "CREATE TABLE t (id INT PRIMARY KEY, secret INT)", "INSERT INTO t VALUES (1, 42)", "CREATE USER app", "GRANT INSERT ON main.t TO app")
	const upsert = "INSERT INTO t VALUES (1, 0) ON DUPLICATE KEY UPDATE id = 1"
	app := s.conn("app")
	expect(t, app, "error 1142", upsert+" RETURNING *")
	run(t, s.DB(), "GRANT UPDATE, DELETE ON main.t TO app")
	for _, statement := range []string{upsert + " RETURNING *", upsert + " RETURNING secret + 0"} {
		expect(t, app, "error 1143", statement)
	}
	expect(t, app, "", upsert)
}

func TestAGrantOnAViewOrARoutineIsEnough(t *testing.T) {
	s := start(t)
	root := s.conn("root")
	run(t, root, `CREATE DATABASE hidden; CREATE TABLE hidden.parent (id INT PRIMARY KEY, secret INT); INSERT INTO hidden.parent VALUES (1, 42);
		CREATE TABLE unseen (a INT, KEY (a)); CREATE VIEW unseen_view AS SELECT 1; CREATE TABLE child (id INT, FOREIGN KEY (id) REFERENCES hidden.parent (id));
		CREATE USER app, author; GRANT SELECT ON hidden.parent TO author;
		CREATE DEFINER = author VIEW ids AS SELECT id FROM hidden.parent;
		CREATE PROCEDURE who() SELECT CURRENT_USER(), COUNT(*) FROM hidden.parent;
		GRANT SELECT, UPDATE ON main.ids TO app; GRANT INSERT ON main.child TO app; GRANT EXECUTE ON PROCEDURE main.who TO app`)
	app := s.conn("app")
	for _, step := range [][2]string{
		{"SELECT * FROM ids", "1"},
		{"UPDATE ids SET id = 2", "error 1142"}, // which its definer may not
		{"EXPLAIN SELECT * FROM ids", "error 1142"},
		{"CALL who()", "root@localhost\t1"},
		{"SELECT CURRENT_USER()", "app@%"},
		{"SELECT * FROM hidden.parent", "error 1142"},
		{"INSERT INTO child VALUES (1)", ""},
		{"INSERT INTO child VALUES (2)", "error 1452"},
		{"SHOW TABLES", "child\nids"},
		{"SHOW COLUMNS FROM unseen", "error 1142"},
		{"SELECT routine_name, routine_definition FROM information_schema.routines", "who\tNULL"},
		{"SELECT table_name, view_definition, definer FROM information_schema.views", "ids\t''\tauthor@%"},
	} {
		expect(t, app, step[1], step[0])
	}
	for _, table := range []string{"tables", "columns", "statistics", "table_constraints", "key_column_usage", "partitions"} {
		expect(t, app, "0", "SELECT COUNT(*) FROM information_schema."+table+" WHERE table_name LIKE 'unseen%' OR table_schema = 'hidden'")
	}
	run(t, root, "RENAME TABLE ids TO moved; RENAME TABLE moved TO ids; REVOKE SELECT ON hidden.parent FROM author")
	expect(t, app, "error 1356", "SELECT * FROM ids")
	run(t, root, "DROP USER author")
	expect(t, app, "error 1449", "SELECT * FROM ids")
}

func TestAccountOptionsWorkOrAreRefused(t *testing.T) {
	dir := t.TempDir()
	s := startIn(t, dir)
	run(t, s.DB(), "CREATE USER locked IDENTIFIED BY 'pw' PASSWORD EXPIRE NEVER ACCOUNT LOCK", "CREATE USER password, account COMMENT 'two'",
		"CREATE USER secure REQUIRE SSL WITH MAX_USER_CONNECTIONS 0", "CREATE USER sha IDENTIFIED WITH caching_sha2_password BY 'pw'",
		"CREATE USER hashed IDENTIFIED WITH mysql_native_password AS '*D821809F681A40A6E379B50D0463EFAE20BDD122'",
		"CREATE USER IF NOT EXISTS sha ACCOUNT LOCK", "GRANT SELECT ON main.* TO locked, secure, sha, hashed")
	for _, option := range []string{"PASSWORD EXPIRE", "PASSWORD HISTORY 3", "WITH MAX_QUERIES_PER_HOUR 5", "FAILED_LOGIN_ATTEMPTS 3", "DEFAULT ROLE locked", "IDENTIFIED BY RANDOM PASSWORD"} {
		expect(t, s.DB(), "error 1235", "CREATE USER other "+option)
		expect(t, s.DB(), "error 1235", "ALTER USER sha "+option)
	}
	must(t, s.Close())
	s = startIn(t, dir)
	for account, want := range map[string]string{
		"locked:pw": "error 3118", "locked:no": "error 1045", "secure": "error 1045", "sha:pw": "1", "sha:no": "error 1045", "hashed:pw": "1", "hashed": "error 1045",
	} {
		expect(t, s.pool(account, ""), want, "SELECT 1")
	}
	run(t, s.DB(), "ALTER USER locked ACCOUNT UNLOCK", "ALTER USER locked", "ALTER USER secure REQUIRE NONE")
	expect(t, s.pool("locked:pw", ""), "1", "SELECT 1")
	expect(t, s.pool("locked", ""), "error 1045", "SELECT 1")
	expect(t, s.pool("secure", ""), "1", "SELECT 1")
}

func TestAGrantMayNameDatabasesByAPattern(t *testing.T) {
	s := start(t)
	run(t, s.DB(), "CREATE USER app", "GRANT SELECT ON main.* TO app", "GRANT CREATE, SELECT ON `test\\_%`.* TO app", "GRANT CREATE ON my_shop.* TO app", "CREATE DATABASE testy")
	app := s.conn("app")
	expect(t, app, "0", "CREATE DATABASE test_a; CREATE TABLE test_a.t (n INT); SELECT COUNT(*) FROM test_a.t")
	expect(t, app, "test_a", "SHOW DATABASES LIKE 'test%'")
	expect(t, app, "error 1142", "DELETE FROM test_a.t")
	expect(t, app, "error 1044", "CREATE DATABASE testb")
	expect(t, app, "error 1044", "CREATE DATABASE myxshop")
}
