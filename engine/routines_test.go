package engine_test

import (
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/pkdb/pkdb/engine/internal/sqltest"
)

func TestCallSendsEveryResultInBothProtocols(t *testing.T) {
	conn := start(t).conn("root")
	run(t, conn, `CREATE PROCEDURE three(n INT, INOUT twice DOUBLE, OUT day DATE) BEGIN
		SELECT n; SELECT n FROM DUAL WHERE FALSE; SELECT 'a', NULL UNION ALL SELECT 'b', n;
		SET twice = twice * 2, day = '2024-02-29';
		IF n < 0 THEN SIGNAL SQLSTATE '45000'; END IF;
	END`)
	expect(t, conn, "1\na\tNULL\nb\t1\n3\t2024-02-29", "SET @x = 1.5; CALL three(1, @x, @d); SELECT @x, @d")
	expect(t, conn, "2\na\tNULL\nb\t2", "CALL three(?, @x, @d)", 2)
	expect(t, conn, "2\na\tNULL\nb\t2\n0.5\t2024-02-29", "CALL three(?, ?, ?)", 2, 0.25, nil)
	expect(t, conn, "-1\na\tNULL\nb\t-1\nerror 1644 (45000): Unhandled user-defined exception condition", "CALL three(?, ?, ?)", -1, 0, nil)
	expect(t, conn, "6", "SELECT @x")
	for _, filter := range []string{"LIKE ?", "WHERE Name = ?"} {
		if got := sqltest.Query(t.Context(), conn, "SHOW PROCEDURE STATUS "+filter, "three"); !strings.HasPrefix(got, "main\tthree\t") {
			t.Errorf("%s gives %q", filter, got)
		}
	}
}

func TestCallGoesOnAfterAResultThatFailsMidway(t *testing.T) {
	conn := start(t).conn("root")
	run(t, conn, "CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES "+values(2000, "(%d)"),
		`CREATE FUNCTION wide(id INT) RETURNS TEXT BEGIN IF id = 1500 THEN SIGNAL SQLSTATE '45000'; END IF; RETURN REPEAT('x', 100); END`,
		"CREATE PROCEDURE fails() SELECT wide(id) FROM t",
		"CREATE PROCEDURE recovers() BEGIN DECLARE CONTINUE HANDLER FOR SQLEXCEPTION SELECT 'handled'; CALL fails(); SELECT 'end'; END")
	for call, end := range map[string]string{"CALL fails()": "condition\n", "CALL recovers()": "handled\nend\n"} {
		if got := sqltest.Query(t.Context(), conn, call); !strings.HasPrefix(got, "xxx") || !strings.HasSuffix(got, end) {
			t.Errorf("%s ends with %q", call, got[max(len(got)-200, 0):])
		}
	}
}

func TestRoutinesSearchTheTrees(t *testing.T) {
	s := start(t)
	conn := s.conn("root")
	run(t, conn, placesTable, "INSERT INTO places VALUES "+values(2000, "(%[1]d, 0, POINT(%[1]d, 0))"),
		"CREATE PROCEDURE nearest(x DOUBLE, k INT) SELECT id FROM places ORDER BY ST_Distance(p, POINT(x, 0)) LIMIT k",
		"CREATE FUNCTION near(here POINT, r DOUBLE) RETURNS INT RETURN (SELECT COUNT(*) FROM places WHERE ST_Distance(p, here) < r)",
		`CREATE PROCEDURE marks(x INT) BEGIN
			DECLARE box POLYGON DEFAULT ST_MakeEnvelope(POINT(x - 1.5, -1), POINT(x + 1.5, 1));
			UPDATE places SET n = x WHERE MBRContains(box, p); SELECT ROW_COUNT();
		END`)
	searches := func() string {
		_, metrics := s.get("/metrics")
		return strings.Join(regexp.MustCompile(`(?m)^.*\{node=.*$`).FindAllString(metrics, -1), "\n")
	}
	for _, c := range [][2]string{
		{"CALL nearest(7.2, 2)", "7\n8"}, {"CALL nearest(99.9, 1)", "100"},
		{"SELECT near(POINT(50, 0), 2.5)", "5"}, {"SELECT near(POINT(0, 0), 2.5)", "3"},
		{"CALL marks(20)", "3"},
	} {
		before := searches()
		if expect(t, conn, c[1], c[0]); searches() == before {
			t.Errorf("%s searched no tree", c[0])
		}
	}
}

func TestKillEndsALoopWhateverItsHandlers(t *testing.T) {
	s := start(t)
	conn, admin := s.conn("root"), s.pool("root", "")
	run(t, conn, "CREATE PROCEDURE spins() BEGIN DECLARE CONTINUE HANDLER FOR SQLEXCEPTION BEGIN END; again: LOOP ITERATE again; END LOOP; END",
		"CREATE FUNCTION sleeps() RETURNS INT BEGIN DECLARE CONTINUE HANDLER FOR SQLEXCEPTION BEGIN END; LOOP DO SLEEP(1); END LOOP; RETURN 1; END")
	for _, endless := range []string{"CALL spins()", "SELECT sleeps()"} {
		var done sync.WaitGroup
		done.Go(func() { expect(t, conn, "error 1317", endless) })
		run(t, admin, "KILL QUERY "+running(t, admin, endless))
		done.Wait()
	}
	s.awaitIdle()
}

func TestFunctionsThatWriteLoseNoUpdate(t *testing.T) {
	s := start(t)
	db := s.pool("root", "")
	run(t, db, "CREATE TABLE counter (id INT PRIMARY KEY, n INT); INSERT INTO counter VALUES (1, 0); CREATE TABLE taken (n INT PRIMARY KEY)",
		"CREATE FUNCTION take() RETURNS INT BEGIN UPDATE counter SET n = n + 1 WHERE id = 1; RETURN (SELECT n FROM counter); END")
	var clients sync.WaitGroup
	for _, statement := range []string{"INSERT INTO taken VALUES (take())", "SET @n = take(); INSERT INTO taken VALUES (@n)"} {
		for range 3 {
			clients.Go(func() {
				for range 30 {
					run(t, db, statement)
				}
			})
		}
	}
	clients.Wait()
	expect(t, db, "180\t180", "SELECT COUNT(*), MAX(n) FROM taken")
	s.awaitIdle()
}

func TestRoutinesNeedPrivileges(t *testing.T) {
	s := start(t)
	root := s.conn("root")
	run(t, root, "CREATE TABLE t (n INT); CREATE TABLE secrets (n INT); CREATE USER app; GRANT SELECT ON main.t TO app",
		"CREATE PROCEDURE p() SELECT 1; CREATE FUNCTION p() RETURNS INT RETURN 2; CREATE PROCEDURE peeks() SQL SECURITY INVOKER SELECT COUNT(*) FROM secrets",
		"CREATE TRIGGER g BEFORE INSERT ON t FOR EACH ROW SET NEW.n = 1")
	app := s.conn("app")
	for statement, want := range map[string]string{
		"CALL p()": "error 1370", "SELECT p()": "error 1370", "SHOW CREATE FUNCTION p": "error 1370",
		"DROP FUNCTION p": "error 1370", "ALTER PROCEDURE p COMMENT ''": "error 1370",
		"CREATE FUNCTION f() RETURNS INT RETURN 1": "error 1044",
		"DROP TRIGGER g": "error 1142", "SHOW CREATE TRIGGER g": "error 1142",
		"CREATE TRIGGER h AFTER DELETE ON t FOR EACH ROW SET @x = 1":                        "error 1142",
		"SHOW PROCEDURE STATUS; SHOW TRIGGERS; SELECT * FROM information_schema.parameters": "",
	} {
		expect(t, app, want, statement)
	}
	run(t, root, "GRANT EXECUTE ON PROCEDURE main.p TO app")
	expect(t, app, "1", "CALL p()")
	expect(t, app, "error 1370", "SELECT p()")
	run(t, root, "GRANT EXECUTE, CREATE ROUTINE, ALTER ROUTINE ON main.* TO app")
	expect(t, app, "2", "SELECT p()")
	expect(t, app, "error 1142", "CALL peeks()")
	expect(t, app, "error 1227", "CREATE DEFINER = root@localhost FUNCTION f() RETURNS INT RETURN 1")
	expect(t, app, "app@%", "CREATE FUNCTION f() RETURNS INT RETURN 1; SELECT definer FROM information_schema.routines WHERE routine_name = 'f'; DROP FUNCTION f")
	run(t, root, "REVOKE EXECUTE ON main.* FROM app")
	expect(t, app, "error 1370", "SELECT p()")
}
