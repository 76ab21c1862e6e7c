package main

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

// Every tenth place is a vehicle.
const vehicleEvery = 10

func (d *draw) vehicles() int { return d.data.len() / vehicleEvery }

// report is an upsert of the positions of different vehicles.
func report() workload {
	const rows = 1000
	w := insert("upsert of 1,000 positions", rows)
	w.mysql += " ON DUPLICATE KEY UPDATE at = VALUES(at)"
	w.postgis += " ON CONFLICT (id) DO UPDATE SET at = excluded.at"
	w.args = func(d *draw) (args []any) {
		for chosen := map[int]bool{}; len(chosen) < rows; {
			if id := vehicleEvery * (1 + d.IntN(max(d.vehicles(), rows))); !chosen[id] {
				chosen[id], args = true, append(append(args, id, nameOf(id)), d.point()...)
			}
		}
		return args
	}
	return w
}

// drive has vehicles report to one system, singly and in batches, while others ask for the
// nearest. It prints the medians of each tenth of the time, and how the last compare with the first.
func (s settings) drive(ctx context.Context, data *places, sys *system) (err error) {
	single := move
	single.name, single.args = "one position", func(d *draw) []any { return append(d.point(), vehicleEvery*(1+d.IntN(d.vehicles()))) }
	jobs := []workload{nearest("10-NN"), single, report()}
	teams, names := make([]team, len(jobs)), make([]string, len(jobs))
	for i, w := range jobs {
		defer func() { err = errors.Join(err, teams[i].close()) }()
		if err := teams[i].connect(ctx, sys, w); err != nil {
			return err
		}
		names[i] = w.name
	}
	fmt.Printf("\n| Median, ms | %s |\n|---|%s\n", strings.Join(names, " | "), strings.Repeat("--:|", len(jobs)))
	const periods = 10
	var medians [periods][]time.Duration
	for period := range medians {
		medians[period] = make([]time.Duration, len(jobs))
		var running errgroup.Group
		for i, t := range teams {
			running.Go(func() error {
				turn, _, err := t.play(ctx, s.fleet/periods, func(int) *draw { return &draw{rand.New(rand.NewPCG(s.seed, uint64(period<<8|i))), data} })
				medians[period][i] = turn.percentile(0.5)
				return err
			})
		}
		if err := running.Wait(); err != nil {
			return err
		}
		fmt.Printf("| until %v |", s.fleet/periods*time.Duration(period+1))
		for _, median := range medians[period] {
			fmt.Printf(" %s |", milliseconds(median))
		}
		fmt.Println()
	}
	fmt.Print("| last over first |")
	for i := range jobs {
		fmt.Printf(" %.2f |", float64(medians[periods-1][i])/float64(medians[0][i]))
	}
	fmt.Println()
	return nil
}
