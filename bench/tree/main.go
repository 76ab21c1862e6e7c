// Command tree measures the Pkd-tree beside Boost's R-tree, CGAL's kd-tree and
// nanoflann on the same input, fails if their answers differ, and prints
// Markdown tables. docs/benchmarks.md describes the method.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"time"
)

const minPoints = 10_000

type settings struct {
	points, repeats int
	seed            uint64
	patience        time.Duration
	clock           clock
	only            string
	results, docs   string
}

func main() {
	log.SetFlags(0)
	var s settings
	flag.IntVar(&s.points, "n", 10_000_000, "points in a tree")
	flag.IntVar(&s.repeats, "repeats", 3, "times to repeat each measurement, 1 to 20")
	flag.Uint64Var(&s.seed, "seed", 1, "seed of the data")
	flag.StringVar(&s.only, "only", "", "run the workloads whose names match this `regexp`, such as operations/2d")
	flag.StringVar(&s.results, "results", "", "add to the results in this JSON `file`, so that a run can be made in pieces")
	flag.StringVar(&s.docs, "docs", "", "draw tree.svg and rewrite the tables of benchmarks.md in this `directory`")
	flag.DurationVar(&s.patience, "patience", 0, "after other programs disturb a step, wait this long at most for them to pause")
	quick := flag.Bool("quick", false, "only check that answers agree: 50,000 points in 3-D, no repeats")
	cpu := flag.Bool("cpu", false, "show processor time instead of elapsed time")
	flag.Parse()
	if *cpu {
		s.clock = processorTime
	}
	if *quick {
		s.points, s.repeats, s.only = 50_000, 1, "/3d"
	}
	if err := run(s); err != nil {
		log.Fatal(err)
	}
}

func run(s settings) error {
	if s.points < minPoints || s.repeats < 1 || s.repeats > 20 {
		return fmt.Errorf("-n must be at least %d, and -repeats 1 to 20", minPoints)
	}
	only, err := regexp.Compile(s.only)
	if err != nil {
		return fmt.Errorf("-only: %w", err)
	}
	chosen := slices.DeleteFunc(workloads(), func(w workload) bool { return !only.MatchString(w.name()) })
	if len(chosen) == 0 && s.results == "" {
		return errors.New("-only matches no workload; names look like operations/2d-uniform")
	}
	all, err := loadResults(s.results)
	if err != nil {
		return fmt.Errorf("-results: %w", err)
	}

	runtime.GOMAXPROCS(threads)
	for _, w := range chosen {
		log.Println(w.name())
		t := w.trial(scale{s.points, s.repeats, rand.New(rand.NewPCG(s.seed, 0))})
		outcome, err := t.run(s.patience)
		if err != nil {
			return err
		}
		for by := range clocks {
			outcome[by].Points, outcome[by].Clock = s.points, by
		}
		all.add(w, outcome)
		if s.results != "" {
			if err := all.save(s.results); err != nil {
				return err
			}
		}
	}

	return publish(all, s)
}

func publish(all results, s settings) error {
	for _, name := range all.sections() {
		fmt.Printf("### %s\n\n%s\n", name, all.section(name, s.clock).markdown())
	}
	if s.docs == "" {
		return nil
	}
	if main := all.section("operations", s.clock); len(main.Rows) > 0 {
		if err := os.WriteFile(filepath.Join(s.docs, "tree.svg"), []byte(draw(main)), 0o644); err != nil {
			return err
		}
	}
	return all.updatePage(filepath.Join(s.docs, "benchmarks.md"), s.clock)
}
