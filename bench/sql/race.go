package main

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// A result is one system's measurements of one workload.
type result struct {
	latencies []time.Duration
	// rates has the statements a second of each turn.
	rates []float64
}

func (r result) percentile(p float64) time.Duration {
	return slices.Sorted(slices.Values(r.latencies))[int(p*float64(len(r.latencies)))]
}

func (r result) rate() float64 { return slices.Sorted(slices.Values(r.rates))[len(r.rates)/2] }

// lead returns how many times as fast ours is, by the workload's measure.
func (w workload) lead(ours, theirs result) float64 {
	switch {
	case w.connections > 1:
		return ours.rate() / theirs.rate()
	case w.movers > 0:
		return float64(theirs.percentile(0.99)) / float64(ours.percentile(0.99))
	}
	return float64(theirs.percentile(0.5)) / float64(ours.percentile(0.5))
}

// race has the systems take turns at a workload, so that each meets the same
// conditions. The first round warms their caches, for longer if the table is larger,
// and is not counted.
func (s settings) race(ctx context.Context, w workload, data *places, systems []*system) (_ []result, err error) {
	teams, results := make([]team, len(systems)), make([]result, len(systems))
	for i, sys := range systems {
		if w.statement(sys) == "-" {
			continue
		}
		defer func() { err = errors.Join(err, teams[i].close()) }()
		if err := teams[i].connect(ctx, sys, w); err != nil {
			return nil, fmt.Errorf("%s: %w", sys.name, err)
		}
	}
	for round := range s.rounds + 1 {
		var ours answer
		for i, t := range teams {
			if t == nil {
				continue
			}
			length := s.turn
			if round == 0 && w.affects == 0 {
				length *= time.Duration(max(s.rows/200_000, 1))
			}
			turn, first, err := t.play(ctx, length, func(player int) *draw {
				stream := uint64(crc32.ChecksumIEEE([]byte(w.name)))<<32 | uint64(round<<8|player)
				return &draw{rand.New(rand.NewPCG(s.seed, stream)), data}
			})
			if err != nil {
				return nil, fmt.Errorf("%s: %w", systems[i].name, err)
			}
			// Once points have moved, each system has moved its own number of them.
			if i == 0 {
				ours = first
			} else if w.movers == 0 && !ours.agrees(first) {
				return nil, fmt.Errorf("pkdb answers %+v, and %s %+v", ours, systems[i].name, first)
			}
			if round > 0 {
				results[i].latencies, results[i].rates = append(results[i].latencies, turn.latencies...), append(results[i].rates, turn.rates...)
			}
		}
	}
	return results, nil
}

// An answer sums up a result by its numbers: ids, counts, and amounts in hundredths.
type answer struct {
	rows, sum int64
	// rounded is set by PostGIS's &&, which rounds boxes outwards to single precision.
	rounded bool
}

// agrees allows a rounded answer to have a few more points.
func (a answer) agrees(b answer) bool {
	if a.rows == 0 || !b.rounded {
		return a.rows > 0 && a.rows == b.rows && a.sum == b.sum
	}
	ours, theirs := a.rows, b.rows
	if ours == 1 {
		ours, theirs = a.sum, b.sum
	}
	return a.sum <= b.sum && math.Abs(float64(theirs-ours)) <= 5+float64(ours)/200
}

// A team is one system's connections for a workload, with the movers last.
type team []*player

func (t *team) connect(ctx context.Context, s *system, w workload) error {
	for i := range max(w.connections, 1) + w.movers {
		p := &player{workload: w, timed: i < max(w.connections, 1)}
		if !p.timed {
			p.workload = move
		}
		if err := p.connect(ctx, s); err != nil {
			return err
		}
		*t = append(*t, p)
	}
	return nil
}

func (t team) close() (err error) {
	for _, p := range t {
		if p.prepared != nil {
			err = errors.Join(err, p.prepared.Close())
		}
		err = errors.Join(err, p.conn.Close())
	}
	return err
}

// play runs one turn, and returns the first answer of the first connection.
func (t team) play(ctx context.Context, turn time.Duration, drawFor func(player int) *draw) (all result, first answer, err error) {
	var running sync.WaitGroup
	var mu sync.Mutex
	var timing atomic.Int64 // the players that are being timed
	timing.Store(int64(len(t) - t[0].movers))
	start := time.Now()
	for i, p := range t {
		running.Go(func() {
			var latencies []time.Duration
			var failure error
			for d := drawFor(i); failure == nil && (len(latencies) == 0 || time.Since(start) < turn || !p.timed && timing.Load() > 0); {
				var got answer
				var took time.Duration
				if got, took, failure = p.ask(ctx, p.args(d)); i == 0 && len(latencies) == 0 {
					first = got
				}
				latencies = append(latencies, took)
			}
			mu.Lock()
			defer mu.Unlock()
			if err = errors.Join(err, failure); p.timed {
				timing.Add(-1)
				all.latencies = append(all.latencies, latencies...)
			}
		})
	}
	running.Wait()
	all.rates = []float64{float64(len(all.latencies)) / time.Since(start).Seconds()}
	return all, first, err
}

// A player is one connection, which runs one statement.
type player struct {
	workload
	timed    bool
	text     string
	conn     *sql.Conn
	prepared *sql.Stmt
}

func (p *player) connect(ctx context.Context, s *system) (err error) {
	if p.text = p.statement(s); p.asText {
		p.conn, err = s.text.Conn(ctx)
	} else if p.conn, err = s.db.Conn(ctx); err == nil {
		p.prepared, err = p.conn.PrepareContext(ctx, p.text)
	}
	return err
}

// ask runs the statement, and times it until the last row has been read.
func (p *player) ask(ctx context.Context, args []any) (got answer, took time.Duration, err error) {
	if err := ctx.Err(); err != nil {
		return got, 0, err
	}
	// With a context that can be cancelled, the drivers would wake a goroutine each time.
	ctx = context.WithoutCancel(ctx)
	text := p.text
	if p.asText {
		text = withNumbers(text, args)
	}
	var rows *sql.Rows
	start := time.Now()
	switch {
	case p.affects > 0:
		done, err := p.prepared.ExecContext(ctx, args...)
		if took = time.Since(start); err == nil {
			if got.rows, err = done.RowsAffected(); got.rows != p.affects && (got.rows < p.affects || !strings.Contains(text, "ON DUPLICATE")) {
				err = errors.Join(err, fmt.Errorf("%d rows were affected, and not %d", got.rows, p.affects))
			}
		}
		got.rows = min(got.rows, p.affects)
		return got, took, err
	case p.asText:
		rows, err = p.conn.QueryContext(ctx, text)
	default:
		rows, err = p.prepared.QueryContext(ctx, args...)
	}
	if err == nil {
		got, err = read(rows)
	}
	took, got.rounded = time.Since(start), strings.Contains(text, "&&") && !p.exact
	return got, took, err
}

func read(rows *sql.Rows) (got answer, err error) {
	names, err := rows.Columns()
	numbers, amounts, cells := make([]int64, len(names)), make([]float64, len(names)), make([]any, len(names))
	for i, name := range names {
		if cells[i] = &numbers[i]; name == "name" || name == "at" || name == "bearing" {
			cells[i] = new(sql.RawBytes)
		} else if slices.Contains([]string{"price", "x", "y", "distance", "latitude", "longitude"}, name) || strings.HasPrefix(strings.ToLower(name), "sum") {
			cells[i] = &amounts[i]
		}
	}
	for err == nil && rows.Next() {
		err = rows.Scan(cells...)
		for i, n := range numbers {
			got.sum += n + int64(math.Round(100*amounts[i]))
		}
		got.rows++
	}
	return got, errors.Join(err, rows.Err(), rows.Close())
}
