package session

import (
	"errors"
	"net"
	"sync"
	"time"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/storage"
)

// Serve speaks the MySQL protocol to l's clients until l or the server is
// closed. It closes l, and returns nil if the server was closed.
func (s *Server) Serve(l net.Listener) error { return s.serve(l, false) }

// serve lets a trusted listener's clients in as the owner, unasked.
func (s *Server) serve(l net.Listener, trusted bool) error {
	defer l.Close() //nolint:errcheck // closing it twice is the only failure
	if err := s.CheckAddress(l.Addr()); err != nil {
		return err
	}
	door := &door{Listener: l, server: s, trusted: trusted}
	config := mysql.ListenerConfig{
		Listener: door, Handler: handler{s}, AuthServer: s.analyzer.Catalog.MySQLDb,
		ConnReadBufferSize: mysql.DefaultConnBufferSize,
	}
	if trusted {
		config.AuthServer = mysql.NewAuthServerNone()
	}
	protocol, err := mysql.NewListenerWithConfig(config)
	if err != nil {
		return err
	}
	protocol.ServerVersion = Version
	if !trusted {
		protocol.TLSConfig = s.opts.TLS
	}
	s.mu.Lock()
	closed := s.closed
	s.listeners[protocol] = struct{}{}
	s.mu.Unlock()
	if !closed {
		protocol.Accept()
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.listeners, protocol)
	if s.closed {
		return nil
	}
	return door.err
}

// A door admits connections, as links, up to the limit.
type door struct {
	net.Listener
	server  *Server
	trusted bool
	err     error
}

func (d *door) Accept() (net.Conn, error) {
	for {
		conn, err := d.Listener.Accept()
		// vitess stops listening at any error, even a passing lack of descriptors.
		if passing := (interface{ Temporary() bool })(nil); errors.As(err, &passing) && passing.Temporary() {
			d.server.opts.Logger.Warn("cannot accept a connection", "error", err)
			time.Sleep(100 * time.Millisecond)
			continue
		}
		if d.err = err; err != nil {
			return nil, err
		}
		l := newLink(conn, d.trusted, d.server.opts.MaxPacketBytes)
		refusal := d.server.admit(l)
		if refusal == nil {
			return l, nil
		}
		go l.refuse(refusal)
	}
}

func (s *Server) admit(l *link) *mysql.SQLError {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.closed:
		return errShutdown
	case l.trusted:
	case s.remote >= s.opts.MaxConnections:
		return errTooManyConnections(s.opts.MaxConnections)
	default:
		s.remote++
	}
	s.links[l] = struct{}{}
	s.active.Add(1)
	return nil
}

func (s *Server) dismiss(l *link) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !l.trusted {
		s.remote--
	}
	delete(s.links, l)
	s.active.Done()
}

// A Pipe is a listener inside the process, whose clients work as the owner.
type Pipe struct {
	conns  chan net.Conn
	closed chan struct{}
	once   sync.Once
}

// NewPipe returns a pipe that is served until the server is closed.
func (s *Server) NewPipe() *Pipe {
	p := &Pipe{conns: make(chan net.Conn), closed: make(chan struct{})}
	go s.serve(p, true) //nolint:errcheck // a pipe fails only by being closed
	return p
}

// Dial returns the client's end of a new connection.
func (p *Pipe) Dial() (net.Conn, error) {
	client, server := net.Pipe()
	select {
	case p.conns <- server:
		return client, nil
	case <-p.closed:
		return nil, storage.ErrClosed
	}
}

// Accept implements net.Listener.
func (p *Pipe) Accept() (net.Conn, error) {
	select {
	case conn := <-p.conns:
		return conn, nil
	case <-p.closed:
		return nil, net.ErrClosed
	}
}

// Close implements net.Listener.
func (p *Pipe) Close() error {
	p.once.Do(func() { close(p.closed) })
	return nil
}

// Addr implements net.Listener.
func (*Pipe) Addr() net.Addr { return &net.UnixAddr{Net: "pipe", Name: "pipe"} }
