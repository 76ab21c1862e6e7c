package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// chart draws, as SVG, a panel for each data set of a table, with a bar for the
// lead in each timed operation. Bars start at parity on a logarithmic scale.
func chart(t table) string {
	const (
		width, top          = 880, 64
		panelWidth          = width / 2
		rowHeight, barStart = 19, 200
		doubling            = 32 // pixels for each factor of two
	)
	var panels [][]row
	for _, r := range t.Rows {
		if _, ok := r.lead(); !ok || !r.Op.isTimed() {
			continue
		}
		if len(panels) == 0 || panels[len(panels)-1][0].Data != r.Data {
			panels = append(panels, nil)
		}
		panels[len(panels)-1] = append(panels[len(panels)-1], r)
	}
	rows := 0
	if len(panels) > 0 {
		rows = len(slices.MaxFunc(panels, func(a, b []row) int { return len(a) - len(b) }))
	}
	panelHeight := (rows + 2) * rowHeight
	height := top + (len(panels)+1)/2*panelHeight

	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12" fill="#222">
<rect width="100%%" height="100%%" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="bold">How many times as fast as the best peer</text>
<text x="16" y="44">%s, %d threads. Logarithmic scale; the line is parity.</text>
`, width, height, t.caption(), threads)
	for i, panel := range panels {
		fmt.Fprintf(&svg, `<g transform="translate(%d %d)">`+"\n", i%2*panelWidth, top+i/2*panelHeight)
		fmt.Fprintf(&svg, `<text x="16" y="13" font-weight="bold">%s</text>`+"\n", panel[0].Data)
		for j, r := range panel {
			lead, _ := r.lead()
			y, length, color := (j+1)*rowHeight, doubling*math.Log2(lead), "#2b6cb0"
			if lead < 1 {
				color = "#c05621"
			}
			fmt.Fprintf(&svg, `<text x="16" y="%d">%s</text><rect x="%.1f" y="%d" width="%.1f" height="14" fill="%s"/><text x="%.1f" y="%d">%.1f×</text>`+"\n",
				y+11, r.Name, barStart+min(length, 0), y, math.Abs(length), color, barStart+max(length, 0)+5, y+11, lead)
		}
		fmt.Fprintf(&svg, `<path d="M%d %dv%d" stroke="#222"/></g>`+"\n", barStart, rowHeight-3, len(panel)*rowHeight+1)
	}
	return svg.String() + "</svg>\n"
}
