package session

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/storage"
)

// Routines recurse on Go's stack. A procedure adds little to it, but a function or a
// trigger adds all of the statement that it is within.
const (
	maxRoutineDepth   = 1000
	maxStatementDepth = 64
)

// sql_select_limit is for the client's own queries.
const (
	varSelectLimit       = "sql_select_limit"
	noSelectLimit  int64 = math.MaxInt32
)

// A host is a session as its routines see it.
type host struct{ *Session }

// Enter implements routine.Host.
func (h host) Enter(ctx *sql.Context, d *routine.Definition) (func(), error) {
	s, r := h.Session, &h.routines
	if r.depth >= maxRoutineDepth {
		return nil, code{1436, "HY000"}.errorf("Routines are nested more than %d deep", maxRoutineDepth)
	}
	var undo []func()
	leave := func() {
		for i := len(undo) - 1; i >= 0; i-- {
			undo[i]()
		}
	}
	for _, change := range [...]func() (func(), error){
		func() (func(), error) { return s.identity.Enter(ctx, d) },
		func() (func(), error) { return s.override(ctx, sql.SqlModeSessionVar, d.SQLMode) },
		func() (func(), error) { return s.override(ctx, varSelectLimit, noSelectLimit) },
	} {
		restore, err := change()
		if err != nil {
			leave()
			return nil, err
		}
		undo = append(undo, restore)
	}
	database, outer, sets := s.GetCurrentDatabase(), s.warnings, r.results
	s.moveTo(d.Database)
	s.warnings = warnings{withoutNotes: outer.withoutNotes}
	if r.depth++; d.Kind != routine.Procedure {
		r.results = nil
	}
	if d.Kind == routine.Trigger {
		if d.Inherited { // its result sets were always dropped
			r.results = &results{out: discard{}}
		}
		undo = append(undo, r.push(enclosure{firing: routine.Name{Database: d.Database, Name: d.Table}}))
	}
	return func() {
		s.moveTo(database)
		s.warnings, r.results = outer, sets
		r.depth--
		leave()
	}, nil
}

// moveTo changes the default database, which is costly even if it stays the same.
func (s *Session) moveTo(database string) {
	if database != s.GetCurrentDatabase() {
		s.SetCurrentDatabase(database)
	}
}

// override sets a session variable until restore is called. The session's plans
// stay, since no routine uses them.
func (s *Session) override(ctx *sql.Context, name string, value any) (restore func(), _ error) {
	set := func(value any) error {
		now, err := s.GetSessionVariable(ctx, name)
		if err == nil && now != value {
			err = s.Session.SetSessionVariable(ctx, name, value)
			s.readSettings(ctx)
		}
		return err
	}
	before, err := s.GetSessionVariable(ctx, name)
	if err != nil {
		return nil, err
	}
	return func() { _ = set(before) }, set(value) // it has had that value
}

// Classify implements routine.Host.
func (h host) Classify(err error) (*mysql.SQLError, bool) {
	err = unwrapRowError(err)
	for _, fatal := range [...]error{errInternal, storage.ErrStale, storage.ErrDisk, storage.ErrDamaged, storage.ErrClosed, context.Canceled} {
		if errors.Is(err, fatal) {
			return nil, false
		}
	}
	// A deadlock ends the transaction, and so any statement that the routine is within.
	return ClientError(err), h.Statement.Txn == nil || !errors.Is(err, storage.ErrDeadlock)
}

// Compile implements routine.Host.
func (h host) Compile(source routine.Source) routine.Statement {
	if source.Command != nil {
		return leaf{h.Session, h.classifyCommand(source.Command, source.Text)}
	}
	return leaf{h.Session, h.classify(source.Tree, source.Text, source.LockMode)}
}

// A leaf is a statement of a routine. In a procedure that the client has called, it
// begins and ends as the client's own would. Otherwise it runs within another.
type leaf struct {
	session *Session
	stmt    *Statement
}

func (l leaf) run(ctx *sql.Context, out Sink) error {
	if l.session.Statement.Txn == nil {
		ctx = l.session.Context(ctx.Context, l.stmt.text) // with a NOW() of its own
	}
	return l.session.run(ctx, l.stmt, nil, out)
}

// Exec implements routine.Statement.
func (l leaf) Exec(ctx *sql.Context) error {
	out := &relay{session: l.session}
	return out.finish(ctx, l.run(ctx, out))
}

// Query implements routine.Statement.
func (l leaf) Query(ctx *sql.Context, single bool) (routine.Result, error) {
	out := &resultBuffer{single: single}
	if single {
		defer out.lease.Release()
	}
	err := l.run(ctx, out)
	return routine.Result(out.Buffer), err
}

// A resultBuffer is a Buffer that, if single is set, stops at a second row.
type resultBuffer struct {
	Buffer
	single bool
	// lease lasts for a cursor until the client's statement ends.
	lease budget.Lease
}

func (b *resultBuffer) Row(ctx *sql.Context, row sql.Row) error {
	if b.single && len(b.Rows) > 0 {
		return sql.ErrMoreThanOneRow.New()
	}
	return cmp.Or(b.lease.Keep(ctx, row, 0), b.Buffer.Row(ctx, row))
}
