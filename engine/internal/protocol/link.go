package protocol

import (
	"context"
	"io"
	"net"
	"sync/atomic"
	"time"
)

// lastWriteTime is how long a client may keep the server waiting, once its statement has been stopped.
const lastWriteTime = 400 * time.Millisecond

// A link is a client's socket, on which no wait is for ever.
type link struct {
	net.Conn
	// readTime and writeTime limit each call. Zero leaves the deadline as it is.
	readTime, writeTime time.Duration
	// hurried shortens them for one statement, and closing for good.
	hurried, closing atomic.Bool
}

func (l *link) Read(p []byte) (int, error) {
	if l.readTime > 0 {
		_ = l.SetReadDeadline(time.Now().Add(l.readTime)) // a dead link fails its read anyway
		if l.hurried.Load() {
			_ = l.SetReadDeadline(time.Now().Add(lastWriteTime))
		}
	}
	if l.closing.Load() {
		return 0, io.EOF
	}
	return l.Conn.Read(p)
}

func (l *link) Write(p []byte) (int, error) {
	if l.writeTime > 0 && !l.closing.Load() {
		_ = l.SetWriteDeadline(time.Now().Add(l.writeTime))
		if l.hurried.Load() || l.closing.Load() {
			_ = l.SetWriteDeadline(time.Now().Add(lastWriteTime))
		}
	}
	return l.Conn.Write(p)
}

// heed hurries the link if a statement is stopped before done is called.
func (l *link) heed(statement context.Context) (done func()) {
	finished := make(chan struct{})
	stop := context.AfterFunc(statement, func() {
		l.hurried.Store(true)
		_ = l.SetDeadline(time.Now().Add(lastWriteTime))
		close(finished)
	})
	return func() {
		if !stop() {
			<-finished
			l.hurried.Store(false)
		}
	}
}

// shutDown lets the reply to a running statement out, and then ends the link.
func (l *link) shutDown() {
	l.closing.Store(true)
	_ = l.SetReadDeadline(time.Now())
	_ = l.SetWriteDeadline(time.Now().Add(lastWriteTime))
}
