// Command pushdown times queries over the wire with pkd_pushdown on and off, on
// the same rows in the same run. It fails if the answers differ, if a plan lacks
// its Pkd node, or if a query gains less than the -min factor.
package main

import (
	"context"
	"database/sql"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"net"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pkdb/pkdb/bench/internal/scratch"
	"github.com/pkdb/pkdb/engine"
)

type settings struct {
	rows, runs int
	seed       uint64
	least      float64
	only       *regexp.Regexp
}

func main() {
	log.SetFlags(0)
	var s settings
	flag.IntVar(&s.rows, "n", 1_000_000, "rows in the table")
	flag.IntVar(&s.runs, "runs", 3, "times to run each query with push-down off; it runs 20 times as often with it on")
	flag.Uint64Var(&s.seed, "seed", 1, "seed of the data and the queries")
	flag.Float64Var(&s.least, "min", 100, "fail unless every query is this many times as fast")
	only := flag.String("only", "", "run the queries whose names match this `regexp`")
	flag.Parse()
	var err error
	if s.only, err = regexp.Compile(*only); err != nil || s.rows < 1000 || s.runs < 1 {
		log.Fatal("-only must be a regular expression, -n at least 1000, and -runs at least 1")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	if err := scratch.Use(func(e *engine.Engine) error { return run(ctx, e, s) }); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, e *engine.Engine, s settings) (err error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	go e.Serve(listener) //nolint:errcheck // a failure shows in the clients

	var on, off *sql.DB
	for db, setting := range map[**sql.DB]string{&on: "ON", &off: "OFF"} {
		if *db, err = sql.Open("mysql", fmt.Sprintf("root@tcp(%s)/main?pkd_pushdown=%s", listener.Addr(), setting)); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, (*db).Close()) }()
	}
	if err := load(ctx, on, rand.New(rand.NewPCG(s.seed, 0)), s.rows); err != nil {
		return err
	}
	fmt.Printf("%d rows, seed %d\n\n| Query | Node | On | Off | Ratio |\n|---|---|--:|--:|--:|\n", s.rows, s.seed)
	for i, q := range queries {
		if s.only.MatchString(q.name) {
			err = errors.Join(err, s.compare(ctx, q, rand.New(rand.NewPCG(s.seed, uint64(i+1))), on, off))
		}
	}
	return err
}

// compare alternates between the two, so that both meet the same load.
func (s settings) compare(ctx context.Context, q query, r *rand.Rand, on, off *sql.DB) error {
	var fast, slow []time.Duration
	for range s.runs {
		var text, answer string
		for range 20 {
			text = q.at(r, s.rows)
			got, took, err := ask(ctx, on, text)
			if err != nil {
				return err
			}
			answer, fast = got, append(fast, took)
		}
		want, took, err := ask(ctx, off, text)
		if err != nil {
			return err
		}
		if answer != want || want == "" {
			return fmt.Errorf("%s\ngives\n%.300s\nand with push-down off\n%.300s", text, answer, want)
		}
		slow = append(slow, took)
	}
	plan, _, err := ask(ctx, on, "EXPLAIN PLAN "+q.at(r, s.rows))
	if err != nil || !strings.Contains(plan, q.node) {
		return errors.Join(err, fmt.Errorf("%s: no %s in the plan\n%s", q.name, q.node, plan))
	}
	ratio := float64(median(slow)) / float64(median(fast))
	fmt.Printf("| %s | %s | %.2f ms | %.0f ms | %.0f |\n", q.name, q.node, median(fast).Seconds()*1e3, median(slow).Seconds()*1e3, ratio)
	if ratio < s.least {
		return fmt.Errorf("%s is only %.0f times as fast", q.name, ratio)
	}
	return nil
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

// ask returns a query's rows as text, and how long it took to get them all.
func ask(ctx context.Context, db *sql.DB, text string) (string, time.Duration, error) {
	start := time.Now()
	rows, err := db.QueryContext(ctx, text)
	if err != nil {
		return "", 0, fmt.Errorf("%s: %w", text, err)
	}
	names, err := rows.Columns()
	cells := make([]any, len(names))
	for i := range cells {
		cells[i] = new(sql.RawBytes)
	}
	var answer []byte
	for err == nil && rows.Next() {
		err = rows.Scan(cells...)
		for _, cell := range cells {
			answer = append(append(answer, *cell.(*sql.RawBytes)...), '\t')
		}
		answer = append(answer, '\n')
	}
	return string(answer), time.Since(start), errors.Join(err, rows.Err(), rows.Close())
}
