package main

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/pkdb/pkdb/bench/compare/answer"
	"github.com/pkdb/pkdb/bench/compare/referee"
)

const (
	// keptAlike bounds the failures that are remembered for one family and symptom.
	keptAlike = 20
	// listedRefusals bounds the summary's list of errors.
	listedRefusals = 15
)

var statementOutcomes = []answer.Outcome{
	answer.Same, answer.BothRefuse, answer.Respelled, answer.AsOnePeer, answer.Unsure, answer.Accepted, answer.Refused,
	answer.WrongCount, answer.WrongRows, answer.WrongStored, answer.Crashed,
}

// A tally gathers the verdicts of all rounds.
type tally struct {
	mu       sync.Mutex
	outcomes counts
	refusals map[string]int
	failures map[likeness][]*failure
}

// Failures of one likeness probably have one cause.
type likeness struct{ family, symptom string }

func newTally() *tally {
	return &tally{outcomes: counts{}, refusals: map[string]int{}, failures: map[likeness][]*failure{}}
}

func (t *tally) count(family string, v referee.Verdict) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.outcomes.add(family, v.Outcome)
	if v.Pkdb.Refusal != nil || v.MariaDB.Refusal != nil {
		t.refusals[v.Symptom()]++
	}
}

// keep remembers the earliest failures, whichever worker comes first.
func (t *tally) keep(f *failure) {
	t.mu.Lock()
	defer t.mu.Unlock()
	key := likeness{f.family, f.verdict.Symptom()}
	alike := append(t.failures[key], f)
	slices.SortFunc(alike, earlier)
	t.failures[key] = alike[:min(len(alike), keptAlike)]
}

func earlier(a, b *failure) int { return cmp.Or(a.round-b.round, a.position-b.position) }

// varied returns up to n failures, each as unlike those before it as can be, and the worst first.
func (t *tally) varied(n int) (chosen []*failure) {
	left := slices.Concat(slices.Collect(maps.Values(t.failures))...)
	left = slices.DeleteFunc(left, func(f *failure) bool { return f.verdict.Outcome <= answer.Unsure }) // no fault of pkdb's
	staleness := func(f *failure) (score int) {
		if !f.verdict.Outcome.Wrong() {
			score = 2
		}
		for _, other := range chosen {
			// An error is the same in any family, but wrong answers say nothing of their cause.
			if f.verdict.Symptom() == other.verdict.Symptom() && (f.family == other.family || !f.verdict.Outcome.Wrong()) {
				score++
			}
		}
		return score
	}
	for len(chosen) < n && len(left) > 0 {
		best := slices.MinFunc(left, func(a, b *failure) int {
			return cmp.Or(staleness(a)-staleness(b), int(b.verdict.Outcome-a.verdict.Outcome), earlier(a, b))
		})
		chosen, left = append(chosen, best), slices.DeleteFunc(left, func(f *failure) bool { return f == best })
	}
	return chosen
}

// summary returns the table of outcomes, and the commonest errors.
func (t *tally) summary(families []string) string {
	var text strings.Builder
	text.WriteString(t.outcomes.table(families, statementOutcomes) + "\n")
	symptoms := slices.SortedFunc(maps.Keys(t.refusals), func(a, b string) int {
		return cmp.Or(t.refusals[b]-t.refusals[a], cmp.Compare(a, b))
	})
	for _, symptom := range symptoms[:min(len(symptoms), listedRefusals)] {
		fmt.Fprintf(&text, "%7d  %s\n", t.refusals[symptom], symptom)
	}
	return text.String()
}
