package session

import (
	"fmt"
	"io"
	"log/slog"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/sirupsen/logrus"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/inspect"
	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/engine/internal/pushdown"
	"github.com/pkdb/pkdb/engine/internal/scan"
	"github.com/pkdb/pkdb/engine/internal/setting"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/storage"
)

// Options configure a Server. Logger, Observer and every limit must be set.
type Options struct {
	Logger   *slog.Logger
	Observer Observer
	// SlowQuery is the duration from which a statement is logged; 0 for never.
	SlowQuery time.Duration

	Memory                budget.Limits
	MaxPacketBytes        int64
	MaxPreparedStatements int

	// RootPassword, if set, becomes root's password, from any host.
	RootPassword string
	// FileDir, if set, is the one directory whose files SQL may read and write.
	// It is absolute and has no links.
	FileDir string
	// Shard says that the tables hold only a part of their rows.
	Shard bool
}

// A Server runs SQL on a store.
type Server struct {
	opts      Options
	store     *storage.Store
	analyzer  *analyzer.Analyzer
	accounts  *access.Accounts
	inspector *inspect.Inspector
	budget    budget.Pool
	gate      gate
	// replica is nil unless the data is, or is to be, a copy of another server's.
	replica  Replica
	sessions registry
	// namedLocks are those of GET_LOCK.
	namedLocks *sql.LockSubsystem
	// engineFunctions are those that go-mysql-server leaves to its engine, by name.
	engineFunctions map[string]sql.Function
	// memory and silence are what go-mysql-server is given for its caches and its log.
	memory  *sql.MemoryManager
	silence *logrus.Entry
}

// NewServer returns a server on store, which it gives its first database and
// account if it has never had any.
func NewServer(store *storage.Store, opts Options) (_ *Server, err error) {
	silence := logrus.New()
	silence.SetOutput(io.Discard)
	silence.SetLevel(logrus.PanicLevel)
	s := &Server{opts: opts, store: store, silence: logrus.NewEntry(silence), memory: sql.NewMemoryManager(sql.ProcessMemory), namedLocks: sql.NewLockSubsystem()}
	s.sessions.byID, s.budget.Limits = map[uint32]*Session{}, opts.Memory
	setting.Define(pushdown.Variable(), scan.Variable(), planner.Variable())
	setting.ShowLimit("max_allowed_packet", "max-packet-size", opts.MaxPacketBytes)
	setting.ShowLimit("max_prepared_stmt_count", "max-prepared-statements", int64(opts.MaxPreparedStatements))

	s.analyzer = analyzer.NewBuilder(&backend.Provider{
		Store: store, Functions: s.function, TableFunctions: s.tableFunction,
	}).AddOverrides(sql.EngineOverrides{Builder: sql.BuilderOverrides{Parser: storedParser{sql.NewMysqlParser()}}}).Build()
	if s.accounts, err = access.Open(s.analyzer.Catalog, store, opts.RootPassword); err != nil {
		return nil, err
	}
	s.inspector = inspect.New(store, s.accounts)
	s.analyzer.ExecBuilder.PriorityBuilder = gatekeeper{s, backend.Realign{Builder: s.analyzer.ExecBuilder}}
	s.analyzer.Catalog.InfoSchema = s.inspector.InformationSchema(s.analyzer.Catalog.InfoSchema)
	s.analyzer.Catalog.StatsProvider = backend.Statistics{}
	s.registerBuiltins()
	if err := backend.DropAllTemporaryTables(store); err != nil {
		return nil, err
	}
	return s, upgradeTriggers(store)
}

// Accounts returns those that may log in.
func (s *Server) Accounts() *access.Accounts { return s.accounts }

// Budget returns the memory of all statements.
func (s *Server) Budget() *budget.Pool { return &s.budget }

// NextID returns a number for a connection, which KILL knows it by.
func (s *Server) NextID() uint32 { return s.sessions.lastID.Add(1) }

// Statistics returns the line that mysqladmin status prints.
func (s *Server) Statistics() string {
	_, questions, _ := sql.StatusVariables.GetGlobal("Questions")
	return fmt.Sprintf("Uptime: %d  Threads: %d  Questions: %v", s.inspector.Uptime(), len(s.sessions.all()), questions)
}
