package referee

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"sync"

	"github.com/pkdb/pkdb/bench/internal/daemon"
	"github.com/pkdb/pkdb/bench/internal/mariadb"
	"github.com/pkdb/pkdb/bench/internal/mysqld"
	"github.com/pkdb/pkdb/bench/internal/program"
)

// A Court is what referees share: a scratch directory, the peers, and pkdb's program.
type Court struct {
	Options
	dir            string
	mariaDB, mySQL peer
}

// Options say how the servers are run.
type Options struct {
	// Binary is pkdb's program, or empty for a new build.
	Binary string
	// Plain turns its optimizer off.
	Plain bool
	// MySQL is the program of a MySQL 8 server, or empty for none.
	MySQL string
}

// Open builds pkdb if it has to. The peers are started by the first referee.
func Open(ctx context.Context, options Options) (_ *Court, err error) {
	c := &Court{Options: options}
	// In memory, where there is such a place, a commit does not wait for a disk.
	if c.dir, err = os.MkdirTemp("/dev/shm", "compare"); err != nil {
		if c.dir, err = os.MkdirTemp("", "compare"); err != nil {
			return nil, err
		}
	}
	c.mariaDB.dir, c.mariaDB.start = filepath.Join(c.dir, "mariadb"), startMariaDB
	c.mySQL.dir, c.mySQL.start = filepath.Join(c.dir, "mysql"), c.startMySQL
	if c.Binary == "" {
		if c.Binary, err = program.Build(ctx, c.dir); err != nil {
			return nil, errors.Join(err, c.Close())
		}
	}
	return c, nil
}

var innoDBOptions = []string{
	"--skip-stack-trace",           // or a crash would take seconds
	"--innodb-autoinc-lock-mode=0", // which reserves no ids ahead
	"--innodb-strict-mode=0",       // or a row of all the operands would seem too large
	"--innodb-flush-log-at-trx-commit=0", "--innodb-doublewrite=0", "--innodb-file-per-table=0", "--innodb-stats-persistent=0",
}

func startMariaDB(ctx context.Context, dir string) (*daemon.Daemon, string, error) {
	return mariadb.Start(ctx, dir, slices.Concat(innoDBOptions, []string{
		"--character-set-server=utf8mb4", "--collation-server=" + mariaDBCollation, "--sql-mode=" + mariaDBMode,
		"--skip-character-set-client-handshake", // or parameters would have the driver's collation
		"--innodb-log-file-size=16M",
	})...)
}

func (c *Court) startMySQL(ctx context.Context, dir string) (*daemon.Daemon, string, error) {
	return mysqld.Start(ctx, c.MySQL, dir, slices.Concat(innoDBOptions, []string{
		"--character-set-server=utf8mb4", "--collation-server=" + mySQLCollation, // a build may have other defaults
		"--skip-log-bin", "--performance-schema=0", "--local-infile", "--innodb-redo-log-capacity=16M",
	})...)
}

// Close stops the peers and deletes all data. The referees must be closed first.
func (c *Court) Close() error {
	c.mariaDB.process.Stop(os.Kill)
	c.mySQL.process.Stop(os.Kill)
	return os.RemoveAll(c.dir)
}

// A peer is a server that all referees use.
type peer struct {
	dir   string
	start func(ctx context.Context, dir string) (_ *daemon.Daemon, address string, _ error)

	mu      sync.Mutex
	process *daemon.Daemon
	address string
}

// replace starts an empty server in place of the one at an address, unless another
// referee has done so already. It returns the address of the one that now runs.
func (p *peer) replace(ctx context.Context, lost string) (_ string, err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.address != lost {
		return p.address, nil
	}
	p.process.Stop(os.Kill)
	if err := errors.Join(os.RemoveAll(p.dir), os.Mkdir(p.dir, 0o700)); err != nil {
		return "", err
	}
	p.process, p.address, err = p.start(ctx, p.dir)
	return p.address, err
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
