package terminal

import (
	"fmt"
	"io"
	"strings"
	"time"
)

// A Progress is a line that shows how far some work has got. Work that is over
// within half a second shows none.
type Progress struct {
	out   io.Writer
	start time.Time
	// next is the earliest time to draw again.
	next  time.Time
	stage string
}

// NewProgress starts the clock.
func NewProgress(out io.Writer) *Progress {
	now := time.Now()
	return &Progress{out: out, start: now, next: now.Add(500 * time.Millisecond)}
}

const clearLine = "\r\x1b[K"

// Update says how much of a stage is done, from 0 to 1.
func (p *Progress) Update(stage string, done float64) {
	now := time.Now()
	if now.Before(p.next) && (p.stage == "" || p.stage == stage) {
		return
	}
	const width = 30
	p.stage, p.next = stage, now.Add(100*time.Millisecond)
	_, _ = fmt.Fprintf(p.out, "%s%-8s [%-*s] %3.0f%%  %s", clearLine, stage, width, // the work matters more
		strings.Repeat("#", int(done*width)), 100*done, now.Sub(p.start).Round(time.Second))
}

// Clear removes the line.
func (p *Progress) Clear() {
	if p.stage != "" {
		_, _ = io.WriteString(p.out, clearLine) // the work matters more
		p.stage = ""
	}
}
