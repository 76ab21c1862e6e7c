package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"
)

// A trial is a script that each contender runs in turn, on the same input.
type trial struct {
	data       string // what the table calls the input
	dims       int
	contenders []contender
	steps      []step
}

// A step is a request. The steps that share a name make one row of a table, and
// those with no name are not reported.
type step struct {
	name    string
	combine func([]sample) sample
	request
}

// A sample is a measurement, and whether other programs competed with it.
type sample struct {
	Value     float64
	Disturbed bool
}

func best(samples []sample) sample {
	least := slices.MinFunc(samples, func(a, b sample) int { return cmp.Compare(a.Value, b.Value) })
	return sample{least.Value, len(undisturbed(samples)) == 0}
}

func mean(samples []sample) sample {
	if clean := undisturbed(samples); len(clean) > 0 {
		samples = clean
	}
	sum := total(samples)
	return sample{sum.Value / float64(len(samples)), sum.Disturbed}
}

// total counts as disturbed if over a fifth of it is.
func total(samples []sample) sample {
	var all, disturbed float64
	for _, s := range samples {
		if all += s.Value; s.Disturbed {
			disturbed += s.Value
		}
	}
	return sample{all, disturbed > all/5}
}

func undisturbed(samples []sample) []sample {
	return slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return s.Disturbed })
}

// repeat adds a request that does the same work each time, and keeps its best.
func (t *trial) repeat(name string, times int, r request) {
	for range times {
		t.add(name, best, r)
	}
}

func (t *trial) add(name string, combine func([]sample) sample, r request) {
	t.steps = append(t.steps, step{name, combine, r})
}

// run returns a table for each clock, or an error if any two answers differ.
func (t *trial) run(patience time.Duration) (tables [clocks]table, err error) {
	expected := make([][]uint64, len(t.steps))
	for _, c := range t.contenders {
		samples, err := t.runOn(c, expected, patience)
		if err != nil {
			return tables, fmt.Errorf("%s on %s: %w", c.name, t.data, err)
		}
		for by := range clocks {
			t.addColumn(&tables[by], c.name, samples[by])
		}
	}
	return tables, nil
}

func (t *trial) addColumn(to *table, system string, samples map[string][]sample) {
	to.Systems = append(to.Systems, system)
	for _, s := range t.steps {
		if s.name == "" || samples[s.name] == nil {
			continue
		}
		i := slices.IndexFunc(to.Rows, func(r row) bool { return r.Name == s.name })
		if i < 0 {
			i, to.Rows = len(to.Rows), append(to.Rows, row{t.data, s.name, s.op, map[string]sample{}})
		}
		to.Rows[i].Samples[system] = s.combine(samples[s.name])
	}
}

// runOn checks one contender's answers against expected, and fills in the gaps.
func (t *trial) runOn(c contender, expected [][]uint64, patience time.Duration) (samples [clocks]map[string][]sample, err error) {
	sys, err := c.start(t.dims)
	if err != nil {
		return samples, err
	}
	defer func() { err = errors.Join(err, sys.close()) }()

	samples = [clocks]map[string][]sample{{}, {}}
	noise := startGauge(sys, patience)
	for i, s := range t.steps {
		got, disturbed, err := noise.measure(s.request)
		if errors.Is(err, errUnsupported) {
			continue
		}
		if err == nil && expected[i] != nil {
			err = agree(got.answers, expected[i])
		}
		if err != nil {
			return samples, fmt.Errorf("step %d %q: %w", i, s.name, err)
		}
		expected[i] = got.answers
		for by := range clocks {
			samples[by][s.name] = append(samples[by][s.name], sample{got.measurement[by], disturbed && by == elapsedTime})
		}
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
