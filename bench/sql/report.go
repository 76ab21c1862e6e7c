package main

import (
	"fmt"
	"math"
	"strings"
	"time"
)

func printFootprints(ours, peer *system) {
	fmt.Printf("pkdb reopens in %.2f s, and PostGIS builds its index in %.2f s: %.2f of the time\n",
		ours.opening.Seconds(), peer.opening.Seconds(), ours.opening.Seconds()/peer.opening.Seconds())
	fmt.Printf("pkdb takes %d MiB of disk, and PostGIS %d MiB: %.2f of the space\n\n", ours.disk>>20, peer.disk>>20, float64(ours.disk)/float64(peer.disk))
}

func printHeader(systems []*system) {
	cells := []string{"Median (p99), ms"}
	for _, s := range systems {
		cells = append(cells, s.name)
	}
	for _, s := range systems[1:] {
		cells = append(cells, "× "+s.name)
	}
	fmt.Printf("| %s |\n|---|%s\n", strings.Join(cells, " | "), strings.Repeat("--:|", len(cells)-1))
}

func printRow(w workload, results []result) {
	figures, leads := []string{w.name}, []string(nil)
	for i, r := range results {
		figure, lead := "", ""
		if r.latencies != nil {
			figure, lead = milliseconds(r.percentile(0.5)), digits(w.lead(results[0], r), 2)
			if w.connections > 1 {
				figure = digits(r.rate(), 3) + "/s"
			}
			figure += " (" + milliseconds(r.percentile(0.99)) + ")"
		}
		if figures = append(figures, figure); i > 0 {
			leads = append(leads, lead)
		}
	}
	fmt.Printf("| %s |\n", strings.Join(append(figures, leads...), " | "))
}

func milliseconds(d time.Duration) string { return digits(d.Seconds()*1e3, 2) }

// digits writes x with at least n significant digits, and no exponent.
func digits(x float64, n int) string {
	return fmt.Sprintf("%.*f", max(n-1-int(math.Floor(math.Log10(x))), 0), x)
}
