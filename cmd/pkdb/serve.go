package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"os"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine"
	"github.com/pkdb/pkdb/internal/machine"
)

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Serve a data directory to MySQL clients",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			c, err := config.Load(cmd.Flags())
			if err != nil {
				return err
			}
			return serve(cmd.Context(), c, newLogger(cmd, c))
		},
	}
	addSettings(cmd)
	return cmd
}

func serve(ctx context.Context, c config.Config, log *slog.Logger) (err error) {
	// Without this, garbage may grow to as much again as is live, whatever the machine has.
	debug.SetMemoryLimit(machine.HeapGoal())
	e, err := engine.Open(c.DataDir, engine.WithConfig(c), engine.WithLogger(log))
	if err != nil {
		return err
	}
	defer func() {
		if err = errors.Join(err, e.Close()); err == nil {
			log.Info("stopped")
		}
	}()
	failures := make(chan error, 3)
	var addresses []any
	for _, service := range []struct {
		name, address string
		listen        func(string) (net.Listener, error)
		serve         func(net.Listener) error
	}{
		{"listen", c.Listen, listenTCP, e.Serve},
		{"socket", c.Socket, listenUnix, e.Serve},
		{"metrics-listen", c.MetricsListen, listenTCP, (&http.Server{Handler: e.Monitor(), ReadHeaderTimeout: 10 * time.Second}).Serve},
	} {
		if service.address == "" {
			continue
		}
		l, err := service.listen(service.address)
		if err != nil {
			return fmt.Errorf("%s: %w", service.name, err)
		}
		defer l.Close() //nolint:errcheck // it may be closed already
		if service.name == "listen" {
			if err := e.CheckAddress(l.Addr()); err != nil {
				return err
			}
		}
		addresses = append(addresses, service.name, l.Addr().String())
		go func() { failures <- service.serve(l) }()
	}
	log.Info("ready", append(addresses, "data-dir", c.DataDir)...)
	select {
	case <-ctx.Done():
		log.Info("stopping")
		return nil
	case err := <-failures:
		return err
	}
}

// listenTCP takes an address with no host to mean loopback, and not every interface.
func listenTCP(address string) (net.Listener, error) {
	if port := strings.TrimPrefix(address, ":"); !strings.Contains(port, ":") {
		address = net.JoinHostPort("127.0.0.1", port)
	}
	return net.Listen("tcp", address)
}

// listenUnix replaces the socket that a crash leaves behind.
func listenUnix(path string) (net.Listener, error) {
	if info, err := os.Lstat(path); err == nil && info.Mode().Type() == fs.ModeSocket {
		if conn, err := net.Dial("unix", path); err == nil {
			_ = conn.Close()
		} else if errors.Is(err, syscall.ECONNREFUSED) {
			_ = os.Remove(path) // if it stays, listening fails
		}
	}
	return net.Listen("unix", path)
}
