// Command import times pkdb import against PostGIS's COPY and CREATE INDEX on one
// CSV file, and shows how pkdb's time and memory grow with ten times the rows.
package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"time"

	"github.com/pkdb/pkdb/bench/internal/postgis"
)

func main() {
	rows := flag.Int("rows", 1_000_000, "rows in the file that both systems load")
	rounds := flag.Int("rounds", 5, "loads of that file by each system, in turns")
	scale := flag.Int("scale", 10, "how many times larger the second file is; 0 leaves it out")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, *rows, max(*rounds, 1), *scale)
	if stop(); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, rows, rounds, scale int) (err error) {
	dir, err := os.MkdirTemp("", "pkdb-bench-import")
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(dir)) }()
	if err := os.Chmod(dir, 0o755); err != nil { // PostgreSQL may run as another user
		return err
	}
	ours, err := buildPkdb(ctx, dir)
	if err != nil {
		return err
	}
	small, err := writeFile(dir, rows)
	if err != nil {
		return err
	}
	if err := compare(ctx, ours, small, rounds); err != nil || scale == 0 {
		return err
	}
	large, err := writeFile(dir, rows*scale)
	if err != nil {
		return err
	}
	return grow(ctx, ours, small, large)
}

// A file is a CSV file of places.
type file struct {
	path string
	rows int
}

func writeFile(dir string, rows int) (file, error) {
	f := file{filepath.Join(dir, fmt.Sprint(rows, ".csv")), rows}
	out, err := os.Create(f.path)
	if err != nil {
		return f, err
	}
	w, random := bufio.NewWriter(out), rand.New(rand.NewPCG(1, 2))
	_, _ = fmt.Fprintln(w, "id,name,latitude,longitude") // Flush reports a failure
	for id := range rows {
		_, _ = fmt.Fprintf(w, "%d,place %x,%.6f,%.6f\n", id+1, random.Uint32(), 170*random.Float64()-85, 360*random.Float64()-180)
	}
	return f, errors.Join(w.Flush(), out.Sync(), out.Close())
}

func compare(ctx context.Context, ours pkdb, f file, rounds int) (err error) {
	peer, err := postgis.Start(ctx, postgisSettings...)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, peer.Close()) }()
	// Other programs disturb processor time less than they do elapsed time.
	var elapsed, processor [2][]time.Duration
	for range rounds {
		ourUse, ourErr := ours.load(ctx, f)
		peerUse, peerErr := loadPostGIS(ctx, peer.DB, f)
		if err := errors.Join(ourErr, peerErr); err != nil {
			return err
		}
		for i, used := range [2]usage{ourUse, peerUse} {
			elapsed[i], processor[i] = append(elapsed[i], used.elapsed), append(processor[i], used.processor)
		}
	}
	fmt.Printf("%d rows, loaded and indexed; median (range) of %d rounds\n", f.rows, rounds)
	printRatio("elapsed", elapsed[0], elapsed[1])
	printRatio("processor", processor[0], processor[1])
	return nil
}

func printRatio(measure string, ours, peers []time.Duration) {
	fmt.Printf("  %-9s  pkdb %s  PostGIS %s  ratio %.2f\n", measure, describe(ours), describe(peers), median(peers).Seconds()/median(ours).Seconds())
}

func median(times []time.Duration) time.Duration {
	return slices.Sorted(slices.Values(times))[len(times)/2]
}

func describe(times []time.Duration) string {
	return fmt.Sprintf("%.2f s (%.2f to %.2f)", median(times).Seconds(), slices.Min(times).Seconds(), slices.Max(times).Seconds())
}

// grow sets an import's peak memory beside that of building its tree, which
// opening the directory does, and beside that of an import with no tree.
func grow(ctx context.Context, ours pkdb, small, large file) error {
	const rounds, mib = 3, 1 << 20
	fmt.Printf("\n%10s %8s %8s | peak MiB: %7s %8s %8s\n", "rows", "median s", "ns a row", "import", "opening", "no tree")
	var perRow [2]float64
	for i, f := range []file{small, large} {
		var times []time.Duration
		var peak int64
		for range rounds {
			used, err := ours.load(ctx, f)
			if err != nil {
				return err
			}
			times, peak = append(times, used.elapsed), max(peak, used.peakBytes)
		}
		opening, err := ours.verify(ctx, f)
		if err != nil {
			return err
		}
		treeless, err := ours.load(ctx, f, "--no-geometry")
		if err != nil {
			return err
		}
		perRow[i] = float64(median(times)) / float64(f.rows)
		fmt.Printf("%10d %8.2f %8.0f | %17d %8d %8d\n", f.rows, median(times).Seconds(), perRow[i], peak/mib, opening.peakBytes/mib, treeless.peakBytes/mib)
	}
	fmt.Printf("  time a row grows %.2f times\n", perRow[1]/perRow[0])
	return nil
}
