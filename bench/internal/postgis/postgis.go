// Package postgis starts a scratch PostgreSQL server with PostGIS, on loopback.
package postgis

import (
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"strconv"
	"syscall"

	_ "github.com/jackc/pgx/v5/stdlib" // registers the driver "pgx"

	"github.com/pkdb/pkdb/bench/internal/daemon"
)

// Where Debian's package puts things.
const (
	binaries  = "/usr/lib/postgresql/15/bin"
	extension = "/usr/share/postgresql/15/extension/postgis.control"
)

// A Server is a running server, whose data is deleted when it is closed.
type Server struct {
	// DB is a pool of connections to a database that has PostGIS, and DSN its address.
	DB  *sql.DB
	DSN string

	dir     string
	owner   *syscall.Credential
	process *daemon.Daemon
}

// Start starts a server with the given settings, such as "shared_buffers=2GB".
func Start(ctx context.Context, settings ...string) (_ *Server, err error) {
	if _, err := os.Stat(extension); err != nil {
		return nil, errors.New("PostGIS is not installed; run: apt-get install postgresql-15-postgis-3")
	}
	s := new(Server)
	if s.dir, err = os.MkdirTemp("", "postgis"); err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, s.Close())
		}
	}()
	password := rand.Text()
	if err := s.initialize(password); err != nil {
		return nil, err
	}
	port, err := daemon.FreePort()
	if err != nil {
		return nil, err
	}
	s.DSN = "postgres://bench:" + password + "@127.0.0.1:" + port + "/postgres?sslmode=disable"
	if s.DB, err = sql.Open("pgx", s.DSN); err != nil {
		return nil, err
	}
	args := []string{"-D", "data"}
	for _, setting := range append(settings, "listen_addresses=127.0.0.1", "port="+port, "unix_socket_directories=") {
		args = append(args, "-c", setting)
	}
	if s.process, err = daemon.Start(ctx, s.command("postgres", args...), filepath.Join(s.dir, "log"), s.DB); err != nil {
		return nil, err
	}
	if _, err := s.DB.ExecContext(ctx, "CREATE EXTENSION postgis"); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *Server) initialize(password string) error {
	passwordFile := filepath.Join(s.dir, "password")
	if err := os.WriteFile(passwordFile, []byte(password), 0o600); err != nil {
		return err
	}
	if os.Geteuid() == 0 { // as which PostgreSQL refuses to run
		account, err := user.Lookup("postgres")
		if err != nil {
			return err
		}
		uid, _ := strconv.Atoi(account.Uid) // they are numbers on Unix
		gid, _ := strconv.Atoi(account.Gid)
		s.owner = &syscall.Credential{Uid: uint32(uid), Gid: uint32(gid)}
		if err := errors.Join(os.Chown(s.dir, uid, gid), os.Chown(passwordFile, uid, gid)); err != nil {
			return err
		}
	}
	output, err := s.command("initdb", "-D", "data", "-U", "bench", "-A", "scram-sha-256", "--pwfile", passwordFile, "--no-sync").CombinedOutput()
	if err != nil {
		return fmt.Errorf("initdb: %w\n%s", err, output)
	}
	return nil
}

func (s *Server) command(name string, args ...string) *exec.Cmd {
	c := exec.Command(filepath.Join(binaries, name), args...)
	c.Dir, c.SysProcAttr = s.dir, &syscall.SysProcAttr{Credential: s.owner}
	return c
}

// Close stops the server and deletes its data.
func (s *Server) Close() error {
	var err error
	if s.DB != nil {
		err = s.DB.Close()
	}
	s.process.Stop(syscall.SIGINT) // a fast shutdown
	return errors.Join(err, os.RemoveAll(s.dir))
}
