// Package daemon runs a scratch database server on loopback.
package daemon

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"strconv"
	"time"
)

// FreePort returns a loopback port that nothing listens on.
func FreePort() (string, error) {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return "", err
	}
	return strconv.Itoa(l.Addr().(*net.TCPAddr).Port), l.Close()
}

// A Daemon is a running server.
type Daemon struct {
	Process *os.Process
	exited  chan struct{}
	// command and log are for starting it again.
	command []string
	log     string
}

// Start runs a server with its output in the file log, and waits until db answers.
func Start(ctx context.Context, server *exec.Cmd, log string, db *sql.DB) (*Daemon, error) {
	output, err := os.Create(log)
	if err != nil {
		return nil, err
	}
	server.Stdout, server.Stderr = output, output
	if err := errors.Join(server.Start(), output.Close()); err != nil {
		return nil, err
	}
	exited := make(chan struct{})
	d := &Daemon{server.Process, exited, server.Args, log}
	go func() {
		_ = server.Wait() // the log says why
		close(exited)
	}()
	ctx, cancel := context.WithTimeout(ctx, 2*time.Minute)
	defer cancel()
	for db.PingContext(ctx) != nil {
		select {
		case <-time.After(5 * time.Millisecond):
		case <-ctx.Done():
			d.Stop(os.Kill)
			return nil, fmt.Errorf("waiting for %s: %w", server.Path, ctx.Err())
		case <-d.exited:
			said, _ := os.ReadFile(log)
			return nil, fmt.Errorf("%s ended as it started:\n%s", server.Path, said)
		}
	}
	return d, nil
}

// Stop sends a signal and waits for the server to end. A nil Daemon has ended.
func (d *Daemon) Stop(signal os.Signal) {
	if d != nil {
		_ = d.Process.Signal(signal) // it may have ended already
		<-d.exited
	}
}
