package session

import (
	"cmp"
	"context"
	"io"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/storage"
)

// A Client is who a session works for.
type Client struct {
	// User and Host name the account.
	User, Host   string
	Capabilities uint32
	// Disconnect, if set, ends the connection. It is called from other goroutines.
	Disconnect func()
	// OpenFile, if set, asks the client for the file of a LOAD DATA LOCAL.
	OpenFile func(name string) (io.ReadCloser, error)
}

// A Session runs one client's statements, one at a time.
type Session struct {
	*backend.Session
	server   *Server
	client   Client
	planner  planner.Planner
	activity activity
	settings settings
	memory   memory
	// idle is the context for what is done between statements.
	idle *sql.Context

	txn transaction
	// next overrides the characteristics of the next transaction only.
	next *characteristics
	// tableLocks holds what LOCK TABLES took, across transactions.
	tableLocks *storage.Txn
	warnings
	routines routines

	// named are the statements of PREPARE, by lower-case name.
	named  map[string]*Statement
	upload upload
}

// Params are the values of a statement's placeholders, keyed v1, v2 and so on.
type Params = map[string]sqlparser.Expr

// NewSession starts a session, which the caller must close.
func (s *Server) NewSession(client Client) *Session { return s.newSession(s.sessions.nextID(), client) }

func (s *Server) newSession(id uint32, client Client) *Session {
	base := sql.NewBaseSessionWithClientServer("", sql.Client{
		User: client.User, Address: client.Host, Capabilities: client.Capabilities,
	}, id)
	base.SetLogger(s.silence)
	session := &Session{Session: backend.NewSession(s.store, base), server: s, client: client}
	session.planner = planner.Planner{Analyzer: s.analyzer, Triggers: session.triggersOn, OpenFile: session.openFile}
	session.Binder = &session.planner
	session.upload.open = client.OpenFile
	session.idle = session.Context(context.Background(), "")
	// The variable is shared by all engines in the process, and the limit is not.
	_ = base.InitSessionVariable(session.idle, "max_allowed_packet", s.opts.MaxPacketBytes)
	session.readSettings(session.idle)
	session.setActivity(sql.ProcessCommandSleep, "", time.Now(), nil)
	s.sessions.add(session)
	return session
}

// Close rolls back what is open and releases all that the session holds.
func (s *Session) Close() {
	s.rollback()
	s.unlockTables()
	_, _ = s.server.namedLocks.ReleaseAll(s.idle) // fails only for locks not held
	if err := s.DropTemporaryTables(); err != nil {
		s.server.opts.Logger.Warn("temporary tables stay until the next start", "error", err)
	}
	s.server.sessions.remove(s)
}

// Context returns go-mysql-server's context for one of the client's statements.
func (s *Session) Context(ctx context.Context, query string) *sql.Context {
	statement := sql.NewContext(ctx, sql.WithSession(s), sql.WithQuery(query),
		sql.WithMemoryManager(s.server.memory), sql.WithProcessList(visibleProcesses{&s.server.sessions, s}),
		sql.WithServices(sql.Services{KillConnection: s.server.sessions.disconnect}))
	if !s.settings.clock.IsZero() {
		statement.SetQueryTime(s.settings.clock)
	}
	return statement
}

func (s *Session) setActivity(command sql.ProcessCommand, query string, since time.Time, cancel func(error)) {
	s.activity.set(sql.Process{
		Connection: s.ID(), User: s.client.User, Host: s.client.Host, Database: s.GetCurrentDatabase(),
		Command: command, Query: query, StartedAt: since,
	}, cancel)
}

// Use makes a database the session's default.
func (s *Session) Use(name string) error {
	if name != "" {
		db, err := s.server.analyzer.Catalog.Database(s.idle, name)
		if err != nil {
			return err
		}
		name = db.Name()
	}
	s.SetCurrentDatabase(name)
	s.setActivity(sql.ProcessCommandSleep, "", time.Now(), nil)
	return nil
}

// Execute runs a statement and gives its result to out. If it returns an error,
// the statement has had no effect on any table.
func (s *Session) Execute(parent context.Context, stmt *Statement, params Params, out Sink) error {
	started := time.Now()
	cancellable, cancel := context.WithCancelCause(parent)
	defer cancel(nil)
	if limit := cmp.Or(stmt.timeLimit, s.settings.maxExecution); limit > 0 && stmt.class == classQuery {
		defer time.AfterFunc(limit, func() { cancel(errTimeLimit) }).Stop()
	}
	shown := stmt.text
	if stmt.class == classAccounts || stmt.class == classPrepared {
		shown = stmt.loggable()
	}
	s.setActivity(sql.ProcessCommandQuery, shown, started, cancel)
	ctx := s.Context(cancellable, stmt.text)
	sql.IncrementStatusVariable(ctx, "Questions", 1)

	err := s.run(ctx, stmt, params, out)
	if err != nil && cancellable.Err() != nil {
		err = context.Cause(cancellable)
	}
	s.upload.finish()
	finished := time.Now()
	s.setActivity(sql.ProcessCommandSleep, "", finished, nil)
	s.server.observe(s, stmt, finished.Sub(started), err)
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
	if load := importOf(stmt); load != nil {
		return s.runImport(ctx, load, out)
	}
	switch stmt.class {
	case classEmpty:
		out.Start(ctx, nil, false)
		return nil
	case classTransaction:
		ctx.ClearWarnings()
		out.Start(ctx, nil, false)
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
	switch {
	case stmt.command != nil:
		return s.runCommand(ctx, stmt, params, out)
	case stmt.call != nil:
		return s.evaluateCall(ctx, stmt, out)
	}
	return s.evaluate(ctx, stmt, params, out)
}
