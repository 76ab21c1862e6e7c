// Command sql times pkdb, PostGIS and MariaDB over the wire, on the same rows in the
// same run, and fails if their answers differ. Each runs as a process of its own on
// loopback, with durable commits and 2 GB of buffers, in a directory that is deleted
// afterwards. See docs/benchmarks.md for the method.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"os/signal"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/pkdb/pkdb/bench/internal/chart"
	"github.com/pkdb/pkdb/bench/internal/program"
)

type settings struct {
	rows, rounds int
	turn, fleet  time.Duration
	seed         uint64
	layouts      []string
	only         *regexp.Regexp
	mariaDB      bool
	program      string
	chart        string
}

func main() {
	log.SetFlags(0)
	var s settings
	flag.IntVar(&s.rows, "n", 1_000_000, "rows in the table")
	flag.IntVar(&s.rounds, "rounds", 5, "turns that each system takes at each workload")
	flag.DurationVar(&s.turn, "turn", 200*time.Millisecond, "length of a turn")
	flag.DurationVar(&s.fleet, "fleet", 0, "afterwards, move vehicles in pkdb for this long")
	flag.Uint64Var(&s.seed, "seed", 1, "seed of the data and the queries")
	flag.BoolVar(&s.mariaDB, "mariadb", true, "run MariaDB too")
	flag.StringVar(&s.program, "pkdb", "", "the `program` to time, in place of a new build")
	flag.StringVar(&s.chart, "chart", "", "write an SVG chart to this `file`")
	layouts := flag.String("data", "uniform,clustered", "how the points lie")
	only := flag.String("only", "", "run the workloads whose names match this `regexp`")
	install := flag.Bool("install", false, "first install the peers with apt-get")
	flag.Parse()
	var err error
	s.layouts = strings.Split(*layouts, ",")
	if s.only, err = regexp.Compile(*only); err != nil || s.rows < 1000 || s.rounds < 1 ||
		slices.ContainsFunc(s.layouts, func(l string) bool { return l != "uniform" && l != "clustered" }) {
		log.Fatal("-only must be a regular expression, -n at least 1000, -rounds at least 1, and -data uniform or clustered or both")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	if *install {
		apt := exec.CommandContext(ctx, "apt-get", "install", "-y", "postgresql-15-postgis-3", "mariadb-server")
		apt.Stdout, apt.Stderr = os.Stderr, os.Stderr
		err = apt.Run()
	}
	if err == nil {
		err = s.run(ctx)
	}
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func (s settings) run(ctx context.Context) (err error) {
	dir, err := os.MkdirTemp("", "sqlbench")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if s.program == "" {
		if s.program, err = program.Build(ctx, dir); err != nil {
			return err
		}
	}
	var panels []chart.Panel
	for _, layout := range s.layouts {
		fmt.Printf("\n%d rows, %s, seed %d\n\n", s.rows, layout, s.seed)
		bars, err := s.compare(ctx, dir, newPlaces(s.rows, layout == "clustered", s.seed))
		if err != nil {
			return err
		}
		panels = append(panels, chart.Panel{Title: layout, Bars: bars})
	}
	if s.chart == "" {
		return nil
	}
	subtitle := fmt.Sprintf("%g million rows, over the wire.", float64(s.rows)/1e6)
	return os.WriteFile(s.chart, []byte(chart.Draw("How many times as fast as PostGIS", subtitle, panels)), 0o644)
}

// compare loads the systems, runs the workloads and prints their table.
func (s settings) compare(ctx context.Context, parent string, data *places) (bars []chart.Bar, err error) {
	dir, err := os.MkdirTemp(parent, "")
	if err != nil {
		return nil, err
	}
	chosen := slices.DeleteFunc(workloads(), func(w workload) bool { return !s.only.MatchString(w.name) })
	needs := func(table string) bool {
		return slices.ContainsFunc(chosen, func(w workload) bool { return strings.Contains(w.postgis, table) })
	}
	job := loadJob{dir: dir, data: data, globe: needs("globe"), unclustered: needs("unclustered"), listings: needs("listings"), shops: needs("shops")}
	if err := job.writeFiles(); err != nil {
		return nil, err
	}
	starters := []func(context.Context) (*system, error){
		func(ctx context.Context) (*system, error) { return job.startPkdb(ctx, s.program) }, job.startPostGIS,
	}
	if s.mariaDB {
		starters = append(starters, job.startMariaDB)
	}
	var systems []*system
	defer func() {
		for _, sys := range systems {
			err = errors.Join(err, sys.close())
		}
	}()
	for _, start := range starters {
		sys, err := start(ctx)
		if sys != nil {
			systems = append(systems, sys)
		}
		if err == nil {
			err = loadZones(ctx, sys, needs)
		}
		if err != nil {
			return nil, err
		}
	}
	printFootprints(systems[0], systems[1])
	printHeader(systems)
	for _, w := range chosen {
		results, err := s.race(ctx, w, data, systems)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", w.name, err)
		}
		bars = append(bars, chart.Bar{Name: w.name, Lead: w.lead(results[0], results[1])})
		printRow(w, results)
	}
	if s.fleet > 0 {
		if err := s.drive(ctx, data, systems[0]); err != nil {
			return nil, err
		}
	}
	fmt.Printf("\npkdb's resident memory at the end: %d MiB\n", systems[0].resident()>>20)
	return bars, nil
}
