package protocol

import (
	"bufio"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"runtime/debug"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/session"
)

// A conn is one client's connection.
type conn struct {
	packets
	link   link
	server *Server
	// secured is set once there is TLS.
	secured *tls.ConnectionState
	// life ends with the connection, and its statement with it.
	life context.Context
	stop context.CancelCauseFunc

	client session.Client
	// challenge is what the client proves its password with.
	challenge []byte
	// session is nil until it has.
	session *session.Session
	reply   reply
	watch   watch

	prepared     map[uint32]*prepared
	lastPrepared uint32
	// sentAhead counts the bytes of parameters that wait for their executions.
	sentAhead int64
}

func newConn(s *Server, socket net.Conn, embedded bool) *conn {
	c := &conn{server: s, link: link{Conn: socket}}
	c.in, c.to = bufio.NewReaderSize(&c.link, 16<<10), &c.link
	c.life, c.stop = context.WithCancelCause(context.Background())
	c.client = session.Client{Embedded: embedded, OpenFile: c.requestFile, Disconnect: func() { c.hangUp(session.ErrInterrupted) }}
	c.reply.conn, c.watch.conn = c, c
	_ = socket.SetDeadline(time.Now().Add(loginTime)) // a dead socket fails its first read anyway
	return c
}

// hangUp may be called from any goroutine.
func (c *conn) hangUp(cause error) {
	c.stop(cause)
	c.link.shutDown()
}

func (c *conn) turnAway(refusal error) {
	c.writeError(refusal)
	_, _ = c.flush(), c.link.Close()
}

func (c *conn) serve() {
	defer c.server.dismiss(c)
	defer c.link.Close() //nolint:errcheck // nothing is left to send
	defer c.closeSession()
	defer func() {
		if p := recover(); p != nil {
			c.server.opts.Logger.Error("a connection panicked", "panic", fmt.Sprint(p), "stack", string(debug.Stack()))
		}
	}()
	if err := c.logIn(); err != nil {
		sql.StatusVariables.IncrementGlobal("Aborted_connects", 1)
		c.server.opts.Logger.Debug("login failed", "from", c.link.RemoteAddr().String(), "reason", err)
		c.lastWords(err)
		return
	}
	var err error
	for err == nil {
		if err = c.flush(); err == nil {
			err = c.command()
		}
	}
	c.lastWords(err)
}

// lastWords tells the client why its connection ends, if that is an error of MySQL's.
func (c *conn) lastWords(err error) {
	if _, coded := errors.AsType[*mysql.SQLError](err); coded {
		c.writeError(err)
		_ = c.flush()
	}
}

func (c *conn) closeSession() {
	if c.session != nil {
		c.session.Close()
	}
	c.session, c.prepared, c.sentAhead = nil, nil, 0
}

// openSession replaces any other.
func (c *conn) openSession(database string) (err error) {
	c.closeSession()
	if c.session, err = c.server.sessions.NewSession(c.client); err == nil {
		c.prepared, err = map[uint32]*prepared{}, c.session.Use(database)
	}
	if err != nil {
		return session.ClientError(err)
	}
	return nil
}

func (c *conn) can(capability uint32) bool { return c.client.Capabilities&capability != 0 }

func (c *conn) writeError(err error) {
	var coded *mysql.SQLError
	if c.session == nil {
		coded = session.ClientError(err)
	} else {
		coded = c.session.Word(err)
	}
	const longest = 4096 // a message may quote the statement
	message := coded.Message
	if len(message) > longest {
		message = strings.ToValidUTF8(message[:longest], "")
	}
	if c.session != nil {
		message = encodeText(c.session.Manner().Results.CharacterSet(), message)
	}
	c.end(append(le.AppendUint16(append(c.begin(), mysql.ErrPacket), uint16(coded.Num)), "#"+(coded.State + "00000")[:5]+message...))
}

// An outcome is what an OK packet tells.
type outcome struct {
	affected, insertID uint64
	info               string
	// flags are beside the session's own.
	flags, warnings uint16
}

func (c *conn) writeOK(o outcome) { c.writeOutcome(mysql.OKPacket, o) }

func (c *conn) writeOutcome(kind byte, o outcome) {
	out := appendNumber(appendNumber(append(c.begin(), kind), o.affected), o.insertID)
	if out = le.AppendUint16(le.AppendUint16(out, c.session.Status()|o.flags), o.warnings); o.info != "" {
		out = appendCounted(out, o.info)
	}
	c.end(out)
}

// writeEnd ends a list with an EOF packet, or with the OK that stands for one.
func (c *conn) writeEnd(o outcome) {
	if c.can(mysql.CapabilityClientDeprecateEOF) {
		c.writeOutcome(mysql.EOFPacket, o)
		return
	}
	c.end(le.AppendUint16(le.AppendUint16(append(c.begin(), mysql.EOFPacket), o.warnings), c.session.Status()|o.flags))
}
