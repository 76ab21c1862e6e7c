package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/pkdb/pkdb/bench/compare/family"
	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// writers are the comparison's families that change rows or definitions.
const writers = "insert,upsert,update,delete,create,through,cascade,trigger,routine,session,alter"

const market = "market"

// A trial sends a source generated statements, and compares its follower's tables with its own.
type trial struct {
	source, follower *server
	random           *rand.Rand
	kills            atomic.Int64

	statements, comparisons, restarts int
}

func (s settings) check(ctx context.Context, kills int) error {
	source, err := s.startSource(ctx, "--sync-binlog=1")
	if err != nil {
		return err
	}
	defer source.close()
	t := &trial{source: source, random: rand.New(rand.NewPCG(s.seed, 0))}
	db, err := t.newMarket(ctx)
	if err == nil {
		t.follower, err = s.startFollower(ctx, source, "")
	}
	if err != nil {
		return err
	}
	defer t.follower.close()

	all, ctx := errgroup.WithContext(ctx)
	all.Go(func() (err error) {
		// The first kills come early, to cut the copy short.
		for random := rand.New(rand.NewPCG(s.seed, 1)); t.kills.Load() < int64(kills) && err == nil; t.kills.Add(1) {
			time.Sleep(time.Duration(random.Int64N(20<<min(t.kills.Load(), 6))) * time.Millisecond)
			err = t.follower.Restart(ctx, os.Kill, t.follower.address)
		}
		return err
	})
	all.Go(func() error {
		for round := 1; ; round++ {
			last := t.kills.Load() == int64(kills) && t.restarts >= 2
			err := t.play(ctx, db, round%3 == 1)
			if err == nil && !last {
				db, err = t.newMarket(ctx)
			}
			if err != nil || last {
				return err
			}
		}
	})
	err = all.Wait()
	fmt.Printf("%d statements, %d kills of the follower, %d restarts of the source, %d comparisons\n", t.statements, t.kills.Load(), t.restarts, t.comparisons)
	return err
}

func empty(databases ...string) (statements []string) {
	for _, name := range databases {
		statements = append(statements, "DROP DATABASE IF EXISTS "+name, "CREATE DATABASE "+name)
	}
	return statements
}

func (t *trial) newMarket(ctx context.Context) (*schema.Database, error) {
	db := schema.Draw(t.random)
	var steps []tree.Step
	for _, statement := range db.Script() {
		steps = append(steps, tree.Step{SQL: statement})
	}
	return db, errors.Join(run(ctx, t.source, empty(market)...), t.send(ctx, market, steps))
}

// play runs a round of statements on one market.
func (t *trial) play(ctx context.Context, db *schema.Database, restarts bool) error {
	const length = 60
	families, err := family.Named(writers)
	dialect := tree.MariaDB
	if t.source.isMySQL {
		dialect = tree.Pkdb
	}
	for i := 0; i < length && err == nil; i++ {
		if restarts && i == length/2 {
			t.restarts++
			if err := t.source.Restart(ctx, []os.Signal{syscall.SIGTERM, os.Kill}[t.restarts%2], t.source.address); err != nil {
				return err
			}
		}
		_, statement := family.Draw(t.random, db, families)
		if statement.IsScript {
			err = errors.Join(t.clear(ctx), t.send(ctx, tree.Here, statement.Steps(dialect)), t.compare(ctx, tree.Here, tree.Elsewhere))
			if err != nil {
				err = fmt.Errorf("%w\nafter\n%v", err, statement)
			}
			continue
		}
		text, args := statement.Render(dialect, 0)
		err = t.send(ctx, market, []tree.Step{{SQL: statement.Before}, {SQL: text, Args: args}})
	}
	if err != nil {
		return err
	}
	return t.compare(ctx, market)
}

// send runs some steps on a new connection. The source may refuse any.
func (t *trial) send(ctx context.Context, database string, steps []tree.Step) error {
	db := connect(t.source.address)
	db.SetMaxOpenConns(1)
	err := run(ctx, db, "USE "+database)
	for _, step := range steps {
		var args []any
		for _, arg := range step.Args {
			args = append(args, arg.Arg)
		}
		if _, refusal := db.ExecContext(ctx, step.SQL, args...); refusal == nil {
			t.statements++
		}
	}
	return errors.Join(err, db.Close())
}

// clear empties the databases of a script, which may have foreign keys into each other.
func (t *trial) clear(ctx context.Context) error {
	conn, err := t.source.Conn(ctx)
	if err != nil {
		return err
	}
	return errors.Join(run(ctx, conn, append([]string{"SET foreign_key_checks = 0"}, empty(tree.Here, tree.Elsewhere)...)...), conn.Close())
}

// compare tries again for as long as the follower is killed under it.
func (t *trial) compare(ctx context.Context, databases ...string) (err error) {
	for range 500 {
		var found string
		err = await(ctx, t.follower.DB, t.source)
		for i := 0; i < len(databases) && found == "" && err == nil; i++ {
			found, err = difference(ctx, t.source.DB, t.follower.DB, databases[i])
		}
		if _, stopped := errors.AsType[stoppage](err); stopped || ctx.Err() != nil {
			return err
		} else if found != "" {
			return errors.New(found)
		} else if err == nil {
			t.comparisons++
			return nil
		}
		time.Sleep(20 * time.Millisecond)
	}
	return err
}
