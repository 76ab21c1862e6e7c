package referee

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"maps"
	"net"
	"slices"
	"time"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/bench/compare/answer"
	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// patience is how long a server may be silent before it counts as gone.
const patience = 20 * time.Second

// A serverKind is one of the three programs.
type serverKind struct {
	name    string
	dialect tree.Dialect
	// gone is the error for a peer that no longer answers.
	gone error
}

var (
	ourServer     = serverKind{"pkdb", tree.Pkdb, nil}
	mariaDBServer = serverKind{"MariaDB", tree.MariaDB, errors.New("no answer: MariaDB crashed, or " + patience.String() + " passed")}
	mySQLServer   = serverKind{"MySQL", tree.Pkdb, errors.New("no answer: MySQL crashed, or " + patience.String() + " passed")}
)

func peerIsGone(err error) bool {
	return errors.Is(err, mariaDBServer.gone) || errors.Is(err, mySQLServer.gone)
}

// A session is one connection to one database. It is made again if it breaks.
type session struct {
	serverKind
	address, database string
	// hasProbeTables is set while the database holds those.
	hasProbeTables bool
	db             *sql.DB
	// The last prepared statement stays open, so that its next run can reuse its plan.
	prepared     *sql.Stmt
	preparedText string
}

// variables is the session variables to set, with their values in SQL.
type variables map[string]string

func openSession(ctx context.Context, kind serverKind, address, database string, settings variables) (*session, error) {
	config := mysql.NewConfig()
	config.User, config.Net, config.Addr = "root", "tcp", address
	config.ReadTimeout, config.Logger = patience, new(mysql.NopLogger)
	config.Params = variables{"time_zone": "'+00:00'", "group_concat_max_len": groupConcatLength}
	maps.Copy(config.Params, settings)
	db, err := sql.Open("mysql", config.FormatDSN())
	if err != nil {
		return nil, err
	}
	_, err = db.ExecContext(ctx, "CREATE DATABASE IF NOT EXISTS "+database)
	if err := errors.Join(err, db.Close()); err != nil {
		return nil, fmt.Errorf("%s: %w", kind.name, err)
	}
	config.DBName = database
	connector, err := mysql.NewConnector(config)
	if err != nil {
		return nil, err
	}
	s := &session{serverKind: kind, address: address, database: database, db: sql.OpenDB(connector)}
	s.db.SetMaxOpenConns(1)
	return s, nil
}

// serverAddress is empty for a nil session.
func (s *session) serverAddress() string {
	if s == nil {
		return ""
	}
	return s.address
}

func (s *session) close() error {
	if s == nil {
		return nil
	}
	return s.db.Close()
}

func (s *session) execAll(ctx context.Context, statements ...string) error {
	for _, statement := range statements {
		if _, err := s.db.ExecContext(ctx, statement); err != nil {
			return fmt.Errorf("%s: %.300s: %w", s.name, statement, s.blame(err))
		}
	}
	return nil
}

// load replaces the database with the one that script makes. It takes a new
// connection, so that no plan or insert id is left from before the script.
func (s *session) load(ctx context.Context, script []string) error {
	if err := s.reconnect(); err != nil {
		return err
	}
	empty := []string{"DROP DATABASE " + s.database, "CREATE DATABASE " + s.database, "USE " + s.database}
	return s.execAll(ctx, slices.Concat(empty, script)...)
}

func (s *session) reconnect() error {
	err := s.forget()
	s.db.SetMaxIdleConns(0)
	s.db.SetMaxIdleConns(1)
	return s.blame(err)
}

func (s *session) forget() (err error) {
	if s.prepared != nil {
		err = s.prepared.Close()
	}
	s.prepared, s.preparedText = nil, ""
	return err
}

// broken reports whether err is the end of a connection, and not a server's refusal.
func broken(err error) bool {
	return errors.Is(err, mysql.ErrInvalidConn) || errors.Is(err, driver.ErrBadConn) || errors.As(err, new(*net.OpError))
}

// blame says that a peer is gone if that is what err means, and otherwise returns err.
func (s *session) blame(err error) error {
	if s.gone != nil && broken(err) {
		return s.gone
	}
	return err
}

// ask sends one run of a statement, and then reads the tables.
func (s *session) ask(ctx context.Context, statement *tree.Statement, run int, tables []*schema.Table) (a answer.Answer, err error) {
	if refusal := s.blame(s.send(ctx, statement, run, &a)); peerIsGone(refusal) {
		return a, refusal
	} else if refusal != nil {
		a = answer.Answer{Refusal: refusal}
	}
	for _, t := range tables {
		rows, err := collect(s.db.QueryContext(ctx, "SELECT * FROM "+t.Name))
		if err != nil {
			return a, fmt.Errorf("%s cannot read %s after %s: %w", s.name, t.Name, statement, s.blame(err))
		}
		a.Stored = append(a.Stored, answer.Stored{Table: t.Name, Rows: rows})
	}
	return a, nil
}

func (s *session) send(ctx context.Context, statement *tree.Statement, run int, a *answer.Answer) (err error) {
	if statement.Before != "" {
		if _, err := s.db.ExecContext(ctx, statement.Before); err != nil {
			return err
		}
	}
	text, constants := statement.Render(s.dialect, run)
	args := arguments(constants)
	if statement.Prepared {
		if err := s.prepare(ctx, text); err != nil {
			return err
		}
	}
	switch {
	case statement.Writes && statement.Prepared:
		a.Affected, a.InsertID, err = counts(s.prepared.ExecContext(ctx, args...))
	case statement.Writes:
		a.Affected, a.InsertID, err = counts(s.db.ExecContext(ctx, text))
	case statement.Prepared:
		a.Rows, err = collect(s.prepared.QueryContext(ctx, args...))
	default:
		a.Rows, err = collect(s.db.QueryContext(ctx, text))
	}
	if err == nil && statement.After != "" {
		a.After, err = collect(s.db.QueryContext(ctx, statement.After))
	}
	return err
}

func arguments(constants []tree.Constant) []any {
	args := make([]any, len(constants))
	for i, constant := range constants {
		args[i] = constant.Arg
	}
	return args
}

func (s *session) prepare(ctx context.Context, text string) (err error) {
	if text == s.preparedText {
		return nil
	}
	if err := s.forget(); err != nil {
		return err
	}
	if s.prepared, err = s.db.PrepareContext(ctx, text); err == nil {
		s.preparedText = text
	}
	return err
}

func counts(result sql.Result, err error) (affected, insertID int64, _ error) {
	if err != nil {
		return 0, 0, err
	}
	affected, errAffected := result.RowsAffected()
	insertID, errID := result.LastInsertId()
	return affected, insertID, errors.Join(errAffected, errID)
}

func collect(rows *sql.Rows, err error) (all answer.Rows, _ error) {
	if err != nil {
		return all, err
	}
	defer rows.Close() //nolint:errcheck // Err reports the same
	types, err := rows.ColumnTypes()
	if err != nil {
		return all, err
	}
	cells, targets := make([]sql.NullString, len(types)), make([]any, len(types))
	for i, t := range types {
		_, scale, _ := t.DecimalSize()
		all.Columns = append(all.Columns, answer.Column{Name: t.Name(), Type: t.DatabaseTypeName(), Scale: scale})
		targets[i] = &cells[i]
	}
	for rows.Next() {
		if err := rows.Scan(targets...); err != nil {
			return all, err
		}
		row := make([]schema.Value, len(cells))
		for i, cell := range cells {
			// The servers read the clock at different moments.
			if all.Columns[i].Name == schema.Stamp && cell.String > schema.Stamped {
				cell.String = schema.Stamped
			}
			row[i] = schema.Value{Text: cell.String, Valid: cell.Valid}
		}
		all.Values = append(all.Values, row)
	}
	return all, rows.Err()
}
