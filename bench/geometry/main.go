// Command geometry checks pkdb's spatial functions against PostGIS on random
// shapes, prints how far they agree, and fails if they do not.
package main

import (
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"os/signal"
	"strings"

	"github.com/pkdb/pkdb/bench/internal/postgis"
	"github.com/pkdb/pkdb/engine"
)

func main() {
	log.SetFlags(0)
	pairs := flag.Int("n", 20_000, "pairs of shapes on the plane; a quarter as many are on the globe")
	seed := flag.Uint64("seed", 1, "seed of the shapes")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := run(ctx, *pairs, *seed); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, pairs int, seed uint64) (err error) {
	theirs, err := postgis.Start(ctx, "fsync=off", "jit=off", "client_min_messages=error")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, theirs.Close()) }()
	ours, err := engine.OpenInMemory()
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, ours.Close()) }()

	r := rand.New(rand.NewPCG(seed, 0))
	fmt.Printf("seed %d\n\n| Function | Compared | Not zero | Differ | Largest relative difference |\n|---|--:|--:|--:|--:|\n", seed)
	for _, s := range []suite{plane(r, pairs), globe(r, pairs/4)} {
		if loadErr := s.load(ctx, ours.DB(), theirs.DB); loadErr != nil {
			return loadErr
		}
		for _, c := range s.checks {
			err = errors.Join(err, c.run(ctx, s, ours.DB(), theirs.DB))
		}
	}
	return err
}

// A suite is a table of pairs of shapes, a and b, and what to ask of them.
type suite struct {
	table  string
	srid   int
	pairs  [][2]string
	checks []check
}

func (s suite) load(ctx context.Context, ours, theirs *sql.DB) error {
	for db, literal := range map[*sql.DB]string{ours: "ST_GeomFromText('%s', %d, 'axis-order=long-lat')", theirs: "ST_GeomFromText('%s', %d)"} {
		if _, err := db.ExecContext(ctx, "CREATE TABLE "+s.table+" (id INT PRIMARY KEY, a GEOMETRY, b GEOMETRY)"); err != nil {
			return err
		}
		var rows []string
		for id, pair := range s.pairs {
			rows = append(rows, fmt.Sprintf("(%d,"+literal+","+literal+")", id, pair[0], s.srid, pair[1], s.srid))
			if len(rows) < 500 && id < len(s.pairs)-1 {
				continue
			}
			if _, err := db.ExecContext(ctx, "INSERT INTO "+s.table+" VALUES "+strings.Join(rows, ",")); err != nil {
				return err
			}
			rows = nil
		}
	}
	return nil
}

// A check is one question in both dialects, as a number that may be NULL.
type check struct {
	name, ours, theirs string
	// where picks the pairs, and reads alike in both.
	where string
	// The answers agree if they differ by at most relative×|theirs| + absolute.
	relative, absolute float64
}

func (c check) run(ctx context.Context, s suite, ours, theirs *sql.DB) error {
	got, err := c.ask(ctx, ours, c.ours, s.table)
	if err != nil {
		return fmt.Errorf("%s in pkdb: %w", c.name, err)
	}
	want, err := c.ask(ctx, theirs, c.theirs, s.table)
	if err != nil {
		return fmt.Errorf("%s in PostGIS: %w", c.name, err)
	}
	var nonzero, differ int
	var largest float64
	for id, w := range want {
		g, answered := got[id]
		difference := math.Abs(g.Float64 - w.Float64)
		if math.Abs(w.Float64) > c.absolute {
			nonzero, largest = nonzero+1, max(largest, difference/math.Abs(w.Float64))
		}
		if !answered || g.Valid != w.Valid || !(difference <= c.relative*math.Abs(w.Float64)+c.absolute) {
			if differ++; differ <= 3 {
				err = errors.Join(err, fmt.Errorf("%s of %s and %s: pkdb says %v, PostGIS %v", c.name, s.pairs[id][0], s.pairs[id][1], g, w))
			}
		}
	}
	fmt.Printf("| %s | %d | %d | %d | %.0e |\n", c.name, len(want), nonzero, differ, largest)
	if len(got) != len(want) || nonzero == 0 {
		err = errors.Join(err, fmt.Errorf("%s: pkdb has %d answers and PostGIS %d, of which %d are not zero", c.name, len(got), len(want), nonzero))
	}
	return err
}

func (c check) ask(ctx context.Context, db *sql.DB, expression, table string) (map[int]sql.NullFloat64, error) {
	rows, err := db.QueryContext(ctx, "SELECT id, "+expression+" FROM "+table+" WHERE "+c.where)
	if err != nil {
		return nil, err
	}
	answers := map[int]sql.NullFloat64{}
	for rows.Next() {
		var id int
		var answer sql.NullFloat64
		if err := rows.Scan(&id, &answer); err != nil {
			return nil, errors.Join(err, rows.Close())
		}
		answers[id] = answer
	}
	return answers, rows.Err()
}
