// Command follow checks and times pkdb as the replica of a MariaDB or a MySQL.
//
//	go run ./follow -kills 100     # generated writes and DDL, with crashes on both sides
//	go run ./follow -moves 1000000 # catching up, beside MariaDB's own replica, and the lag
//	go run ./follow -copy 10000000 # the memory of the first copy, beside that of an import
package main

import (
	"context"
	"errors"
	"flag"
	"log"
	"os"
	"os/signal"
	"syscall"

	"github.com/pkdb/pkdb/bench/internal/program"
)

type settings struct {
	// mysql is MySQL's mysqld, if that is to be the source.
	pkdb, mysql, dir string
	seed             uint64
}

func main() {
	var s settings
	flag.StringVar(&s.pkdb, "pkdb", "", "the `program` to run, in place of a new build")
	flag.StringVar(&s.mysql, "mysql", "", "MySQL's `mysqld`, to be the source of -kills in place of MariaDB")
	flag.Uint64Var(&s.seed, "seed", 1, "seed of the data and the statements")
	kills := flag.Int("kills", 0, "check the copy until the follower has been killed so many times")
	moves := flag.Int("moves", 0, "time catching up on so many moves of a point")
	rows := flag.Int("copy", 0, "measure the first copy of so many rows")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := s.run(ctx, *kills, *moves, *rows)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func (s settings) run(ctx context.Context, kills, moves, rows int) (err error) {
	if s.dir, err = os.MkdirTemp("", "pkdb-follow"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(s.dir)) }()
	if s.pkdb == "" {
		if s.pkdb, err = program.Build(ctx, s.dir); err != nil {
			return err
		}
	}
	switch {
	case kills > 0:
		return s.check(ctx, kills)
	case moves > 0:
		return s.race(ctx, moves)
	case rows > 0:
		return s.measureCopy(ctx, rows)
	}
	return errors.New("give -kills, -moves or -copy")
}
