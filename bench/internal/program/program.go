// Package program builds and runs the pkdb command.
package program

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/pkdb/pkdb/bench/internal/daemon"
)

// Build builds pkdb into dir, in its own module as users do, and returns its path.
func Build(ctx context.Context, dir string) (string, error) {
	root, err := exec.CommandContext(ctx, "go", "list", "-m", "-f", "{{.Dir}}", "github.com/pkdb/pkdb").Output()
	if err != nil {
		return "", fmt.Errorf("finding pkdb's source; run this from bench/: %w", err)
	}
	path := filepath.Join(dir, "pkdb")
	build := exec.CommandContext(ctx, "go", "build", "-tags", "gms_pure_go", "-o", path, "./cmd/pkdb")
	build.Dir, build.Stderr = strings.TrimSpace(string(root)), os.Stderr
	return path, build.Run()
}

// Serve runs the pkdb at path on the data directory data, with its log beside that.
func Serve(ctx context.Context, path, data, address string, flags ...string) (*daemon.Daemon, error) {
	args := append([]string{"serve", "--data-dir", data, "--listen", address}, flags...)
	return daemon.StartMySQL(ctx, exec.Command(path, args...), data+".log", address)
}
