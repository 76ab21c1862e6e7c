// Package mysqld starts a scratch MySQL server on loopback.
package mysqld

import (
	"context"
	"fmt"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"

	"github.com/pkdb/pkdb/bench/internal/daemon"
)

// Start makes a new server in dir, with a program of MySQL 8 and options for it.
// It returns the address at which root needs no password.
func Start(ctx context.Context, program, dir string, options ...string) (server *daemon.Daemon, address string, err error) {
	me, err := user.Current()
	if err != nil {
		return nil, "", err
	}
	common := slices.Concat([]string{"--no-defaults", "--datadir=" + filepath.Join(dir, "mysql"), "--tmpdir=" + dir, "--user=" + me.Username}, options)
	if output, err := exec.CommandContext(ctx, program, slices.Concat(common, []string{"--initialize-insecure"})...).CombinedOutput(); err != nil {
		return nil, "", fmt.Errorf("%s --initialize-insecure: %w\n%s", program, err, output)
	}
	port, err := daemon.FreePort()
	if err != nil {
		return nil, "", err
	}
	address = "127.0.0.1:" + port
	listen := []string{"--bind-address=127.0.0.1", "--port=" + port, "--socket=" + filepath.Join(dir, "socket"), "--mysqlx=0"}
	server, err = daemon.StartMySQL(ctx, exec.Command(program, slices.Concat(common, listen)...), filepath.Join(dir, "mysql.log"), address)
	return server, address, err
}
