// Package program builds the pkdb command.
package program

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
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
