package main

import (
	"fmt"

	"github.com/pkdb/pkdb/bench/internal/chart"
)

// draw returns an SVG with a panel for each data set of a table, and a bar for the
// lead in each timed operation.
func draw(t table) string {
	var panels []chart.Panel
	for _, r := range t.Rows {
		lead, ok := r.lead()
		if !ok || !r.Op.isTimed() {
			continue
		}
		if len(panels) == 0 || panels[len(panels)-1].Title != r.Data {
			panels = append(panels, chart.Panel{Title: r.Data})
		}
		last := &panels[len(panels)-1]
		last.Bars = append(last.Bars, chart.Bar{Name: r.Name, Lead: lead})
	}
	return chart.Draw("How many times as fast as the best peer", fmt.Sprintf("%s On %d threads.", t.caption(), threads), panels)
}
