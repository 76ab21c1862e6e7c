package session

import (
	"crypto/tls"
	"io"
	"log/slog"
	"sync"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/sirupsen/logrus"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/storage"
)

// DefaultDatabase is the database that a new store starts with.
const DefaultDatabase = "main"

// Options configure a Server. Logger, Observer and every limit must be set.
type Options struct {
	Logger   *slog.Logger
	Observer Observer
	// SlowQuery is the duration from which a statement is logged; 0 for never.
	SlowQuery time.Duration

	MaxPacketBytes        int64
	MaxConnections        int
	MaxPreparedStatements int

	// TLS, if set, is offered to network clients, and RequireTLS insists on it.
	TLS        *tls.Config
	RequireTLS bool
	// RootPassword, if set, becomes root's password, from any host.
	RootPassword string
	// FileDir, if set, is the one directory whose files SQL may read and write.
	// It is absolute and has no links.
	FileDir string
}

// A Server runs SQL on a store.
type Server struct {
	opts     Options
	store    *storage.Store
	analyzer *analyzer.Analyzer
	memory   *sql.MemoryManager
	// namedLocks are those of GET_LOCK.
	namedLocks *sql.LockSubsystem
	// engineFunctions are those that go-mysql-server leaves to its engine, by name.
	engineFunctions map[string]sql.Function
	sessions        registry
	// silence is the logger that go-mysql-server is given.
	silence *logrus.Entry

	mu        sync.Mutex
	closed    bool
	listeners map[*mysql.Listener]struct{}
	links     map[*link]struct{}
	// remote counts the links from outside the process, and active all of them.
	remote int
	active sync.WaitGroup
}

// NewServer returns a server on store, which it gives its first database and
// account if it has never had any.
func NewServer(store *storage.Store, opts Options) (*Server, error) {
	silence := logrus.New()
	silence.SetOutput(io.Discard)
	silence.SetLevel(logrus.PanicLevel)
	s := &Server{
		opts: opts, store: store, silence: logrus.NewEntry(silence),
		memory:    sql.NewMemoryManager(sql.ProcessMemory),
		listeners: map[*mysql.Listener]struct{}{}, links: map[*link]struct{}{},
	}
	s.sessions.byID = map[uint32]*Session{}
	prepareProcess()
	s.analyzer = analyzer.NewBuilder(&backend.Provider{
		Store: store, Functions: s.function, TableFunctions: s.tableFunction,
	}).AddOverrides(sql.EngineOverrides{Builder: sql.BuilderOverrides{Parser: storedParser{sql.NewMysqlParser()}}}).Build()
	s.analyzer.ExecBuilder.PriorityBuilder = gatekeeper{s, backend.Realign{Builder: s.analyzer.ExecBuilder}}
	s.analyzer.Catalog.InfoSchema = informationSchema{s.analyzer.Catalog.InfoSchema}
	s.analyzer.Catalog.StatsProvider = backend.Statistics{}
	s.namedLocks = sql.NewLockSubsystem()
	s.registerBuiltins()
	if err := backend.DropAllTemporaryTables(store); err != nil {
		return nil, err
	}
	if err := upgradeTriggers(store); err != nil {
		return nil, err
	}
	return s, s.loadAccounts()
}

// Close stops listening, interrupts running statements, and waits for every
// connection to end. What has been acknowledged stays committed.
func (s *Server) Close() {
	s.mu.Lock()
	s.closed = true
	for l := range s.listeners {
		l.Close()
	}
	for l := range s.links {
		l.shutDown()
	}
	s.mu.Unlock()
	s.sessions.interruptAll(errShutdown)
	s.active.Wait()
}
