package main

import (
	"errors"
	"fmt"
	"slices"
)

// A trial is a script that each contender runs in turn, on the same input.
type trial struct {
	data       string // what the table calls the input
	dims       int
	contenders []contender // the first is the one that the others are checked against
	steps      []step
}

// A step is a request. The steps that share a name make one row of a table, and
// those with no name are not reported.
type step struct {
	name    string
	combine func([]float64) float64
	request
}

func best(samples []float64) float64 { return slices.Min(samples) }
func mean(samples []float64) float64 { return total(samples) / float64(len(samples)) }

func total(samples []float64) (sum float64) {
	for _, s := range samples {
		sum += s
	}
	return sum
}

// repeat adds a request that does the same work each time, and keeps its best.
func (t *trial) repeat(name string, times int, r request) {
	for range times {
		t.add(name, best, r)
	}
}

func (t *trial) add(name string, combine func([]float64) float64, r request) {
	t.steps = append(t.steps, step{name, combine, r})
}

// run returns a row for each name, or an error if any two answers differ.
func (t *trial) run() ([]row, error) {
	var rows []row
	expected := make([][]uint64, len(t.steps))
	for _, c := range t.contenders {
		samples, err := t.runOn(c, expected)
		if err != nil {
			return nil, fmt.Errorf("%s on %s: %w", c.name, t.data, err)
		}
		for _, s := range t.steps {
			if s.name == "" || samples[s.name] == nil {
				continue
			}
			i := slices.IndexFunc(rows, func(r row) bool { return r.Name == s.name })
			if i < 0 {
				i, rows = len(rows), append(rows, row{t.data, s.name, s.op, map[string]float64{}})
			}
			rows[i].Values[c.name] = s.combine(samples[s.name])
		}
	}
	return rows, nil
}

func (t *trial) runOn(c contender, expected [][]uint64) (samples map[string][]float64, err error) {
	sys, err := c.start(t.dims)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, sys.close()) }()

	samples = map[string][]float64{}
	for i, s := range t.steps {
		got, err := sys.do(s.request)
		if errors.Is(err, errUnsupported) {
			continue
		}
		if err == nil && expected[i] != nil {
			err = agree(got.answers, expected[i])
		}
		if err != nil {
			return nil, fmt.Errorf("step %d %q: %w", i, s.name, err)
		}
		expected[i] = got.answers
		samples[s.name] = append(samples[s.name], got.measurement)
	}
	return samples, nil
}

func agree(got, want []uint64) error {
	if len(got) != len(want) {
		return fmt.Errorf("gave %d answers, and the systems before it %d", len(got), len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			return fmt.Errorf("answers query %d with %d, and the systems before it with %d", i, got[i], want[i])
		}
	}
	return nil
}
