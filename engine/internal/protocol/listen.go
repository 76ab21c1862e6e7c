package protocol

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/tls"
	"errors"
	"log/slog"
	"net"
	"sync"
	"time"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/session"
	"github.com/pkdb/pkdb/engine/internal/setting"
)

// Options configure a Server.
type Options struct {
	Logger         *slog.Logger
	MaxPacketBytes int64
	MaxConnections int
	// TLS, if set, is offered to network clients, and RequireTLS insists on it.
	TLS        *tls.Config
	RequireTLS bool
}

// A Server has the listeners and the connections of an engine.
type Server struct {
	opts     Options
	sessions *session.Server
	// key is for a password that comes without TLS.
	key func() (*rsa.PrivateKey, error)

	mu        sync.Mutex
	closed    bool
	listeners map[net.Listener]struct{}
	conns     map[*conn]struct{}
	// remote counts the connections from outside the process, and active all of them.
	remote int
	active sync.WaitGroup
}

// NewServer returns one that has no listener yet.
func NewServer(sessions *session.Server, opts Options) *Server {
	setting.ShowLimit("max_connections", "max-connections", int64(opts.MaxConnections))
	return &Server{
		opts: opts, sessions: sessions, listeners: map[net.Listener]struct{}{}, conns: map[*conn]struct{}{},
		key: sync.OnceValues(func() (*rsa.PrivateKey, error) { return rsa.GenerateKey(rand.Reader, 2048) }),
	}
}

// Serve answers l's clients until l or the server is closed. It closes l, and returns nil
// if the server was closed.
func (s *Server) Serve(l net.Listener) error { return s.serve(l, false) }

func (s *Server) serve(l net.Listener, embedded bool) error {
	defer l.Close() //nolint:errcheck // closing it twice is the only failure
	if err := s.sessions.Accounts().CheckAddress(l.Addr()); err != nil {
		return err
	}
	// The map's keys must be comparable, which a caller's listener need not be.
	key := &struct{ net.Listener }{l}
	s.mu.Lock()
	closed := s.closed
	s.listeners[key] = struct{}{}
	s.mu.Unlock()
	var err error
	if !closed {
		err = s.accept(l, embedded)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if delete(s.listeners, key); s.closed {
		return nil
	}
	return err
}

func (s *Server) accept(l net.Listener, embedded bool) error {
	for {
		link, err := l.Accept()
		if passing := (interface{ Temporary() bool })(nil); errors.As(err, &passing) && passing.Temporary() {
			s.opts.Logger.Warn("cannot accept a connection", "error", err) // as for a lack of descriptors
			time.Sleep(100 * time.Millisecond)
			continue
		} else if err != nil {
			return err
		}
		c := newConn(s, link, embedded)
		if refusal := s.admit(c); refusal != nil {
			go c.turnAway(refusal)
		} else {
			go c.serve()
		}
	}
}

func (s *Server) admit(c *conn) *mysql.SQLError {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.closed:
		return session.ErrShutdown
	case c.client.Embedded:
	case s.remote >= s.opts.MaxConnections:
		return mysql.NewSQLError(1040, "08004", "Too many connections: max-connections is %d", s.opts.MaxConnections)
	default:
		s.remote++
	}
	s.conns[c] = struct{}{}
	s.active.Add(1)
	return nil
}

func (s *Server) dismiss(c *conn) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !c.client.Embedded {
		s.remote--
	}
	delete(s.conns, c)
	s.active.Done()
}

// Close stops listening, interrupts running statements, and waits for every
// connection to end. What has been acknowledged stays committed.
func (s *Server) Close() {
	s.mu.Lock()
	s.closed = true
	for l := range s.listeners {
		_ = l.Close() // its owner may have
	}
	for c := range s.conns {
		c.hangUp(session.ErrShutdown)
	}
	s.mu.Unlock()
	s.active.Wait()
}
