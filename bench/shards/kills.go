package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"
)

// A load reads the rows of checkPlans, which no longer change, and adds others far from them.
type load struct {
	*cluster
	answers, errors, writes atomic.Int64
	stopped                 atomic.Bool
	// acknowledged has the ids of the rows that were certainly added.
	acknowledged []int
}

const (
	firstAdded = 1_000_000
	streamed   = "SET workload = olap"
)

// checkKills kills shards under load. Each query must then fail or give its whole answer.
func (s settings) checkKills(ctx context.Context, reference *lone, c *cluster) error {
	l := &load{cluster: c}
	all, running := errgroup.WithContext(ctx)
	for query, setting := range map[string]string{
		"SELECT COUNT(*) FROM by_id WHERE ST_Y(g) > 0":                           "SET workload = oltp",
		"SELECT id FROM by_id ORDER BY ST_Distance(g, POINT(-100, 40)) LIMIT 50": "SET workload = oltp",
		"SELECT id, name FROM by_id WHERE ST_Y(g) > 0 ORDER BY id":               streamed,
	} {
		whole, err := ask(ctx, reference, query)
		all.Go(func() error { return errors.Join(err, l.read(running, setting, query, whole)) })
	}
	all.Go(func() error {
		l.write(running, rand.New(rand.NewPCG(s.seed, 2)))
		return nil
	})
	all.Go(func() error {
		defer l.stopped.Store(true)
		if err := l.interrupt(running, 1); err != nil {
			return err
		}
		return l.interrupt(running, 3)
	})
	if err := all.Wait(); err != nil {
		return err
	}
	stored, err := l.askAfter(ctx, streamed, fmt.Sprintf("SELECT id FROM by_id WHERE id >= %d", firstAdded))
	if err != nil {
		return err
	}
	slices.Sort(stored)
	for _, id := range l.acknowledged {
		if _, found := slices.BinarySearch(stored, strconv.Quote(strconv.Itoa(id))); !found {
			return fmt.Errorf("row %d was acknowledged, and is lost", id)
		}
	}
	fmt.Printf("With two shards killed in turn: %d whole answers, %d errors, and all %d acknowledged rows are there\n", l.answers.Load(), l.errors.Load(), len(l.acknowledged))
	return nil
}

// interrupt kills a shard that is at work, starts it again once that has been noticed, and waits for work to go on.
func (l *load) interrupt(ctx context.Context, shard int) error {
	grows := func(what string, count *atomic.Int64) error {
		goal := count.Load() + 20
		return eventually(ctx, func() error {
			if count.Load() < goal {
				return fmt.Errorf("around the kill of shard %d, there are no more %s", shard, what)
			}
			return nil
		})
	}
	pid, err := l.pid(fmt.Sprint("pkdb", shard))
	for _, step := range []func() error{
		func() error { return errors.Join(grows("answers", &l.answers), grows("writes", &l.writes)) },
		func() error { return syscall.Kill(pid, syscall.SIGKILL) },
		func() error { return grows("errors", &l.errors) },
		func() error { return l.command(ctx, "shard", strconv.Itoa(shard)) },
		func() error { return errors.Join(grows("answers", &l.answers), grows("writes", &l.writes)) },
	} {
		if err == nil {
			err = step()
		}
	}
	return err
}

func (l *load) read(ctx context.Context, setting, query string, whole []string) error {
	for !l.stopped.Load() && ctx.Err() == nil {
		switch got, err := l.askAfter(ctx, setting, query); {
		case err != nil:
			l.errors.Add(1)
			time.Sleep(20 * time.Millisecond)
		case !slices.Equal(got, whole):
			return fmt.Errorf("%s: a partial answer of %d rows, which begins %.100s", query, len(got), fmt.Sprint(got))
		default:
			l.answers.Add(1)
		}
	}
	return nil
}

func (l *load) askAfter(ctx context.Context, setting, query string) ([]string, error) {
	conn, err := l.Conn(ctx)
	if err != nil {
		return nil, err
	}
	defer func() { _ = conn.Close() }() // vtgate may have closed it, to end a stream
	if err := run(ctx, conn, setting); err != nil {
		return nil, err
	}
	return ask(ctx, conn, query)
}

func (l *load) write(ctx context.Context, r *rand.Rand) {
	for id := firstAdded; !l.stopped.Load() && ctx.Err() == nil; id++ {
		p := randomPlace(r)
		p.y = -p.y
		if _, err := l.askAfter(ctx, "SET workload = oltp", fmt.Sprintf(insertPlaces, "by_id")+p.values(id)); err == nil {
			l.acknowledged = append(l.acknowledged, id)
			l.writes.Add(1)
		}
		time.Sleep(2 * time.Millisecond)
	}
}
