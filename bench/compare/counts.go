package main

import (
	"fmt"
	"strings"

	"github.com/pkdb/pkdb/bench/compare/answer"
)

// counts has how often each outcome was met, under each name.
type counts map[string][answer.Outcomes]int

func (c counts) add(name string, outcome answer.Outcome) {
	row := c[name]
	row[outcome]++
	c[name] = row
}

func (c counts) total() (total [answer.Outcomes]int) {
	for _, row := range c {
		for outcome, count := range row {
			total[outcome] += count
		}
	}
	return total
}

func (c counts) wrong() (n int) {
	for outcome, count := range c.total() {
		if answer.Outcome(outcome).Wrong() {
			n += count
		}
	}
	return n
}

// table has a line for each of names, and one for all that was counted.
func (c counts) table(names []string, outcomes []answer.Outcome) string {
	width := len("all")
	for _, name := range names {
		width = max(width, len(name))
	}
	var text strings.Builder
	fmt.Fprintf(&text, "%*s %7s", width, "", "run")
	for _, outcome := range outcomes {
		fmt.Fprintf(&text, "  %6s", outcome)
	}
	line := func(name string, row [answer.Outcomes]int) {
		cells, sum := "", 0
		for _, outcome := range outcomes {
			cells += fmt.Sprintf("  %*d", max(6, len(outcome.String())), row[outcome])
			sum += row[outcome]
		}
		fmt.Fprintf(&text, "\n%-*s %7d%s", width, name, sum, cells)
	}
	for _, name := range names {
		line(name, c[name])
	}
	line("all", c.total())
	return text.String() + "\n"
}
