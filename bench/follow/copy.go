package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"syscall"
	"time"
)

var peakLine = regexp.MustCompile(`VmHWM:\s*(\d+) kB`)

// measureCopy compares the peak resident memory of a first copy with that of importing the same rows from a file.
func (s settings) measureCopy(ctx context.Context, rows int) error {
	source, err := s.startSource(ctx, "--innodb-buffer-pool-size=2G", "--innodb-flush-log-at-trx-commit=0")
	if err != nil {
		return err
	}
	defer source.close()
	file := filepath.Join(s.dir, "places.csv")
	// This key gets a tree in pkdb, and takes MariaDB far less time to make than an R-tree.
	const create = "CREATE TABLE places (id BIGINT PRIMARY KEY, name VARCHAR(40) NOT NULL, x DOUBLE NOT NULL, y DOUBLE NOT NULL, KEY (x, y))"
	source.SetMaxOpenConns(1)
	if err := run(ctx, source, "SET sql_log_bin = 0", "CREATE DATABASE fleet", "USE fleet", create, "ALTER TABLE places DROP KEY x",
		fmt.Sprintf("INSERT INTO places SELECT seq, CONCAT('place ', seq), 360 * RAND(1) - 180, 180 * RAND(2) - 90 FROM seq_1_to_%d", rows),
		"ALTER TABLE places ADD KEY (x, y)", "SELECT * FROM places INTO OUTFILE '"+file+"' FIELDS TERMINATED BY ','"); err != nil {
		return err
	}

	start := time.Now()
	follower, err := s.startFollower(ctx, source, "fleet")
	if err != nil {
		return err
	}
	defer follower.close()
	var copied int
	if err := errors.Join(await(ctx, follower.DB, source), follower.QueryRowContext(ctx, "SELECT COUNT(*) FROM fleet.places").Scan(&copied)); err != nil || copied != rows {
		return errors.Join(err, fmt.Errorf("%d rows were copied", copied))
	}
	took := time.Since(start)
	facts, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", follower.Process.Pid))
	if err != nil {
		return err
	}
	peak, _ := strconv.ParseInt(string(peakLine.FindSubmatch(facts)[1]), 10, 64) // it is digits
	follower.Stop(os.Kill)

	var command *exec.Cmd
	for _, args := range [][]string{{"sql", "-e", create}, {"import", "--table", "places", "--columns", "id,name,x,y", file}} {
		start, command = time.Now(), exec.CommandContext(ctx, s.pkdb, append(args, "--data-dir", filepath.Join(s.dir, "imported"))...)
		if output, err := command.CombinedOutput(); err != nil {
			return fmt.Errorf("pkdb %s: %w\n%s", args[0], err, output)
		}
	}
	imported := command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss
	fmt.Printf("%d rows: the copy takes %.0f s and %d MiB, and an import %.0f s and %d MiB: %.2f of the memory\n",
		rows, took.Seconds(), peak>>10, time.Since(start).Seconds(), imported>>10, float64(peak)/float64(imported))
	return nil
}
