// Package chart draws how many times as fast pkdb is as a peer.
package chart

import (
	"fmt"
	"html"
	"math"
	"strings"
)

// A Panel is a titled group of bars.
type Panel struct {
	Title string
	Bars  []Bar
}

// A Bar is one operation's lead. It is below 1 where the peer is faster.
type Bar struct {
	Name string
	Lead float64
}

// Draw returns an SVG with the panels in two columns. Bars start at parity on a
// logarithmic scale.
func Draw(title, subtitle string, panels []Panel) string {
	const (
		width, top          = 960, 64
		panelWidth          = width / 2
		rowHeight, barStart = 19, 240
		longest             = 190 // pixels
	)
	rows, widest := 0, 1.0
	for _, panel := range panels {
		rows = max(rows, len(panel.Bars))
		for _, bar := range panel.Bars {
			widest = max(widest, math.Log2(bar.Lead))
		}
	}
	panelHeight := (rows + 2) * rowHeight

	var svg strings.Builder
	fmt.Fprintf(&svg, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="12" fill="#222">
<rect width="100%%" height="100%%" fill="#fff"/>
<text x="16" y="26" font-size="16" font-weight="bold">%s</text>
<text x="16" y="44">%s Logarithmic scale; the line is parity.</text>
`, width, top+(len(panels)+1)/2*panelHeight, html.EscapeString(title), html.EscapeString(subtitle))
	for i, panel := range panels {
		fmt.Fprintf(&svg, `<g transform="translate(%d %d)">`+"\n", i%2*panelWidth, top+i/2*panelHeight)
		fmt.Fprintf(&svg, `<text x="16" y="13" font-weight="bold">%s</text>`+"\n", html.EscapeString(panel.Title))
		for j, bar := range panel.Bars {
			y, length, color := (j+1)*rowHeight, longest*math.Log2(bar.Lead)/widest, "#2b6cb0"
			if bar.Lead < 1 {
				color = "#c05621"
			}
			fmt.Fprintf(&svg, `<text x="16" y="%d">%s</text><rect x="%.1f" y="%d" width="%.1f" height="14" fill="%s"/><text x="%.1f" y="%d">%.1f×</text>`+"\n",
				y+11, html.EscapeString(bar.Name), barStart+min(length, 0), y, math.Abs(length), color, barStart+max(length, 0)+5, y+11, bar.Lead)
		}
		fmt.Fprintf(&svg, `<path d="M%d %dv%d" stroke="#222"/></g>`+"\n", barStart, rowHeight-3, len(panel.Bars)*rowHeight+1)
	}
	return svg.String() + "</svg>\n"
}
