package session

import (
	"context"
	"io"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/storage"
)

// A Client is who a session works for.
type Client struct {
	// ID is from [Server.NextID].
	ID uint32
	// User and Host name the account.
	User, Host   string
	Capabilities uint32
	// Collation, if set, is that of its text.
	Collation sql.CollationID
	// Embedded is set for one within the process.
	Embedded bool
	// Disconnect, if set, ends the connection. It is called from other goroutines.
	Disconnect func()
	// OpenFile, if set, asks the client for the file of a LOAD DATA LOCAL.
	OpenFile func(ctx context.Context, name string) (io.ReadCloser, error)
}

// A Session runs one client's statements, one at a time.
type Session struct {
	*backend.Session
	server   *Server
	client   Client
	planner  planner.Planner
	identity access.Identity
	activity activity
	// account is nil between statements.
	account  *budget.Account
	settings settings
	memory   memory
	// idle is the context for what is done between statements.
	idle *sql.Context

	txn transaction
	// next overrides the characteristics of the next transaction only.
	next *characteristics
	// tableLocks holds what LOCK TABLES took, across transactions.
	tableLocks *storage.Txn
	// frozen is set while it holds the lock of FLUSH TABLES WITH READ LOCK.
	frozen bool
	// applier is set on the session of an [Applier].
	applier bool
	// byPattern is set while some of its rights are granted by a pattern.
	byPattern bool
	warnings
	routines routines

	// named are the statements of PREPARE, by lower-case name.
	named  map[string]*Statement
	upload upload
	// lastPlan is that of the statement that is running, for the log of slow ones.
	lastPlan exec.Node
}

// Params are the values of a statement's placeholders, keyed v1, v2 and so on.
type Params = map[string]sqlparser.Expr

// NewSession starts a session, which the caller must close.
func (s *Server) NewSession(client Client) (*Session, error) {
	base := sql.NewBaseSessionWithClientServer("", sql.Client{
		User: client.User, Address: client.Host, Capabilities: client.Capabilities,
	}, client.ID)
	base.SetLogger(s.silence)
	session := &Session{Session: backend.NewSession(s.store, base), server: s, client: client}
	session.planner = planner.Planner{Analyzer: s.analyzer, SystemTable: s.inspector.SystemTable, Triggers: session.triggersOn, OpenFile: session.openFile}
	session.identity.Accounts = s.accounts
	session.Binder, session.Guard = &session.planner, guard{&session.identity, session}
	session.upload.open = client.OpenFile
	session.idle = session.Context(context.Background(), "")
	if err := session.adopt(client); err != nil {
		return nil, err
	}
	session.setActivity(sql.ProcessCommandSleep, "", time.Now(), nil)
	s.sessions.add(session)
	return session, nil
}

// Close rolls back what is open and releases all that the session holds.
func (s *Session) Close() {
	s.rollback()
	s.unlockTables()
	s.thaw()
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
		if err := s.require(s.idle, access.Need{Privilege: backend.AnyPrivilege, Database: name}); err != nil {
			return err
		}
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

func (s *Session) require(ctx *sql.Context, needs ...access.Need) error {
	return s.identity.Of(ctx).Require(needs...)
}

// Account implements budget.Holder.
func (s *Session) Account() *budget.Account { return s.account }

// SetPrivilegeSet implements sql.Session.
func (s *Session) SetPrivilegeSet(held sql.PrivilegeSet, version uint64) {
	s.byPattern = access.HasPatterns(held)
	s.Session.SetPrivilegeSet(held, version)
}

// GetPrivilegeSet implements sql.Session.
func (s *Session) GetPrivilegeSet() (sql.PrivilegeSet, uint64) {
	held, version := s.Session.GetPrivilegeSet()
	if s.byPattern {
		held = access.SpelledOut(held, s.Catalog())
	}
	return held, version
}
