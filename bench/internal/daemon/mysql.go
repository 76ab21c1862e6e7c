package daemon

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"os/exec"

	_ "github.com/go-sql-driver/mysql" // registers the driver "mysql"
)

// StartMySQL is Start for a server that lets root in at address by MySQL's protocol.
func StartMySQL(ctx context.Context, server *exec.Cmd, log, address string) (*Daemon, error) {
	db, err := sql.Open("mysql", "root@tcp("+address+")/")
	if err != nil {
		return nil, err
	}
	d, err := Start(ctx, server, log, db)
	return d, errors.Join(err, db.Close())
}

// Restart stops a server of StartMySQL by a signal, and starts it as before.
func (d *Daemon) Restart(ctx context.Context, signal os.Signal, address string) error {
	d.Stop(signal)
	again, err := StartMySQL(ctx, exec.Command(d.command[0], d.command[1:]...), d.log, address)
	if err == nil {
		*d = *again
	}
	return err
}
