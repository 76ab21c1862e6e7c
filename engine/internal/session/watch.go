package session

import (
	"errors"
	"os"
	"sync"
	"time"
)

// watchDelay is how long a statement runs, at most, before its client is watched.
const watchDelay = 20 * time.Millisecond

// A watch interrupts a statement whose client has gone. Setting a timer wakes another
// thread, which costs as much as a short query, so one timer serves all the
// statements that begin before it fires.
type watch struct {
	screen *screen

	mu sync.Mutex
	// running is nil between statements.
	running *activity
	armed   bool
	// listening is set while a goroutine waits on the client, and closed when it stops.
	listening chan struct{}
}

func (w *watch) begin(a *activity) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.running = a; !w.armed {
		w.armed = true
		time.AfterFunc(watchDelay, w.listen)
	}
}

func (w *watch) listen() {
	w.mu.Lock()
	running, stopped := w.running, make(chan struct{})
	if w.armed = false; running != nil {
		w.listening = stopped
	}
	w.mu.Unlock()
	defer close(stopped)
	if running == nil {
		return
	}
	if _, err := w.screen.in.Peek(1); err != nil && !errors.Is(err, os.ErrDeadlineExceeded) {
		running.interrupt(errInterrupted)
	}
}

// end returns once the connection is the caller's to read again.
func (w *watch) end() {
	w.mu.Lock()
	listening := w.listening
	w.running, w.listening = nil, nil
	w.mu.Unlock()
	if listening != nil {
		_ = w.screen.SetReadDeadline(time.Now())
		<-listening
		_ = w.screen.SetReadDeadline(time.Time{})
	}
}
