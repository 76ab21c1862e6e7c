package main

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/bench/internal/daemon"
	"github.com/pkdb/pkdb/bench/internal/mariadb"
	"github.com/pkdb/pkdb/bench/internal/mysqld"
	"github.com/pkdb/pkdb/bench/internal/program"
)

// A server is a source or a replica, and root's connections to it.
type server struct {
	*daemon.Daemon
	*sql.DB
	address string
	isMySQL bool
}

func connect(address string) *sql.DB {
	c := mysql.NewConfig()
	c.User, c.Net, c.Addr, c.Logger = "root", "tcp", address, &mysql.NopLogger{}
	c.Params = map[string]string{"time_zone": "'+00:00'"}
	connector, _ := mysql.NewConnector(c) // which finds no fault in that
	return sql.OpenDB(connector)
}

// startSource starts a server with a binary log of rows, in a directory of its own.
func (s settings) startSource(ctx context.Context, options ...string) (_ *server, err error) {
	dir, err := os.MkdirTemp(s.dir, "")
	if err != nil {
		return nil, err
	}
	source := &server{isMySQL: s.mysql != ""}
	options = slices.Concat([]string{"--log-bin=log", "--binlog-format=ROW", "--server-id=1", "--character-set-server=utf8mb4"}, options)
	if source.isMySQL {
		options = append([]string{"--gtid-mode=ON", "--enforce-gtid-consistency", "--log-bin-trust-function-creators"}, options...)
		source.Daemon, source.address, err = mysqld.Start(ctx, s.mysql, dir, options...)
	} else {
		source.Daemon, source.address, err = mariadb.Start(ctx, dir, options...)
	}
	if err == nil {
		source.DB = connect(source.address)
	}
	return source, err
}

func (s settings) startFollower(ctx context.Context, source *server, database string) (*server, error) {
	port, err := daemon.FreePort()
	if err != nil {
		return nil, err
	}
	f := &server{address: "127.0.0.1:" + port}
	f.DB = connect(f.address)
	f.Daemon, err = program.Serve(ctx, s.pkdb, filepath.Join(s.dir, "follower"), f.address, "--follow", "root@tcp("+source.address+")/"+database)
	return f, err
}

func (s *server) close() {
	_ = s.Close() // the server is about to go
	s.Stop(os.Kill)
}

type executor interface {
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
}

func run(ctx context.Context, on executor, statements ...string) error {
	for _, statement := range statements {
		if _, err := on.ExecContext(ctx, statement); err != nil {
			return fmt.Errorf("%.200s: %w", statement, err)
		}
	}
	return nil
}

// table returns a query's rows by the binary protocol, which has all the digits of a FLOAT.
func table(ctx context.Context, db *sql.DB, query string) (all [][]string, columns []string, _ error) {
	prepared, err := db.PrepareContext(ctx, query)
	if err != nil {
		return nil, nil, err
	}
	defer func() { _ = prepared.Close() }()
	rows, err := prepared.QueryContext(ctx)
	if err != nil {
		return nil, nil, err
	}
	columns, err = rows.Columns()
	for err == nil && rows.Next() {
		cells, targets, row := make([]sql.NullString, len(columns)), make([]any, len(columns)), make([]string, len(columns))
		for i := range cells {
			targets[i] = &cells[i]
		}
		err = rows.Scan(targets...)
		for i, cell := range cells {
			if row[i] = cell.String; !cell.Valid {
				row[i] = "(null)"
			}
		}
		all = append(all, row)
	}
	return all, columns, cmp.Or(err, rows.Err(), rows.Close())
}

// status returns one column of SHOW REPLICA STATUS.
func status(ctx context.Context, replica *sql.DB, column string) (string, error) {
	rows, columns, err := table(ctx, replica, "SHOW REPLICA STATUS")
	if len(rows) == 0 || err != nil {
		return "", cmp.Or(err, sql.ErrNoRows)
	}
	return rows[0][slices.Index(columns, column)], nil
}

// A stoppage is why a follower has stopped.
type stoppage string

func (s stoppage) Error() string { return string(s) }

// await returns once a replica has all that a source has now.
func await(ctx context.Context, replica *sql.DB, source *server) error {
	variable, wait := "@@gtid_binlog_pos", "SELECT MASTER_GTID_WAIT(?, 0.2)"
	if source.isMySQL {
		variable, wait = "@@gtid_executed", "SELECT WAIT_FOR_EXECUTED_GTID_SET(?, 0.2)"
	}
	var position string
	err := source.QueryRowContext(ctx, "SELECT "+variable).Scan(&position)
	for late, deadline := 1, time.Now().Add(20*time.Minute); err == nil; {
		if err = replica.QueryRowContext(ctx, wait, position).Scan(&late); late == 0 || err != nil {
			break
		}
		var failure string
		if failure, err = status(ctx, replica, "Last_Error"); failure != "" {
			err = stoppage(failure)
		} else if time.Now().After(deadline) {
			err = stoppage("the replica does not catch up")
		}
	}
	return err
}

// difference returns the first between the tables of a database on two servers, or nothing.
func difference(ctx context.Context, source, replica *sql.DB, database string) (string, error) {
	contents := func(db *sql.DB) (lines []string, _ error) {
		tables, _, err := table(ctx, db, "SELECT table_name FROM information_schema.tables WHERE table_type = 'BASE TABLE' AND table_schema = '"+database+"'")
		for i := 0; i < len(tables) && err == nil; i++ {
			var rows [][]string
			var columns []string
			rows, columns, err = table(ctx, db, "SELECT * FROM `"+database+"`.`"+tables[i][0]+"`")
			for _, row := range append(rows, columns) {
				lines = append(lines, fmt.Sprintf("%s.%s: %q", database, tables[i][0], row))
			}
		}
		slices.Sort(lines)
		return append(lines, "nothing more"), err
	}
	want, err := contents(source)
	if err != nil {
		return "", err
	}
	got, err := contents(replica)
	for i := 0; i < min(len(got), len(want)) && err == nil; i++ {
		if got[i] != want[i] {
			return fmt.Sprintf("the source has\n%s\nand the replica\n%s", want[i], got[i]), nil
		}
	}
	return "", err
}
