package main

import (
	"crypto/x509"
	"database/sql"
	"encoding/pem"
	"flag"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pkdb/pkdb/engine"
)

var mysqlFlag = flag.String("mysql", "", "MySQL's mysqld, to be the source in place of MariaDB")

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func newSource(t *testing.T, options ...string) *server {
	if _, err := exec.LookPath("mariadbd"); err != nil {
		t.Skip("this needs Debian's mariadb-server")
	}
	source, err := settings{dir: t.TempDir(), mysql: *mysqlFlag}.startSource(t.Context(), append(options, "--innodb-flush-log-at-trx-commit=0")...)
	must(t, err)
	t.Cleanup(source.close)
	source.SetMaxOpenConns(1) // so that settings and transactions last
	return source
}

// A pair is a source, and an engine that follows it.
type pair struct {
	*engine.Engine
	t      *testing.T
	source *server
	dir    string
}

func follow(t *testing.T, source *server, user, database string) *pair {
	p := &pair{t: t, source: source, dir: t.TempDir()}
	p.open(user + "@tcp(" + source.address + ")/" + database)
	t.Cleanup(func() { must(t, p.Close()) })
	return p
}

func (p *pair) open(dsn string) {
	if p.Engine != nil {
		must(p.t, p.Close())
	}
	var err error
	p.Engine, err = engine.Open(p.dir, engine.Follow(dsn), engine.WithLogger(slog.New(slog.NewTextHandler(p.t.Output(), nil))))
	must(p.t, err)
}

// agree runs statements on the source, and compares a database.
func (p *pair) agree(database string, statements ...string) {
	p.t.Helper()
	must(p.t, run(p.t.Context(), p.source, statements...))
	connector, err := p.Connector("/?time_zone=%27%2B00:00%27")
	must(p.t, err)
	replica := sql.OpenDB(connector)
	defer func() { _ = replica.Close() }()
	must(p.t, await(p.t.Context(), replica, p.source))
	found, err := difference(p.t.Context(), p.source.DB, replica, database)
	if must(p.t, err); found != "" {
		p.t.Fatalf("after %q,\n%s", statements, found)
	}
}

func (p *pair) expect(want, query string) {
	p.t.Helper()
	rows, _, err := table(p.t.Context(), p.DB(), query)
	var got string
	for _, row := range rows {
		got += strings.Join(row, " ") + "\n"
	}
	if err != nil {
		got = err.Error()
	}
	if !strings.Contains(got, want) || want == "" && err != nil {
		p.t.Errorf("%s gives %q; want %q", query, got, want)
	}
}

func (p *pair) get(route string) (int, string) {
	recorder := httptest.NewRecorder()
	p.Monitor().ServeHTTP(recorder, httptest.NewRequest(http.MethodGet, route, nil))
	body, _ := io.ReadAll(recorder.Body)
	return recorder.Code, string(body)
}

// stops waits until following has, and checks why.
func (p *pair) stops(because ...string) {
	p.t.Helper()
	var failure string
	for deadline := time.Now().Add(30 * time.Second); failure == "" && time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		failure, _ = status(p.t.Context(), p.DB(), "Last_Error")
	}
	for _, part := range because {
		if code, _ := p.get("/healthz"); !strings.Contains(failure, part) || code != http.StatusServiceUnavailable || strings.Contains(failure, "hunter") {
			p.t.Fatalf("health is %d, and the error %q; want %q", code, failure, part)
		}
	}
}

const everyType = `(n INT, a TINYINT, b TINYINT UNSIGNED, c SMALLINT UNSIGNED, d MEDIUMINT, e MEDIUMINT UNSIGNED, f INT UNSIGNED, g BIGINT, h BIGINT UNSIGNED,
	i FLOAT, j DOUBLE, k DECIMAL(65,30), l BIT(64), m YEAR, o DATE, p DATETIME(6), q TIMESTAMP(3) NULL, r TIME(6), r0 TIME, r2 TIME(2), s ENUM('x','é'), t SET('x','y','z'),
	u CHAR(5), v VARCHAR(300) CHARACTER SET latin1, w TEXT CHARACTER SET utf16, w2 VARCHAR(9) CHARACTER SET utf8mb3, x BINARY(4), y LONGBLOB, z JSON, geo GEOMETRY,
	twice BIGINT AS (2 * n) VIRTUAL, thrice BIGINT AS (3 * n) STORED, KEY (twice))`

const everyValue = ` (n, a, b, c, d, e, f, g, h, i, j, k, l, m, o, p, q, r, r0, r2, s, t, u, v, w, w2, x, y, z, geo) VALUES
	(1, -128, 255, 65535, -8388608, 16777215, 4294967295, -9223372036854775808, 18446744073709551615, 1.2345678, 0.1e-300,
	 -12345678901234567890123456789012345.123456789012345678901234567891, 18446744073709551615, 2155, '9999-12-31', '1000-01-01 00:00:00.000001',
	 '2038-01-19 03:14:07.999', '-838:59:58.000001', '-00:00:01', '-00:00:00.01', 'é', 'x,z', '😀 ', '€ÿ', '😀é', 'ñ', 0x6100, 0x00ff00,
	 '{"b": [1, 2.5, 1.0, 18446744073709551615, "\\u00e9\\"", null], "aa": {}}', ST_GeomFromText('POLYGON((0 0,1 0,1 1,0 0))')),
	(2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, '0000-00-00', '0000-00-00', '0000-00-00', 0, 0, 0, 'no such', '', '', '', '', '', '', '', 'null', POINT(0, 0)),
	(3, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)`

func TestFollowing(t *testing.T) {
	source := newSource(t)
	must(t, run(t.Context(), source, "SET sql_mode = ''", "CREATE DATABASE shop", "CREATE DATABASE other", "USE shop",
		"CREATE TABLE copied "+everyType, "INSERT INTO copied"+everyValue, "CREATE TABLE old (n INT) ENGINE = MyISAM", "INSERT INTO old VALUES (1), (1)",
		"CREATE VIEW b AS SELECT n FROM old", "CREATE VIEW a AS SELECT COUNT(*) n FROM b"))
	p := follow(t, source, "root", "shop")
	step := func(name string, test func()) {
		t.Run(name, func(t *testing.T) {
			p.t = t
			test()
		})
		p.t = t
	}
	step("every type arrives exactly", func() {
		p.agree("shop")
		p.expect("2", "SELECT n FROM shop.a")
		p.agree("shop", "CREATE TABLE logged "+everyType, "INSERT INTO logged"+everyValue)
		// Without a key, a row is found by all its values.
		p.agree("shop", "UPDATE copied SET n = n + 10", "DELETE FROM logged", "DELETE FROM old LIMIT 1")
		p.expect("22", "SELECT twice FROM shop.copied WHERE twice = 22")
	})
	step("foreign keys cascade, and triggers fire once", func() {
		p.agree("shop", "CREATE TABLE parent (id INT PRIMARY KEY, up INT, FOREIGN KEY (up) REFERENCES parent (id) ON DELETE CASCADE)",
			"CREATE TABLE child (id INT PRIMARY KEY, parent INT, FOREIGN KEY (parent) REFERENCES parent (id) ON DELETE SET NULL ON UPDATE CASCADE)",
			"CREATE TABLE careless (parent INT, FOREIGN KEY (parent) REFERENCES parent (id) ON DELETE CASCADE) ENGINE = MyISAM",
			"CREATE TABLE notes (parent INT)", "CREATE TRIGGER note AFTER INSERT ON child FOR EACH ROW INSERT INTO notes VALUES (NEW.parent)", "INSERT INTO careless VALUES (3)",
			"INSERT INTO parent VALUES (1, NULL), (2, 1), (3, 2), (4, NULL), (5, NULL)", "INSERT INTO child VALUES (1, 3), (2, 4), (3, 5)",
			"DELETE FROM parent WHERE id = 1", "UPDATE parent SET id = 40 WHERE id = 4",
			"SET foreign_key_checks = 0", "DELETE FROM parent WHERE id = 5", "SET foreign_key_checks = 1",
			"BEGIN", "INSERT INTO parent VALUES (6, NULL)", "SAVEPOINT s", "INSERT INTO child VALUES (6, 6)", "ROLLBACK TO s", "COMMIT")
	})
	step("definitions follow", func() {
		p.agree("shop", "CREATE TABLE places (id INT PRIMARY KEY, name VARCHAR(9) UNIQUE, at POINT NOT NULL, code INT, FULLTEXT words (name), CONSTRAINT ok CHECK (id > 0)) ROW_FORMAT = DYNAMIC",
			"INSERT INTO places VALUES (1, 'a', POINT(1, 1), 7), (2, 'b', POINT(2, 2), 8)", "CREATE EVENT tick ON SCHEDULE EVERY 1 YEAR DO SET @a = 1",
			"ALTER TABLE places DROP INDEX words, DROP CONSTRAINT ok, ADD made DATETIME(6) NOT NULL DEFAULT NOW(6), MODIFY code DECIMAL(5,2), ALGORITHM = COPY",
			"CREATE TABLE parts (id INT PRIMARY KEY) PARTITION BY HASH (id) PARTITIONS 2", "INSERT INTO parts VALUES (1), (2)", "ALTER TABLE parts REMOVE PARTITIONING",
			"CREATE TABLE made AS SELECT id, name FROM places", "TRUNCATE parts", "CREATE INDEX named ON made (name)", "DROP INDEX named ON made",
			"CREATE TABLE other.t (n INT)", "INSERT INTO other.t VALUES (1)", "RENAME TABLE made TO other.made", "OPTIMIZE TABLE places")
		p.agree("shop", "CREATE TABLE _places_new LIKE places", "ALTER TABLE _places_new ADD extra INT DEFAULT 3 AFTER id",
			"INSERT INTO _places_new (id, name, at, code, made) SELECT * FROM places", "RENAME TABLE places TO _places_old, _places_new TO places", "DROP TABLE _places_old")
	})
	step("only trees may be added here", func() {
		for _, statement := range []string{"DELETE FROM shop.places WHERE id = 99", "INSERT INTO shop.parts VALUES (9)", "UPDATE shop.b SET n = 2", "TRUNCATE shop.parts",
			"DROP TABLE shop.parts", "ALTER TABLE shop.places ADD UNIQUE (code)", "CREATE TABLE shop.mine (n INT)", "RENAME TABLE shop.parts TO main.parts", "DROP DATABASE shop"} {
			p.expect("Error 1290", statement)
		}
		must(p.t, run(p.t.Context(), p.DB(), "ALTER TABLE shop.places ADD SPATIAL INDEX (at)", "CREATE TABLE main.mine SELECT id FROM shop.places", "CREATE USER me"))
		p.agree("shop", "ALTER TABLE places DROP extra", "UPDATE places SET at = POINT(9, 9) WHERE id = 1")
		p.expect("PkdKNN", "EXPLAIN PLAN SELECT id FROM shop.places ORDER BY ST_Distance(at, POINT(8, 8)) LIMIT 1")
		p.expect("1", "SELECT id FROM shop.places ORDER BY ST_Distance(at, POINT(8, 8)) LIMIT 1")
	})
	step("it says how it is", func() {
		p.expect("Yes Yes shop 0", "SHOW SLAVE STATUS")
		_, metrics := p.get("/metrics")
		if code, body := p.get("/healthz"); code != http.StatusOK || !strings.Contains(metrics, "\npkdb_follow_lag_seconds 0\n") {
			p.t.Errorf("health is %d, %s, or the lag is missing", code, body)
		}
		p.expect("Error 1772", "SELECT MASTER_GTID_WAIT('nonsense', 1)")
	})
	step("it is read-only without its source, until it is reset", func() {
		p.expect("Error 3081", "RESET REPLICA ALL")
		p.open("")
		p.expect("Error 1290", "DELETE FROM shop.parts")
		must(p.t, run(p.t.Context(), p.DB(), "RESET REPLICA ALL", "INSERT INTO shop.parts VALUES (9)"))
		p.open("root@tcp(" + source.address + ")/shop")
		p.stops("has a database shop, and so has this server")
	})
}

func TestWhatCannotBeFollowedStopsIt(t *testing.T) {
	source := newSource(t)
	do := func(statements ...string) { must(t, run(t.Context(), source, statements...)) }
	do("CREATE DATABASE other")
	for _, c := range []struct{ statements, because string }{
		{"SET binlog_format = STATEMENT; INSERT INTO t VALUES (3, 3); SET binlog_format = ROW", "a statement in place of its rows"},
		{"SET binlog_row_image = MINIMAL; UPDATE t SET n = 5; SET binlog_row_image = FULL", "only parts of its rows"},
		{"ALTER TABLE t TRUNCATE PARTITION p0", "which rows that changes"},
		{"SET sql_log_bin = 0; INSERT INTO t VALUES (3, 3); SET sql_log_bin = 1; DELETE FROM t", "the row is missing"},
		{"CREATE TABLE other.u (n INT); RENAME TABLE other.u TO u", "not followed"},
		{"XA START 'x'; DELETE FROM t; XA END 'x'; XA PREPARE 'x'; XA COMMIT 'x'", "XA transaction"},
	} {
		do(append(empty("shop"), "USE shop", "CREATE TABLE t (id INT PRIMARY KEY, n INT) PARTITION BY HASH (id) PARTITIONS 2", "INSERT INTO t VALUES (1, 1)")...)
		p := follow(t, source, "root", "shop")
		p.agree("shop")
		do(strings.Split("INSERT INTO t VALUES (2, 2); "+c.statements, "; ")...)
		p.stops(c.because, "empty data directory")
		p.expect("2 3\n", "SELECT COUNT(*), SUM(n) FROM shop.t")
	}

	// These can be mended on the source.
	do("CREATE USER repl@'127.0.0.1' IDENTIFIED BY 'hunter2'", "GRANT SELECT ON shop.t TO repl@'127.0.0.1'", "SET GLOBAL binlog_format = STATEMENT")
	follow(t, source, "repl:hunter3", "shop").stops("refuses the user repl", "follow-password")
	p := follow(t, source, "repl:hunter2", "shop")
	for _, c := range []struct{ because, remedy string }{
		{"binlog_format is 'STATEMENT'", "SET GLOBAL binlog_format = ROW, GLOBAL binlog_row_image = MINIMAL"},
		{"binlog_row_image is 'MINIMAL'", "SET GLOBAL binlog_row_image = FULL"},
		{"lacks a grant", "GRANT SELECT, RELOAD ON *.* TO repl@'127.0.0.1'"},
		{"REPLICATION SLAVE", "GRANT REPLICATION SLAVE ON *.* TO repl@'127.0.0.1'"},
	} {
		p.stops(c.because)
		do(c.remedy)
		p.expect("", "START REPLICA")
	}
	p.agree("shop", "INSERT INTO t VALUES (7, 7)")

	another := newSource(t)
	must(t, run(t.Context(), another, slices.Repeat(empty("shop"), 60)...))
	p.open("root@tcp(" + another.address + ")/shop")
	p.stops("another source")
	p.open("root@tcp(" + source.address + ")/other")
	p.stops("follows shop, and the DSN names another")

	do("DELETE FROM t", "FLUSH BINARY LOGS")
	for logs := [][]string{nil, nil}; len(logs) > 1; time.Sleep(50 * time.Millisecond) { // MariaDB keeps one until a checkpoint
		do("PURGE BINARY LOGS BEFORE NOW() + INTERVAL 1 DAY")
		logs, _, _ = table(t.Context(), source.DB, "SHOW BINARY LOGS")
	}
	p.open("root@tcp(" + source.address + ")/shop")
	p.stops("purged", "empty data directory")
}

func TestASourceNeedsABinaryLog(t *testing.T) {
	follow(t, newSource(t, "--skip-log-bin"), "root", "").stops("keeps no binary log", "log_bin")
}

func TestTheDSNCanAskForTLS(t *testing.T) {
	borrowed := httptest.NewTLSServer(nil) // for its certificate
	borrowed.Close()
	own, dir := borrowed.TLS.Certificates[0], t.TempDir()
	key, err := x509.MarshalPKCS8PrivateKey(own.PrivateKey)
	must(t, err)
	for name, block := range map[string]*pem.Block{"cert": {Type: "CERTIFICATE", Bytes: own.Certificate[0]}, "key": {Type: "PRIVATE KEY", Bytes: key}} {
		must(t, os.WriteFile(dir+"/"+name, pem.EncodeToMemory(block), 0o600))
	}
	source := newSource(t, "--ssl-cert="+dir+"/cert", "--ssl-key="+dir+"/key")
	must(t, run(t.Context(), source, "CREATE USER repl@'127.0.0.1' REQUIRE SSL", "GRANT SELECT, RELOAD, REPLICATION SLAVE ON *.* TO repl@'127.0.0.1'", "CREATE DATABASE shop"))
	follow(t, source, "repl", "shop").stops("refuses the user repl")
	p := follow(t, source, "repl", "shop?tls=skip-verify")
	p.agree("shop")
	p.agree("shop", "CREATE TABLE shop.t (n INT)", "INSERT INTO shop.t VALUES (1)")
}
