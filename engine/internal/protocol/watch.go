package protocol

import (
	"errors"
	"os"
	"sync"
	"time"

	"github.com/pkdb/pkdb/engine/internal/session"
)

// watchDelay is how long a statement runs, at most, before its client is watched.
const watchDelay = 20 * time.Millisecond

// A watch interrupts a statement whose client has gone. Setting a timer wakes another
// thread, which costs as much as a short query, so one timer serves all the
// statements that begin before it fires.
type watch struct {
	conn *conn

	mu      sync.Mutex
	running bool
	armed   bool
	// listening is set while a goroutine waits on the client, and closed when it stops.
	listening chan struct{}
}

func (w *watch) begin() {
	w.conn.link.readTime = 0
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.running = true; !w.armed {
		w.armed = true
		time.AfterFunc(watchDelay, w.listen)
	}
}

func (w *watch) listen() {
	w.mu.Lock()
	running, stopped := w.running, make(chan struct{})
	if w.armed = false; running {
		w.listening = stopped
		_ = w.conn.link.SetReadDeadline(time.Time{})
	}
	w.mu.Unlock()
	defer close(stopped)
	if !running {
		return
	}
	if _, err := w.conn.in.Peek(1); err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
		w.conn.stop(session.ErrInterrupted)
	}
}

// end returns once the connection is the caller's to read again.
func (w *watch) end() {
	w.mu.Lock()
	listening := w.listening
	w.running, w.listening = false, nil
	w.mu.Unlock()
	if listening != nil {
		_ = w.conn.link.SetReadDeadline(time.Now())
		<-listening
	}
}
