// Command shards checks and times pkdb under Vitess, on a cluster that deploy/vitess starts.
//
//	go run ./shards -check 100000 # generated statements on four shards and on one pkdb, and a shard that is killed
//	go run ./shards -time 1000000 # the cost of a query and of a write at 1, 2 and 4 shards, on so many rows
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
	pkdb, script, dir string
	seed              uint64
}

func main() {
	log.SetFlags(0)
	var s settings
	flag.StringVar(&s.pkdb, "pkdb", "", "the `program` to run, in place of a new build")
	flag.StringVar(&s.script, "cluster", "../deploy/vitess/cluster", "the `script` that starts the shards")
	flag.Uint64Var(&s.seed, "seed", 1, "seed of the data and the statements")
	statements := flag.Int("check", 0, "compare so many statements")
	rows := flag.Int("time", 0, "time queries and writes on so many rows")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := s.run(ctx, *statements, *rows)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func (s settings) run(ctx context.Context, statements, rows int) (err error) {
	if statements <= 0 && rows <= 0 {
		return errors.New("give -check or -time")
	}
	if s.dir, err = os.MkdirTemp("", "pkdb-shards"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(s.dir)) }()
	if s.pkdb == "" {
		if s.pkdb, err = program.Build(ctx, s.dir); err != nil {
			return err
		}
	}
	lone, err := s.startLone(ctx)
	if err != nil {
		return err
	}
	defer lone.stop()
	if rows > 0 {
		return s.measure(ctx, lone, rows)
	}
	return s.withCluster(ctx, 4, func(c *cluster) error {
		if err := s.compare(ctx, lone, c, statements); err != nil {
			return err
		}
		if err := s.checkPlans(ctx, lone, c); err != nil {
			return err
		}
		return s.checkKills(ctx, lone, c)
	})
}
