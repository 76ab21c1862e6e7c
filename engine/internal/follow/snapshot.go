package follow

import (
	"context"
	"database/sql"
	"errors"
	"slices"
	"strconv"
	"strings"
)

// A snapshot is the source as it was at one position of its log.
type snapshot struct {
	position  string
	end       place
	databases []string
	relations []listed
	// reader has the transaction that sees it. That does not reach the tables of other engines than
	// InnoDB, which holder keeps from changing instead.
	reader, holder *sql.Conn
}

// A listed is a table or a view.
type listed struct {
	name
	kind, engine string
}

func (r listed) isView() bool { return r.kind == "VIEW" }
func (r listed) isHeld() bool { return !r.isView() && r.engine != "InnoDB" }

func (l *link) list(ctx context.Context, s *state) (databases []string, relations []listed, _ error) {
	rows, err := table(ctx, l.db, `SELECT schema_name, '', '', '' FROM information_schema.schemata UNION ALL
		SELECT table_schema, table_name, table_type, engine FROM information_schema.tables`)
	slices.SortFunc(rows, slices.Compare)
	for _, row := range rows {
		if s.wants(row[0]) && row[1] == "" {
			databases = append(databases, row[0])
		} else if s.wants(row[0]) && row[2] != "TEMPORARY" {
			relations = append(relations, listed{name{row[0], row[1]}, row[2], row[3]})
		}
	}
	return databases, relations, err
}

// session returns a connection that gives each value as it is stored, and gives up soon on a lock.
func (l *link) session(ctx context.Context, statements ...string) (*sql.Conn, error) {
	conn, err := l.db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	const settings = "SET sql_mode = '', time_zone = '+00:00', character_set_results = binary, sql_quote_show_create = 1, " +
		"lock_wait_timeout = 5, net_write_timeout = 3600, wait_timeout = 1000000"
	return conn, run(ctx, conn, append([]string{settings, "SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ"}, statements...)...)
}

func run(ctx context.Context, conn *sql.Conn, statements ...string) (err error) {
	for i := 0; i < len(statements) && err == nil; i++ {
		_, err = conn.ExecContext(ctx, statements[i])
	}
	return err
}

func hangUp(conns ...*sql.Conn) {
	for _, conn := range conns {
		if conn != nil {
			_ = conn.Close() // it has written nothing
		}
	}
}

// snapshot takes one, which the caller must close. No definition may change between the position and
// its reading, so another connection freezes them until the snapshot's own transaction has used each table.
func (l *link) snapshot(ctx context.Context, s *state) (_ *snapshot, err error) {
	snap := new(snapshot)
	var freezer *sql.Conn
	defer func() {
		if hangUp(freezer); err != nil {
			snap.close()
		}
	}()
	if snap.databases, snap.relations, err = l.list(ctx, s); err != nil {
		return nil, err
	}
	var uses, locks []string
	for _, r := range snap.relations {
		if r.isHeld() {
			locks = append(locks, r.String()+" READ")
		} else if !r.isView() {
			uses = append(uses, "SELECT 1 FROM "+r.String()+" LIMIT 0")
		}
	}
	// MySQL does not say where in the log a snapshot is, so its commits must stop for a moment too.
	freeze := []string{"FLUSH TABLES WITH READ LOCK"}
	if s.isMariaDB() {
		freeze = append([]string{"START TRANSACTION"}, uses...)
	}
	if freezer, err = l.session(ctx, freeze...); err == nil && locks != nil {
		snap.holder, err = l.session(ctx, "LOCK TABLES "+strings.Join(locks, ", "))
	}
	if err == nil {
		snap.reader, err = l.session(ctx, append([]string{"START TRANSACTION WITH CONSISTENT SNAPSHOT"}, uses...)...)
	}
	if err == nil {
		err = snap.locate(ctx, s.isMariaDB())
	}
	if err != nil {
		return nil, err
	}
	databases, relations, err := l.list(ctx, s)
	if err == nil && (!slices.Equal(databases, snap.databases) || !slices.Equal(relations, snap.relations)) {
		err = errors.New("the source's tables changed as the copy began")
	}
	return snap, err
}

func (s *snapshot) locate(ctx context.Context, mariaDB bool) (err error) {
	if !mariaDB {
		s.position, err = cell(ctx, s.reader, 0, "SELECT @@global.gtid_executed")
		return err
	}
	status, err := mapping(ctx, s.reader, "SHOW SESSION STATUS LIKE 'Binlog_snapshot_%'", 1)
	if err != nil {
		return err
	}
	offset, err := strconv.ParseUint(status["Binlog_snapshot_position"], 10, 32)
	if s.end = (place{status["Binlog_snapshot_file"], uint32(offset)}); err == nil {
		s.position, err = cell(ctx, s.reader, 0, "SELECT BINLOG_GTID_POS(?, ?)", s.end.File, s.end.Offset)
	}
	return err
}

func (s *snapshot) close() { hangUp(s.reader, s.holder) }
