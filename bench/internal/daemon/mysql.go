package daemon

import (
	"context"
	"database/sql"
	"errors"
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
