package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/pkdb/pkdb/bench/internal/program"
)

// A pkdb is the built command, and the data directory that it works on.
type pkdb struct{ program, data string }

func buildPkdb(ctx context.Context, dir string) (pkdb, error) {
	path, err := program.Build(ctx, dir)
	return pkdb{path, filepath.Join(dir, "data")}, err
}

// A usage is what a process took, from its start to its end.
type usage struct {
	elapsed, processor time.Duration
	peakBytes          int64
}

func (p pkdb) run(ctx context.Context, args ...string) (output string, _ usage, _ error) {
	cmd := exec.CommandContext(ctx, p.program, append(args, "--data-dir", p.data, "--log-level", "warn")...)
	cmd.Stderr = os.Stderr
	start := time.Now()
	out, err := cmd.Output()
	if err != nil {
		return "", usage{}, err
	}
	state := cmd.ProcessState
	used := usage{time.Since(start), state.UserTime() + state.SystemTime(), state.SysUsage().(*syscall.Rusage).Maxrss}
	if runtime.GOOS != "darwin" {
		used.peakBytes *= 1024
	}
	return string(out), used, nil
}

// load imports a file into a new directory.
func (p pkdb) load(ctx context.Context, f file, flags ...string) (usage, error) {
	if err := os.RemoveAll(p.data); err != nil {
		return usage{}, err
	}
	report, used, err := p.run(ctx, append([]string{"import", "--table", "places", f.path}, flags...)...)
	if err == nil && !strings.HasPrefix(report, fmt.Sprintf("Imported %d rows", f.rows)) {
		err = fmt.Errorf("expected %d rows, and pkdb says: %s", f.rows, report)
	}
	return used, err
}

// verify opens the directory, and checks that the index has every row.
func (p pkdb) verify(ctx context.Context, f file) (usage, error) {
	answer, used, err := p.run(ctx, "sql", "-e", "SELECT BOX_COUNT('places', 'geom', -180, -90, 180, 90) AS n")
	if err == nil && answer != fmt.Sprintf("n\n%d\n", f.rows) {
		err = fmt.Errorf("expected %d points in the index, and pkdb says: %s", f.rows, answer)
	}
	return used, err
}
