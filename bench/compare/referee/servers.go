package referee

import (
	"context"
	"errors"
	"os"
	"path/filepath"

	"github.com/pkdb/pkdb/bench/internal/daemon"
	"github.com/pkdb/pkdb/bench/internal/mariadb"
	"github.com/pkdb/pkdb/bench/internal/program"
)

// Servers is a scratch pkdb and a scratch MariaDB.
type Servers struct {
	dir                         string
	pkdb, mariaDB               *daemon.Daemon
	pkdbAddress, mariaDBAddress string
}

// Start starts MariaDB and the pkdb at binary, or a new build if that is empty.
func Start(ctx context.Context, binary string) (_ *Servers, err error) {
	s := new(Servers)
	// In memory, where there is such a place, a commit does not wait for a disk.
	if s.dir, err = os.MkdirTemp("/dev/shm", "compare"); err != nil {
		if s.dir, err = os.MkdirTemp("", "compare"); err != nil {
			return nil, err
		}
	}
	defer func() {
		if err != nil {
			err = errors.Join(err, s.Close())
		}
	}()
	if binary == "" {
		if binary, err = program.Build(ctx, s.dir); err != nil {
			return nil, err
		}
	}
	port, err := daemon.FreePort()
	if err != nil {
		return nil, err
	}
	s.pkdbAddress = "127.0.0.1:" + port
	if s.pkdb, err = program.Serve(ctx, binary, filepath.Join(s.dir, "data"), s.pkdbAddress); err != nil {
		return nil, err
	}
	s.mariaDB, s.mariaDBAddress, err = mariadb.Start(ctx, s.dir,
		"--character-set-server=utf8mb4", "--collation-server="+mariaDBCollation, "--sql-mode="+mariaDBMode,
		"--skip-character-set-client-handshake", // or parameters would have the driver's collation
		"--innodb-flush-log-at-trx-commit=0", "--innodb-doublewrite=0", "--innodb-file-per-table=0", "--innodb-log-file-size=16M",
		"--innodb-stats-persistent=0", "--innodb-autoinc-lock-mode=0") // the mode that reserves no ids ahead
	return s, err
}

// Close stops the servers and deletes their data.
func (s *Servers) Close() error {
	s.pkdb.Stop(os.Kill)
	s.mariaDB.Stop(os.Kill)
	return os.RemoveAll(s.dir)
}
