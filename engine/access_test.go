package engine_test

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/x509"
	"database/sql"
	"encoding/pem"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine"
)

func TestGrantsPersistAndAreEnforced(t *testing.T) {
	dir := t.TempDir()
	s := startIn(t, dir)
	run(t, s.pool("root", ""), placesTable, strings.Replace(placesTable, "places", "secrets", 1),
		"INSERT INTO places VALUES (1, 0, POINT(0, 0)); INSERT INTO secrets VALUES (1, 42, POINT(0, 0))",
		"CREATE USER app IDENTIFIED BY 'pw'; CREATE USER app@'10.0.0.1'; CREATE ROLE reader; GRANT SELECT ON main.places TO reader; GRANT reader TO app",
		"GRANT UPDATE ON main.places TO app",
		"CREATE SQL SECURITY INVOKER VIEW shown AS SELECT * FROM places; CREATE DATABASE own; CREATE SQL SECURITY INVOKER VIEW own.v AS SELECT * FROM main.shown",
		"GRANT SELECT, UPDATE ON main.shown TO app; GRANT ALL ON own.* TO app")
	expect(t, s.DB(), "error 1396", "CREATE USER half, app")
	must(t, s.Close())

	s = startIn(t, dir)
	for _, account := range []string{"app", "app:wrong", "nobody:pw", "half", "root:guess"} {
		expect(t, s.pool(account, ""), "error 1045", "SELECT 1")
	}
	expect(t, s.pool("reader", ""), "error 3118", "SELECT 1")
	app, other := s.conn("app:pw"), s.conn("root")
	expect(t, app, "1\t1", "SELECT id, BOX_COUNT('places', 'p', 0, 0, 1, 1) FROM KNN('places', 'p', 1, POINT(0, 0))")
	expect(t, app, "places", "SELECT table_name FROM PKD_INDEXES()")
	expect(t, app, "app", "SELECT DISTINCT user FROM information_schema.processlist")
	var otherID string
	must(t, other.QueryRowContext(t.Context(), "SELECT CONNECTION_ID()").Scan(&otherID))
	for query, want := range map[string]string{
		"SELECT * FROM secrets":                                              "error 1142",
		"SELECT * FROM KNN('secrets', 'p', 1, POINT(0, 0))":                  "error 1142",
		"SELECT BOX_COUNT('secrets', 'p', 0, 0, 1, 1)":                       "error 1142",
		"UPDATE places SET n = (SELECT n FROM secrets)":                      "error 1142",
		"SELECT * FROM mysql.innodb_table_stats":                             "error 1142",
		"SELECT COUNT(*) > 0 FROM performance_schema.session_variables":      "1",
		"DELETE FROM places":                                                 "error 1142",
		"DELETE FROM own.v":                                                  "error 1142",
		"INSERT INTO own.v VALUES (2, 0, POINT(0, 0))":                       "error 1142",
		"UPDATE own.v SET n = n":                                             "",
		"DROP TABLE places":                                                  "error 1142",
		"LOCK TABLES secrets WRITE":                                          "error 1044",
		"LOAD DATA LOCAL INFILE 'x' INTO TABLE places":                       "error 1142",
		"SELECT * FROM mysql.user":                                           "error 1142",
		"GRANT ALL ON *.* TO app":                                            "error 1142",
		"ALTER USER root@localhost IDENTIFIED BY 'mine'":                     "error 1227",
		"ALTER USER app@'10.0.0.1' IDENTIFIED BY 'mine'":                     "error 1227",
		"SELECT * FROM PKD_BACKUP()":                                         "error 1227",
		"SET GLOBAL max_connections = 1":                                     "error 1227",
		"SET @a = 1, @@global.pkd_pushdown = OFF":                            "error 1227",
		"SET GLOBAL TRANSACTION READ ONLY":                                   "error 1227",
		"PREPARE s FROM 'SET GLOBAL max_connections = 1'; EXECUTE s":         "error 1227",
		"KILL " + otherID:                                                    "error 1227",
		"ALTER USER app IDENTIFIED BY 'new'; SET SESSION pkd_pushdown = OFF": "",
	} {
		expect(t, app, want, query)
	}
	expect(t, s.pool("app:new", ""), "1", "SELECT COUNT(*) FROM places")
	run(t, other, "REVOKE reader FROM app")
	expect(t, app, "error 1142", "SELECT COUNT(*) FROM places")
}

// elsewhere is a loopback listener that claims to be, and to be reached from,
// another machine's address.
type elsewhere struct {
	net.Listener
	claimsAddr bool
}

var farAway = &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1), Port: 1}

func (l elsewhere) Addr() net.Addr {
	if l.claimsAddr {
		return farAway
	}
	return l.Listener.Addr()
}

func (l elsewhere) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return farConn{conn}, err
}

type farConn struct{ net.Conn }

func (farConn) RemoteAddr() net.Addr { return farAway }

func TestRootNeedsAPasswordBeyondLoopback(t *testing.T) {
	listen := func(s *server, claimsAddr bool) chan error {
		l, err := net.Listen("tcp", "127.0.0.1:0")
		must(t, err)
		served := make(chan error, 1)
		go func() { served <- s.Serve(elsewhere{l, claimsAddr}) }()
		s.address = l.Addr().String()
		return served
	}
	dir := t.TempDir()
	s := startIn(t, dir)
	if err := <-listen(s, true); err == nil || !strings.Contains(err.Error(), "--root-password-file") {
		t.Errorf("serving the network gave %v", err)
	}
	run(t, s.DB(), "CREATE USER root@'%'")
	listen(s, false)
	expect(t, s.pool("root", ""), "error 1045", "SELECT 1")
	must(t, s.Close())

	file := filepath.Join(t.TempDir(), "password")
	must(t, os.WriteFile(file, []byte("s3cret\n"), 0o600))
	s = startIn(t, dir, func(c *config.Config) { c.RootPasswordFile = file })
	expect(t, s.pool("root", ""), "error 1045", "SELECT 1")
	listen(s, true)
	expect(t, s.pool("root:s3cret", ""), "", "CREATE DATABASE allowed")
	run(t, s.DB(), "DROP USER root@'%', root@localhost")
	must(t, s.Close())

	s = startIn(t, dir)
	expect(t, s.pool("root", ""), "error 1045", "SELECT 1")
	expect(t, s.DB(), "", "DROP DATABASE allowed")
}

func withCertificate(t *testing.T) func(*config.Config) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	must(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour)}
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key)
	must(t, err)
	keyBytes, err := x509.MarshalPKCS8PrivateKey(key)
	must(t, err)
	path := filepath.Join(t.TempDir(), "server.pem")
	must(t, os.WriteFile(path, append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: keyBytes})...), 0o600))
	return func(c *config.Config) { c.TLSCert, c.TLSKey = path, path }
}

func TestTLSCanBeRequired(t *testing.T) {
	s := start(t, withCertificate(t), func(c *config.Config) { c.RequireTLS, c.MaxPacketSize = true, config.MiB })
	run(t, s.DB(), "CREATE USER native IDENTIFIED WITH mysql_native_password BY 'pw'", "CREATE USER sha IDENTIFIED WITH caching_sha2_password BY 'pw'",
		"GRANT SELECT ON main.* TO native, sha")
	expect(t, s.pool("native:pw", ""), "error 3159", "SELECT 1")
	for _, user := range []string{"native", "sha"} {
		expect(t, s.pool(user+":wrong", "tls=skip-verify"), "error 1045", "SELECT 1")
		db := s.pool(user+":pw", "tls=skip-verify")
		expect(t, db, "error 1153", "SELECT '"+strings.Repeat("x", 2<<20)+"'")
		expect(t, db, "2", "SELECT ? + 1", 1)
	}

	socket := filepath.Join(t.TempDir(), "s")
	l, err := net.Listen("unix", socket)
	must(t, err)
	go s.Serve(l) //nolint:errcheck // the query below fails if this does
	local, err := sql.Open("mysql", fmt.Sprintf("root@unix(%s)/main", socket))
	must(t, err)
	expect(t, local, "1", "SELECT 1")
	must(t, local.Close())
}

func TestFilesAreOutOfReachByDefault(t *testing.T) {
	path := filepath.Join(t.TempDir(), "numbers")
	must(t, os.WriteFile(path, []byte("1\n2\n"), 0o600))
	s := start(t, func(c *config.Config) { c.MaxTransactionSize = 2 * config.MiB })
	db := s.pool("root", "")
	run(t, db, "CREATE TABLE t (n INT); CREATE USER loader; GRANT INSERT ON main.t TO loader")
	for _, query := range fileStatements(path) {
		expect(t, db, "error 1290", query)
	}
	mysql.RegisterReaderHandler("numbers", func() io.Reader { return strings.NewReader(strings.Repeat("3\n", 5000)) })
	mysql.RegisterReaderHandler("many", func() io.Reader { return strings.NewReader(strings.Repeat("3\n", 500_000)) })
	loader := s.pool("loader", "")
	expect(t, loader, "error 1197", "LOAD DATA LOCAL INFILE 'Reader::many' INTO TABLE t")
	run(t, loader, "LOAD DATA LOCAL INFILE 'Reader::numbers' INTO TABLE t")
	expect(t, db, "15000", "SELECT SUM(n) FROM t")
}

func fileStatements(path string) []string {
	return []string{
		"SELECT LOAD_FILE('" + path + "')", "LOAD DATA INFILE '" + path + "' INTO TABLE t",
		"SELECT 1 INTO OUTFILE '" + path + "'", "SELECT 1 INTO DUMPFILE '" + path + "'",
	}
}

func TestFileDirCannotBeLeft(t *testing.T) {
	base := t.TempDir()
	inside, sibling := filepath.Join(base, "files"), filepath.Join(base, "files2")
	must(t, errors.Join(os.Mkdir(inside, 0o700), os.Mkdir(sibling, 0o700), os.WriteFile(filepath.Join(sibling, "secret"), []byte("1\n"), 0o600),
		os.Symlink(sibling, filepath.Join(inside, "door")), os.Symlink(filepath.Join(sibling, "secret"), filepath.Join(inside, "alias")),
		os.Symlink(filepath.Join(sibling, "new"), filepath.Join(inside, "dangling"))))
	s := start(t, func(c *config.Config) { c.FileDir = inside })
	db := s.pool("root", "")
	run(t, db, "CREATE TABLE t (n INT); CREATE USER plain; GRANT ALL ON main.* TO plain",
		"SELECT 7 INTO OUTFILE 'seven'", "LOAD DATA INFILE '"+inside+"/seven' INTO TABLE t")
	expect(t, db, "7\t370A\tNULL", "SELECT n, HEX(LOAD_FILE('seven')), LOAD_FILE('missing') FROM t")
	for _, path := range []string{sibling + "/secret", "../files2/secret", inside + "/../files2/new", "door/secret", "door/new", "alias", "dangling"} {
		for _, query := range fileStatements(path) {
			expect(t, db, "error 1290", query)
		}
	}
	for _, query := range fileStatements("seven") {
		expect(t, s.pool("plain", ""), "error 1227", query)
	}
	c := config.Default()
	c.FileDir = base
	if _, err := engine.Open(filepath.Join(base, "data"), engine.WithConfig(c)); err == nil {
		t.Error("file-dir may hold the data directory")
	}
}
