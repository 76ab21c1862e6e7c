package main

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/bench/internal/daemon"
	"github.com/pkdb/pkdb/bench/internal/program"
)

// A server is a pkdb or a vtgate.
type server struct {
	*sql.DB
	// http is the address of its metrics, or of its status pages.
	http string
}

func loopback(port int) string { return "127.0.0.1:" + strconv.Itoa(port) }

func connect(user, password, address string) *sql.DB {
	c := mysql.NewConfig()
	c.User, c.Passwd, c.Net, c.Addr, c.DBName, c.Logger = user, password, "tcp", address, "main", &mysql.NopLogger{}
	connector, _ := mysql.NewConnector(c) // which finds no fault in that
	return sql.OpenDB(connector)
}

// A lone is a pkdb that has all the rows.
type lone struct {
	server
	daemon *daemon.Daemon
}

func (s settings) startLone(ctx context.Context) (*lone, error) {
	port, err := freePorts(2)
	if err != nil {
		return nil, err
	}
	l := &lone{server: server{connect("root", "", loopback(port)), loopback(port + 1)}}
	l.daemon, err = program.Serve(ctx, s.pkdb, filepath.Join(s.dir, "lone"), loopback(port), "--metrics-listen", l.http)
	return l, err
}

func (l *lone) stop() {
	_ = l.Close() // the server is about to go
	l.daemon.Stop(os.Kill)
}

func (s server) get(ctx context.Context, path string) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, "http://"+s.http+path, nil)
	if err != nil {
		return nil, err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, err
	}
	body, err := io.ReadAll(response.Body)
	return body, errors.Join(err, response.Body.Close())
}

// metrics maps each series of a pkdb, with its labels, to its value.
type metrics map[string]float64

func (s server) metrics(ctx context.Context) (metrics, error) {
	page, err := s.get(ctx, "/metrics")
	all := metrics{}
	for line := range strings.Lines(string(page)) {
		if at := strings.LastIndexByte(line, ' '); strings.HasPrefix(line, "pkdb_") {
			all[line[:at]], _ = strconv.ParseFloat(strings.TrimSpace(line[at:]), 64) // as Prometheus's client wrote it
		}
	}
	return all, err
}

func (m metrics) searches(node string) int { return int(m[`pkdb_pushdown_total{node="`+node+`"}`]) }

func (m metrics) cachedPlans() int { return int(m["pkdb_cached_plans_total"]) }

// A querier is a pool of connections, or one of them.
type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
	ExecContext(ctx context.Context, query string, args ...any) (sql.Result, error)
}

func run(ctx context.Context, on querier, statements ...string) error {
	for _, statement := range statements {
		if _, err := on.ExecContext(ctx, statement); err != nil {
			return fmt.Errorf("%.300s: %w", statement, err)
		}
	}
	return nil
}

// ask returns a line for each row.
func ask(ctx context.Context, on querier, query string, args ...any) (lines []string, _ error) {
	rows, err := on.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	columns, err := rows.Columns()
	cells, targets := make([]sql.NullString, len(columns)), make([]any, len(columns))
	for i := range cells {
		targets[i] = &cells[i]
	}
	for err == nil && rows.Next() {
		err = rows.Scan(targets...)
		row := make([]string, len(cells))
		for i, cell := range cells {
			if row[i] = strconv.Quote(cell.String); !cell.Valid {
				row[i] = "NULL"
			} else if cell.String == "-0" { // which a shard sends as 0
				row[i] = `"0"`
			}
		}
		lines = append(lines, strings.Join(row, " "))
	}
	return lines, cmp.Or(err, rows.Err(), rows.Close())
}
