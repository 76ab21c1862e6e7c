package follow

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net"
	"strings"
	"time"

	binlog "github.com/go-mysql-org/go-mysql/mysql"
	"github.com/go-mysql-org/go-mysql/replication"
	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// A Source is a server to follow.
type Source struct{ config *mysql.Config }

// ParseSource reads a DSN. A password that is not empty replaces the one in it.
func ParseSource(dsn, password string) (*Source, error) {
	c, err := mysql.ParseDSN(dsn)
	if err != nil || c.User == "" {
		// The parser's error may quote the password.
		return nil, errors.New("follow: that is no DSN; it has the form user@tcp(host:port)/database, where the database may be left out")
	}
	c.Passwd, c.Timeout, c.Logger = cmp.Or(password, c.Passwd), cmp.Or(c.Timeout, 10*time.Second), &mysql.NopLogger{}
	c.ParseTime, c.InterpolateParams = false, false
	return &Source{c}, nil
}

// A link is a pool of connections to a source, and what has been learnt of it.
type link struct {
	*Source
	db               *sql.DB
	flavor, identity string
	// collations has the default one of each character set.
	collations map[string]string
	secured    bool
	// foldsNames says that a database's name is in lower case, however a statement spells it.
	foldsNames bool
}

func (s *Source) connect(ctx context.Context) (*link, error) {
	c := s.config.Clone()
	c.DBName = ""
	connector, err := mysql.NewConnector(c)
	if err != nil {
		return nil, stop{err}
	}
	l := &link{Source: s, db: sql.OpenDB(connector)}
	l.db.SetMaxIdleConns(0) // so that what a connection holds goes when it is closed
	if err := l.examine(ctx); err != nil {
		return nil, errors.Join(err, l.db.Close())
	}
	return l, nil
}

// A requirement is a value that one of the source's variables must have, if it has that one.
type requirement struct{ variable, value, because string }

var requirements = []requirement{
	{"log_bin", "ON", "it keeps no binary log"},
	{"binlog_format", "ROW", "it logs statements, and not rows"},
	{"binlog_row_image", "FULL", "it logs only parts of rows"},
	{"binlog_row_value_options", "", "it logs only parts of JSON documents"},
	{"binlog_alter_two_phase", "OFF", "it logs each ALTER TABLE twice"},
	{"gtid_mode", "ON", "its transactions have no GTIDs"},
}

func (l *link) examine(ctx context.Context) error {
	variables, err := mapping(ctx, l.db, "SHOW GLOBAL VARIABLES", 1)
	if err != nil {
		return err
	}
	for _, r := range requirements {
		if value, has := variables[r.variable]; has && value != r.value {
			return stopf("the source cannot be followed, since %s: %s is '%s'; set it to '%s' there, %s", r.because, r.variable, value, r.value, resume)
		}
	}
	if l.flavor, l.identity = binlog.MySQLFlavor, "server_uuid "+variables["server_uuid"]; strings.Contains(variables["version"], "MariaDB") {
		l.flavor, l.identity = binlog.MariaDBFlavor, "server_id "+variables["server_id"]
	}
	l.foldsNames = variables["lower_case_table_names"] == "1"
	cipher, err := mapping(ctx, l.db, "SHOW SESSION STATUS LIKE 'Ssl_cipher'", 1)
	if l.secured = cipher["Ssl_cipher"] != ""; err == nil {
		l.collations, err = mapping(ctx, l.db, "SHOW CHARACTER SET", 2)
	}
	return err
}

// checkSelect fails unless the user can see every table that is to be followed, including those to come.
func (l *link) checkSelect(ctx context.Context) error {
	const absent = "no such name in any pkdb source"
	_, err := table(ctx, l.db, "SELECT 1 FROM "+qualified(cmp.Or(l.config.DBName, absent), absent))
	if number := numberOf(err); number == binlog.ER_NO_SUCH_TABLE || number == binlog.ER_BAD_DB_ERROR {
		return nil
	}
	return err
}

// read starts to read the binary log after a position.
func (l *link) read(position string) (*replication.BinlogSyncer, *replication.BinlogStreamer, error) {
	after, err := binlog.ParseGTIDSet(l.flavor, position)
	if err != nil {
		return nil, nil, stop{err}
	}
	c := replication.BinlogSyncerConfig{
		// Two replicas with one id would turn each other out.
		ServerID: 1<<30 + rand.Uint32N(1<<30), Flavor: l.flavor, Host: "source", Port: 1, User: l.config.User, Password: l.config.Passwd,
		Dialer: func(ctx context.Context, _, _ string) (net.Conn, error) {
			return (&net.Dialer{Timeout: l.config.Timeout}).DialContext(ctx, l.config.Net, l.config.Addr)
		},
		HeartbeatPeriod: time.Second, ReadTimeout: 15 * time.Second, DisableRetrySync: true, VerifyChecksum: true, DiscardGTIDSet: true,
		TimestampStringLocation: time.UTC, RenderJSONAsMySQLText: true, EventCacheCount: 256, Logger: slog.New(slog.DiscardHandler),
	}
	if l.config.TLS != nil && (l.secured || !l.config.AllowFallbackToPlaintext) {
		c.TLSConfig = l.config.TLS
	}
	syncer := replication.NewBinlogSyncer(c)
	events, err := syncer.StartSyncGTID(after)
	if err != nil {
		syncer.Close()
	}
	return syncer, events, err
}

type querier interface {
	QueryContext(ctx context.Context, query string, args ...any) (*sql.Rows, error)
}

// table returns a query's rows as text.
func table(ctx context.Context, q querier, query string, args ...any) (all [][]string, _ error) {
	rows, err := q.QueryContext(ctx, query, args...)
	if err != nil {
		return nil, err
	}
	columns, err := rows.Columns()
	for err == nil && rows.Next() {
		cells, targets, row := make([]sql.NullString, len(columns)), make([]any, len(columns)), make([]string, len(columns))
		for i := range cells {
			targets[i] = &cells[i]
		}
		err = rows.Scan(targets...)
		for i, cell := range cells {
			row[i] = cell.String
		}
		all = append(all, row)
	}
	return all, cmp.Or(err, rows.Err(), rows.Close())
}

// mapping returns one column of a query by its first.
func mapping(ctx context.Context, q querier, query string, column int) (map[string]string, error) {
	rows, err := table(ctx, q, query)
	values := make(map[string]string, len(rows))
	for _, row := range rows {
		values[row[0]] = row[column]
	}
	return values, err
}

// cell returns one column of a query's first row.
func cell(ctx context.Context, q querier, column int, query string, args ...any) (string, error) {
	rows, err := table(ctx, q, query, args...)
	if len(rows) == 0 || err != nil {
		return "", cmp.Or(err, fmt.Errorf("%s: %w", query, sql.ErrNoRows))
	}
	return rows[0][column], nil
}

func qualified(database, name string) string {
	return sqltext.QuoteName(database) + "." + sqltext.QuoteName(name)
}

const (
	anotherSource = "the data directory follows another source than this one: %s; name that source again, or " + afresh
	otherHistory  = "this one's log has another history"
)

// recognize fails if the source is not the one that the copy was made from.
func (l *link) recognize(ctx context.Context, s *state) error {
	switch {
	case l.flavor != s.Flavor || l.identity != s.Source:
		return stopf(anotherSource, "it has "+s.Source+", and not "+l.identity)
	case l.config.DBName != s.Only:
		return stopf("the data directory follows %s, and the DSN names another; name that again, or %s", cmp.Or(s.Only, "all databases"), afresh)
	case !s.isMariaDB():
		return nil
	}
	const firstOffset = 4
	rows, err := table(ctx, l.db, "SELECT BINLOG_GTID_POS(?, ?) IS NULL, IFNULL(BINLOG_GTID_POS(?, ?), 'none')", s.End.File, firstOffset, s.End.File, s.End.Offset)
	if err != nil || rows[0][0] == "1" { // the file may have been purged just after it was read
		return err
	}
	reached, _ := s.parse(s.Position) // which it has printed
	if there, err := s.parse(rows[0][1]); err != nil || !there.Equal(reached) {
		return stopf(anotherSource, otherHistory)
	}
	return nil
}
