package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
)

// A row is one measurement of each system that supports it.
type row struct {
	Data, Name string
	Op         op
	Samples    map[string]sample
}

// lead returns the best peer's figure over ours, if both were measured.
// nanoflann is left out of deletions, since it only marks points.
func (r row) lead() (ratio float64, ok bool) {
	rival := math.Inf(1)
	for _, peer := range everyone[1:] {
		if s, ok := r.Samples[peer.name]; ok && (r.Op != opDelete || peer.name != nanoflann.name) {
			rival = min(rival, s.Value)
		}
	}
	return rival / r.Samples[ours.name].Value, !math.IsInf(rival, 1)
}

// A table is the outcome of one workload.
type table struct {
	Points  int
	Clock   clock
	Systems []string
	Rows    []row
}

// results are tables by the name of their workload.
type results map[string][clocks]table

// loadResults reads the results of earlier runs, if there are any.
func loadResults(path string) (results, error) {
	all := results{}
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return all, nil
	}
	if err == nil {
		err = json.Unmarshal(text, &all)
	}
	return all, err
}

func (all results) save(path string) error {
	text, err := json.Marshal(all)
	if err != nil {
		return err
	}
	return os.WriteFile(path, text, 0o644)
}

// add keeps the outcome of a workload, and drops those of its section that were
// measured at another size.
func (all results) add(w workload, outcome [clocks]table) {
	maps.DeleteFunc(all, func(name string, old [clocks]table) bool {
		return strings.HasPrefix(name, w.section+"/") && old[elapsedTime].Points != outcome[elapsedTime].Points
	})
	all[w.name()] = outcome
}

// sections returns the sections that have results, in order.
func (all results) sections() []string {
	var names []string
	for _, w := range workloads() {
		if _, ok := all[w.name()]; ok {
			names = append(names, w.section)
		}
	}
	return slices.Compact(names)
}

// section joins the tables of a section's workloads.
func (all results) section(name string, by clock) table {
	var joined table
	for _, w := range workloads() {
		if t, ok := all[w.name()]; ok && w.section == name {
			rows := append(joined.Rows, t[by].Rows...)
			joined = t[by]
			joined.Rows = rows
		}
	}
	return joined
}

func (t table) caption() string {
	return fmt.Sprintf("n = %gM, %s time", float64(t.Points)/1e6, [clocks]string{"elapsed", "processor"}[t.Clock])
}

func (t table) markdown() string {
	var out strings.Builder
	out.WriteString(t.caption() + " in ms.\n\n")
	line := func(cells ...string) { fmt.Fprintf(&out, "| %s |\n", strings.Join(cells, " | ")) }
	compared := slices.Contains(t.Systems, boost.name)
	columns := slices.Clone(t.Systems)
	if compared {
		columns = append(columns, "Lead")
	}
	line(append([]string{"Data", "Measure"}, columns...)...)
	out.WriteString("|---|---|" + strings.Repeat("--:|", len(columns)) + "\n")
	for i, r := range t.Rows {
		cells := []string{r.Data, r.Name}
		if i > 0 && t.Rows[i-1].Data == r.Data {
			cells[0] = ""
		}
		for _, system := range t.Systems {
			cell := ""
			if s, ok := r.Samples[system]; ok {
				if cell = figure(s.Value); s.Disturbed {
					cell += "†"
				}
			}
			cells = append(cells, cell)
		}
		if lead, ok := r.lead(); ok {
			cells = append(cells, figure(lead)+"×")
		} else if compared {
			cells = append(cells, "")
		}
		line(cells...)
	}
	return out.String()
}

// figure formats a value with three significant digits, or a whole number in full.
func figure(v float64) string {
	if v >= 100 || v == math.Trunc(v) {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.3g", v), ".")
}
