package session

import (
	"context"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// attend runs some work for the client, with a budget, so that KILL can stop it, and so can a time limit
// that is not zero. shown is for the process list.
func (s *Session) attend(parent context.Context, shown string, limit time.Duration, work func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(parent)
	defer cancel(nil)
	if limit > 0 {
		defer time.AfterFunc(limit, func() { cancel(errTimeLimit) }).Stop()
	}
	s.setActivity(sql.ProcessCommandQuery, shown, time.Now(), cancel)
	s.account = s.server.budget.Open()
	defer func() {
		s.account.Close()
		s.account = nil
		s.setActivity(sql.ProcessCommandSleep, "", time.Now(), nil)
	}()
	err := ctx.Err()
	if err == nil {
		err = work(ctx)
	}
	if err != nil && ctx.Err() != nil {
		return context.Cause(ctx)
	}
	return err
}

// Execute runs a statement and gives its result to out. If it returns an error,
// the statement has had no effect on any table.
func (s *Session) Execute(parent context.Context, stmt *Statement, params Params, out Sink) error {
	started, shown := time.Now(), stmt.text
	if stmt.class == classAccounts || stmt.class == classPrepared {
		shown = stmt.loggable()
	}
	var limit time.Duration
	if stmt.class == classQuery {
		limit = stmt.hints.limit(s.settings.maxExecution)
	}
	err := s.attend(parent, shown, limit, func(stoppable context.Context) error {
		defer s.upload.finish()
		ctx := s.Context(stoppable, stmt.text)
		sql.IncrementStatusVariable(ctx, "Questions", 1)
		return s.run(ctx, stmt, params, out)
	})
	s.server.observe(s, stmt, time.Since(started), err)
	return err
}

// run is Execute for a statement that may be part of another.
func (s *Session) run(ctx *sql.Context, stmt *Statement, params Params, out Sink) error {
	if _, moves := stmt.ast.(*sqlparser.Use); !moves && stmt.database != s.GetCurrentDatabase() {
		defer s.SetCurrentDatabase(s.GetCurrentDatabase())
		s.SetCurrentDatabase(stmt.database)
		if stmt.call != nil { // its template goes by the tables of the default database
			stmt = stmt.calling(stmt.text, &call{args: stmt.call.args})
		}
	}
	if s.Statement.Txn != nil {
		if err := stmt.checkWithin(); err != nil {
			return err
		}
	}
	if stmt.hints.variables != nil || stmt.hints.invalid != nil {
		restore, err := s.heed(ctx, stmt)
		defer restore()
		if err != nil {
			return err
		}
	}
	if load := importOf(stmt); load != nil {
		return s.runImport(ctx, load, out)
	}
	if s.Statement.Txn == nil && s.controlsReplica(stmt.ast) {
		return s.controlReplica(ctx, stmt, out)
	}
	switch stmt.class {
	case classEmpty:
		out.Start(ctx, Head{})
		return nil
	case classTransaction:
		ctx.ClearWarnings()
		out.Start(ctx, Head{})
		return s.control(ctx, stmt)
	case classPrepared:
		return s.runNamed(ctx, stmt, out)
	case classCall:
		return s.runCall(ctx, stmt, params, out)
	}
	return s.transact(ctx, stmt, out, func() error { return s.perform(ctx, stmt, params, out) })
}

// perform does a statement's work, inside its bracket.
func (s *Session) perform(ctx *sql.Context, stmt *Statement, params Params, out Sink) error {
	if stmt.command != nil {
		return s.runCommand(ctx, stmt, params, out)
	}
	if err := s.identity.Check(ctx, stmt.ast, stmt.text); err != nil {
		return err
	}
	if stmt.call != nil {
		return s.evaluateCall(ctx, stmt, out)
	}
	return s.evaluate(ctx, stmt, params, out)
}
