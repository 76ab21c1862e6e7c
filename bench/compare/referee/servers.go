package referee

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"sync"

	"github.com/pkdb/pkdb/bench/internal/daemon"
	"github.com/pkdb/pkdb/bench/internal/mariadb"
	"github.com/pkdb/pkdb/bench/internal/program"
)

// A Court is what referees share: a scratch directory, a MariaDB, and pkdb's program.
type Court struct {
	Options
	dir string

	mu      sync.Mutex
	mariaDB *daemon.Daemon
	address string
}

// Options say how pkdb is run.
type Options struct {
	// Binary is its program, or empty for a new build.
	Binary string
	// Plain turns its optimizer off.
	Plain bool
}

// Open starts MariaDB, and builds pkdb if it has to.
func Open(ctx context.Context, options Options) (_ *Court, err error) {
	c := &Court{Options: options}
	// In memory, where there is such a place, a commit does not wait for a disk.
	if c.dir, err = os.MkdirTemp("/dev/shm", "compare"); err != nil {
		if c.dir, err = os.MkdirTemp("", "compare"); err != nil {
			return nil, err
		}
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, c.Close())
		}
	}()
	if c.Binary == "" {
		if c.Binary, err = program.Build(ctx, c.dir); err != nil {
			return nil, err
		}
	}
	_, err = c.replaceMariaDB(ctx, "")
	return c, err
}

// replaceMariaDB starts an empty MariaDB in place of the one at an address, unless another
// referee has done so already. It returns the address of the one that now runs.
func (c *Court) replaceMariaDB(ctx context.Context, lost string) (_ string, err error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.address != lost {
		return c.address, nil
	}
	c.mariaDB.Stop(os.Kill)
	dir := filepath.Join(c.dir, "reference")
	if err := errors.Join(os.RemoveAll(dir), os.Mkdir(dir, 0o700)); err != nil {
		return "", err
	}
	c.mariaDB, c.address, err = mariadb.Start(ctx, dir,
		"--character-set-server=utf8mb4", "--collation-server="+mariaDBCollation, "--sql-mode="+mariaDBMode,
		"--skip-character-set-client-handshake", // or parameters would have the driver's collation
		"--skip-stack-trace",                    // or a crash would take seconds
		"--innodb-autoinc-lock-mode=0",          // which reserves no ids ahead
		"--innodb-flush-log-at-trx-commit=0", "--innodb-doublewrite=0", "--innodb-file-per-table=0",
		"--innodb-log-file-size=16M", "--innodb-stats-persistent=0")
	return c.address, err
}

// Close stops MariaDB and deletes all data. The referees must be closed first.
func (c *Court) Close() error {
	c.mariaDB.Stop(os.Kill)
	return os.RemoveAll(c.dir)
}

// A pkdbServer serves one referee. If it were shared, a crash would have several
// suspects, and one round's DDL could make another's INSERT start again and skip an id.
type pkdbServer struct {
	binary, data string
	process      *daemon.Daemon
}

// start returns the address of a new, empty server.
func (p *pkdbServer) start(ctx context.Context) (address string, err error) {
	port, err := daemon.FreePort()
	if err := errors.Join(err, os.RemoveAll(p.data)); err != nil {
		return "", err
	}
	address = "127.0.0.1:" + port
	p.process, err = program.Serve(ctx, p.binary, p.data, address)
	return address, err
}

var lastWords = regexp.MustCompile(`(?m)^(panic|fatal error): .*`)

// stop ends the server, and returns the reason if it had crashed.
func (p *pkdbServer) stop() (reason string) {
	p.process.Stop(os.Kill)
	log, _ := os.ReadFile(p.data + ".log") // without it there is no reason to give
	return string(lastWords.Find(log))
}
