// Package mariadb starts a scratch MariaDB server on loopback.
package mariadb

import (
	"context"
	"fmt"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"

	"github.com/pkdb/pkdb/bench/internal/daemon"
)

// Start makes a new server in dir, with options such as "--innodb-buffer-pool-size=2G".
// It returns the address at which root needs no password.
func Start(ctx context.Context, dir string, options ...string) (server *daemon.Daemon, address string, err error) {
	me, err := user.Current()
	if err != nil {
		return nil, "", err
	}
	place := []string{"--no-defaults", "--datadir=" + filepath.Join(dir, "mariadb"), "--tmpdir=" + dir, "--user=" + me.Username}
	install := exec.CommandContext(ctx, "mariadb-install-db", append(place, "--auth-root-authentication-method=normal")...)
	if output, err := install.CombinedOutput(); err != nil {
		return nil, "", fmt.Errorf("mariadb-install-db, from Debian's mariadb-server: %w\n%s", err, output)
	}
	port, err := daemon.FreePort()
	if err != nil {
		return nil, "", err
	}
	address = "127.0.0.1:" + port
	listen := []string{"--bind-address=127.0.0.1", "--port=" + port, "--socket=" + filepath.Join(dir, "socket")}
	command := exec.Command("mariadbd", slices.Concat(place, listen, options)...)
	server, err = daemon.StartMySQL(ctx, command, filepath.Join(dir, "mariadb.log"), address)
	return server, address, err
}
