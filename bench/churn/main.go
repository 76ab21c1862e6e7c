// Command churn moves points in an embedded pkdb for a while, beside readers, and
// fails if a reader sees a wrong count, if memory keeps growing, or if a version or
// a lock is left at the end.
package main

import (
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/pkdb/pkdb/bench/internal/scratch"
	"github.com/pkdb/pkdb/config"
	"github.com/pkdb/pkdb/engine"
)

const (
	movers, readers = 4, 2
	// samples is how often memory is measured.
	samples = 20
	batch   = 1000
	// cacheSize is small, so that the caches and Pebble's memtables, which double up to
	// a share of it, cannot pass for a leak. Without cgo they are all on the Go heap.
	cacheSize = 2 * config.MiB
)

func main() {
	log.SetFlags(0)
	n := flag.Int("n", 1_000_000, "points, in whole thousands")
	duration := flag.Duration("for", 10*time.Minute, "how long to go on")
	flag.Parse()
	settings := config.Default()
	settings.CacheSize = cacheSize
	work := func(e *engine.Engine) error { return run(e, max(*n/batch, 1)*batch, *duration) }
	if err := scratch.Use(work, engine.WithConfig(settings)); err != nil {
		log.Fatal(err)
	}
}

func run(e *engine.Engine, n int, duration time.Duration) error {
	db := e.DB()
	db.SetMaxIdleConns(movers + readers)
	if err := load(db, n); err != nil {
		return err
	}

	ctx, stop := context.WithCancelCause(context.Background())
	var workers sync.WaitGroup
	var moves, reads atomic.Int64
	// What is allocated during a collection counts as live, so work pauses for a sample.
	var sampling sync.RWMutex
	for i := range movers + readers {
		workers.Go(func() {
			step, done, r := move, &moves, rand.New(rand.NewPCG(1, uint64(i)))
			if i < readers {
				step, done = read, &reads
			}
			for ; ctx.Err() == nil; done.Add(1) {
				sampling.RLock()
				if err := step(db, r, n); err != nil {
					stop(err)
				}
				sampling.RUnlock()
			}
		})
	}
	var heaps []uint64
	for len(heaps) < samples && ctx.Err() == nil {
		time.Sleep(duration / samples)
		sampling.Lock()
		heaps = append(heaps, liveHeap())
		sampling.Unlock()
		fmt.Printf("%9d commits of %d moves %9d reads %5d MiB live, %s\n", moves.Load(), movesEach, reads.Load(), heaps[len(heaps)-1]>>20, metric(e, "process_resident_memory_bytes"))
	}
	err := context.Cause(ctx)
	stop(nil)
	if workers.Wait(); err != nil {
		return err
	}
	if versions, locks := metric(e, "pkdb_versions"), metric(e, "pkdb_locks"); versions != "pkdb_versions 1" || locks != "pkdb_locks 0" {
		return fmt.Errorf("at rest: %s, %s", versions, locks)
	}
	early, late := slices.Min(heaps[samples/4:samples/2]), slices.Min(heaps[3*samples/4:])
	fmt.Printf("one version and no lock are left; the last quarter's live heap is %.2f times the second's\n", float64(late)/float64(early))
	if late > early+early/10+2*uint64(cacheSize) {
		return errors.New("memory is still growing")
	}
	return nil
}

func load(db *sql.DB, n int) error {
	_, err := db.Exec("CREATE TABLE p (id BIGINT PRIMARY KEY, at POINT NOT NULL, SPATIAL INDEX (at))")
	insert, r := "INSERT INTO p VALUES (?, POINT(?, ?))"+strings.Repeat(", (?, POINT(?, ?))", batch-1), rand.New(rand.NewPCG(0, 0))
	for id := 0; id < n && err == nil; {
		var args []any
		for end := id + batch; id < end; id++ {
			args = append(args, id, r.Float64(), r.Float64())
		}
		_, err = db.Exec(insert, args...)
	}
	return err
}

const movesEach = 20

// move commits a run of neighbouring ids, in order, so that movers cannot deadlock.
func move(db *sql.DB, r *rand.Rand, n int) error {
	first := r.IntN(n - movesEach)
	return transact(db, func(tx *sql.Tx) (err error) {
		for id := first; id < first+movesEach && err == nil; id++ {
			_, err = tx.Exec("UPDATE p SET at = POINT(?, ?) WHERE id = ?", r.Float64(), r.Float64(), id)
		}
		return err
	})
}

// read holds a snapshot for a few queries, in which two parts must add up.
func read(db *sql.DB, r *rand.Rand, n int) error {
	cut := r.Float64()
	return transact(db, func(tx *sql.Tx) error {
		var left, right, nearest int
		err := errors.Join(
			tx.QueryRow("SELECT COUNT(*) FROM p WHERE ST_X(at) < ?", cut).Scan(&left),
			tx.QueryRow("SELECT id FROM p ORDER BY ST_Distance(at, POINT(?, ?)) LIMIT 1", cut, cut).Scan(&nearest),
			tx.QueryRow("SELECT COUNT(*) FROM p WHERE ST_X(at) >= ?", cut).Scan(&right))
		if err == nil && left+right != n {
			return fmt.Errorf("%d points are left of %v and %d right, of %d", left, cut, right, n)
		}
		return err
	})
}

func transact(db *sql.DB, work func(*sql.Tx) error) error {
	tx, err := db.Begin()
	if err != nil {
		return err
	}
	if err := work(tx); err != nil {
		return errors.Join(err, tx.Rollback())
	}
	return tx.Commit()
}

func liveHeap() uint64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

// metric returns a line of the engine's metrics.
func metric(e *engine.Engine, name string) string {
	page := httptest.NewRecorder()
	e.Monitor().ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/metrics", nil))
	_, rest, _ := strings.Cut(page.Body.String(), "\n"+name+" ")
	value, _, _ := strings.Cut(rest, "\n")
	return name + " " + value
}
