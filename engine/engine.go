// Package engine is pkdb as a library: a spatial database that speaks MySQL,
// inside a Go program.
//
// [Open] a data directory, and then use [Engine.DB] as with any MySQL driver,
// or let other programs connect through [Engine.Serve], or both.
//
// Build with -tags gms_pure_go, unless cgo and ICU's headers are at hand.
package engine

import (
	"cmp"
	"context"
	"database/sql"
	"database/sql/driver"
	"net"
	"strings"
	"sync"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/follow"
	"github.com/pkdb/pkdb/engine/internal/protocol"
	"github.com/pkdb/pkdb/engine/internal/session"
	"github.com/pkdb/pkdb/engine/internal/setting"
	"github.com/pkdb/pkdb/storage"
)

// ServerVersion is what clients are told: the MySQL whose behaviour pkdb follows.
const ServerVersion = setting.Version

// An Engine is an open database. It is safe for concurrent use.
type Engine struct {
	store    *storage.Store
	sessions *session.Server
	server   *protocol.Server
	pipe     *protocol.Pipe
	db       *sql.DB
	metrics  *metrics
	follower *follow.Follower
	close    func() error
}

// Open opens the database in dir, making it if dir is missing or empty. Only one
// engine can have a directory open at a time.
func Open(dir string, opts ...Option) (*Engine, error) { return open(dir, false, opts) }

// OpenInMemory opens an empty database that is gone once closed.
func OpenInMemory(opts ...Option) (*Engine, error) { return open("", true, opts) }

func open(dir string, inMemory bool, opts []Option) (*Engine, error) {
	o, err := resolve(opts)
	if err != nil {
		return nil, err
	}
	serverOptions, protocolOptions, err := o.serverOptions(dir)
	if err != nil {
		return nil, err
	}
	source, err := o.source()
	if err != nil {
		return nil, err
	}
	metrics, storeOptions := newMetrics(), o.storeOptions()
	storeOptions.InMemory, storeOptions.OnCommit, serverOptions.Observer = inMemory, metrics.commit, metrics
	store, err := storage.Open(dir, storeOptions)
	if err != nil {
		return nil, err
	}
	var follower *follow.Follower
	sessions, err := session.NewServer(store, serverOptions)
	if err == nil {
		follower, err = follow.New(sessions, store, source, int64(o.config.MaxTransactionSize), o.logger)
	}
	if err != nil {
		_ = store.Close()
		return nil, err
	}
	server := protocol.NewServer(sessions, protocolOptions)
	e := &Engine{store: store, sessions: sessions, server: server, pipe: server.NewPipe(), metrics: metrics, follower: follower}
	e.close = sync.OnceValue(func() error {
		e.server.Close()
		e.follower.Stop()
		_ = e.db.Close() // its connections have just been cut
		return e.store.Close()
	})
	connector, err := e.Connector("/" + access.DefaultDatabase + "?parseTime=true")
	if err != nil {
		server.Close()
		follower.Stop()
		return nil, cmp.Or(err, store.Close())
	}
	e.db = sql.OpenDB(connector)
	return e, nil
}

// DB returns a pool of connections inside the process, which work as root in the
// database main, and scan dates as time.Time. They use no socket, and behave as
// those of github.com/go-sql-driver/mysql do, error types included. The engine
// closes the pool.
func (e *Engine) DB() *sql.DB { return e.db }

// Connector is for a pool like DB's with other options. dsn is in the form of
// github.com/go-sql-driver/mysql, such as "/shop?multiStatements=true". Its
// account and address are not used.
func (e *Engine) Connector(dsn string) (driver.Connector, error) {
	c, err := mysql.ParseDSN(dsn)
	if err != nil {
		return nil, err
	}
	c.User, c.Passwd, c.TLS, c.TLSConfig = "root", "", nil, ""
	c.DialFunc = func(context.Context, string, string) (net.Conn, error) { return e.pipe.Dial() }
	if c.Collation == "" && !strings.Contains(dsn, "charset=") {
		c.Collation = backend.DefaultCollation.Name() // and not the driver's
	}
	c.Logger = &mysql.NopLogger{}
	c.MaxAllowedPacket = int(config.GiB) // leaves refusing to the engine, whose error says more
	return mysql.NewConnector(c)
}

// Serve answers MySQL clients on l, and closes l when it returns. It returns nil
// once the engine is closed. It may be called for several listeners. One that
// other machines can reach is refused while root has no password.
func (e *Engine) Serve(l net.Listener) error { return e.server.Serve(l) }

// CheckAddress returns the error with which Serve would refuse a listener on addr.
func (e *Engine) CheckAddress(addr net.Addr) error { return e.sessions.Accounts().CheckAddress(addr) }

// Close interrupts running statements, rolls back open transactions, and closes
// the directory. Every commit that was acknowledged is kept.
func (e *Engine) Close() error { return e.close() }
