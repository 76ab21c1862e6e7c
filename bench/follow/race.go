package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

const vehicles = 1_000_000

// fillFleet gives a MariaDB so many points, with a spatial index.
func fillFleet(ctx context.Context, source *server, rows int) error {
	return run(ctx, source, "CREATE DATABASE fleet", "CREATE TABLE fleet.beat (id INT PRIMARY KEY, at BIGINT NOT NULL)", "INSERT INTO fleet.beat VALUES (1, 0)",
		"CREATE TABLE fleet.places (id BIGINT PRIMARY KEY, name VARCHAR(40) NOT NULL, at POINT NOT NULL)",
		fmt.Sprintf("INSERT INTO fleet.places SELECT seq, CONCAT('place ', seq), POINT(360 * RAND(1) - 180, 180 * RAND(2) - 90) FROM fleet.seq_1_to_%d", rows),
		"ALTER TABLE fleet.places ADD SPATIAL INDEX (at)")
}

// A mover makes one transaction of each move.
const createMover = `CREATE PROCEDURE fleet.move(n INT, places INT) WHILE n > 0 DO
	SET n = n - 1, @id = 1 + FLOOR(RAND() * places);
	UPDATE fleet.places SET at = POINT(360 * RAND() - 180, 180 * RAND() - 90) WHERE id = @id;
END WHILE`

// race has each replica in turn catch up on the same moves. Both sync what they commit, by their defaults.
func (s settings) race(ctx context.Context, moves int) error {
	const buffers = "--innodb-buffer-pool-size=1G"
	places := min(moves, vehicles)
	source, err := s.startSource(ctx, buffers, "--innodb-flush-log-at-trx-commit=0")
	if err != nil {
		return err
	}
	defer source.close()
	peer, err := s.startSource(ctx, buffers, "--server-id=2", "--skip-log-bin", "--slave-parallel-threads=4", "--slave-parallel-mode=optimistic")
	if err != nil {
		return err
	}
	defer peer.close()
	host, port, _ := strings.Cut(source.address, ":")
	if err := errors.Join(fillFleet(ctx, source, places), run(ctx, source, createMover), run(ctx, peer,
		"CHANGE MASTER TO MASTER_HOST = '"+host+"', MASTER_PORT = "+port+", MASTER_USER = 'root', MASTER_USE_GTID = slave_pos", "START SLAVE")); err != nil {
		return err
	}
	follower, err := s.startFollower(ctx, source, "fleet")
	if err != nil {
		return err
	}
	defer follower.close()
	if err := errors.Join(await(ctx, follower.DB, source), await(ctx, peer.DB, source), run(ctx, follower, "STOP REPLICA"), run(ctx, peer, "STOP SLAVE"),
		run(ctx, source, fmt.Sprintf("CALL fleet.move(%d, %d)", moves, places))); err != nil {
		return err
	}
	var took [2]time.Duration
	for i, replica := range []*server{follower, peer} {
		start := time.Now()
		if err := errors.Join(run(ctx, replica, "START REPLICA"), await(ctx, replica.DB, source)); err != nil {
			return err
		}
		took[i] = time.Since(start)
	}
	fmt.Printf("%d moves among %d points: pkdb catches up in %.1f s, and MariaDB in %.1f s: %.1f times as fast\n",
		moves, places, took[0].Seconds(), took[1].Seconds(), float64(took[1])/float64(took[0]))
	peer.Stop(os.Kill)
	if err := measureLag(ctx, source, follower, places); err != nil {
		return err
	}
	found, err := difference(ctx, source.DB, follower.DB, "fleet")
	if found != "" {
		return errors.New(found)
	}
	return err
}

// measureLag times how long after the source has acknowledged a write it can be read from the follower, beside a steady stream of moves.
func measureLag(ctx context.Context, source, follower *server, places int) error {
	const rate, length = 2000, 10 * time.Second
	var all errgroup.Group
	var lags []time.Duration
	moved, start := 0, time.Now()
	all.Go(func() error {
		move, err := source.PrepareContext(ctx, "UPDATE fleet.places SET at = POINT(?, ?) WHERE id = ?")
		for ; err == nil && time.Since(start) < length; moved++ {
			time.Sleep(time.Until(start.Add(time.Duration(moved) * time.Second / rate)))
			_, err = move.ExecContext(ctx, 360*rand.Float64()-180, 180*rand.Float64()-90, 1+rand.IntN(places))
		}
		return err
	})
	all.Go(func() (err error) {
		for beat := 1; err == nil && time.Since(start) < length; beat++ {
			err = run(ctx, source, fmt.Sprint("UPDATE fleet.beat SET at = ", beat))
			written := time.Now()
			for seen := 0; seen != beat && err == nil; time.Sleep(200 * time.Microsecond) {
				err = follower.QueryRowContext(ctx, "SELECT at FROM fleet.beat").Scan(&seen)
			}
			lags = append(lags, time.Since(written))
			time.Sleep(20 * time.Millisecond)
		}
		return err
	})
	if err := all.Wait(); err != nil {
		return err
	}
	slices.Sort(lags)
	fmt.Printf("At %.0f moves a second, the lag is %.1f ms, and %.1f ms at the 99th percentile\n",
		float64(moved)/length.Seconds(), 1000*lags[len(lags)/2].Seconds(), 1000*lags[len(lags)*99/100].Seconds())
	return await(ctx, follower.DB, source)
}
