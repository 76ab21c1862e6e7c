package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/pkdb/pkdb/bench/compare/answer"
	"github.com/pkdb/pkdb/bench/compare/probe"
	"github.com/pkdb/pkdb/bench/compare/referee"
)

// batchLength is how many expressions share a statement.
const batchLength = 10

var probeOutcomes = []answer.Outcome{
	answer.Same, answer.BothRefuse, answer.AsOnePeer, answer.Odd, answer.Unsure, answer.Accepted, answer.Refused,
	answer.WrongError, answer.WrongType, answer.WrongValue, answer.Crashed,
}

// compareValues runs probes in place of statements, and sums them up by subject, the worst first.
func (s settings) compareValues(ctx context.Context, referees []*referee.Referee) error {
	start, results := time.Now(), &ledger{counts: counts{}, examples: map[string][]example{}}
	err := share(ctx, referees, s.rounds(), func(ctx context.Context, r *referee.Referee, i int) error {
		for _, batch := range s.batches(s.first+i, s.lengthOf(i)) {
			verdicts, err := r.Weigh(ctx, batch)
			if err != nil {
				return err
			}
			results.enter(batch, verdicts)
		}
		return nil
	})
	subjects := results.differing()
	fmt.Printf("Seed %d, %.0f s; %d of %d subjects differ\n\n%s\n", s.seed, time.Since(start).Seconds(),
		len(subjects), len(results.counts), results.counts.table(subjects, probeOutcomes))
	for _, subject := range subjects {
		fmt.Print(results.describe(subject, s.show))
	}
	if wrong := results.counts.wrong(); wrong > 0 {
		return errors.Join(err, fmt.Errorf("pkdb was wrong in %d probes", wrong))
	}
	return err
}

// batches returns the probes of a round, as they can be asked together.
func (s settings) batches(round, length int) (batches [][]probe.Probe) {
	random := rand.New(rand.NewPCG(s.seed, uint64(round)))
	// One parameter would put a whole statement in the binary protocol.
	expressions := map[bool][]probe.Probe{}
	for range length {
		if p := probe.Draw(random, s.subjects); p.IsScript {
			batches = append(batches, []probe.Probe{p})
		} else {
			expressions[p.Prepared] = append(expressions[p.Prepared], p)
		}
	}
	batches = slices.AppendSeq(batches, slices.Chunk(expressions[false], batchLength))
	return slices.AppendSeq(batches, slices.Chunk(expressions[true], batchLength))
}

// A ledger gathers the verdicts on probes.
type ledger struct {
	mu       sync.Mutex
	counts   counts
	examples map[string][]example
}

// An example is the shortest of a subject's probes that differ in one way, and how many there were.
type example struct {
	way, text string
	outcome   answer.Outcome
	count     int
}

func (l *ledger) enter(probes []probe.Probe, verdicts []referee.Verdict) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for i, v := range verdicts {
		subject := probes[i].Subject
		if l.counts.add(subject, v.Outcome); v.Outcome.Agrees() {
			continue
		}
		want, wantKind := spell(v.MySQL)
		second, _ := spell(v.MariaDB)
		got, gotKind := spell(v.Pkdb)
		text := fmt.Sprintf("%v\n      MySQL:   %s\n      MariaDB: %s\n      pkdb:    %s", probes[i], want, second, got)
		e := example{fmt.Sprint(v.Outcome, wantKind, gotKind), text, v.Outcome, 1}
		known := l.examples[subject]
		if at := slices.IndexFunc(known, func(other example) bool { return other.way == e.way }); at < 0 {
			l.examples[subject] = append(known, e)
		} else if known[at].count++; cmp.Or(len(e.text)-len(known[at].text), cmp.Compare(e.text, known[at].text)) < 0 {
			known[at].text = e.text
		}
	}
}

// spell returns an answer, and its kind: an error's number, or a class of type and whether it is NULL.
func spell(a answer.Answer) (text, kind string) {
	if a.Refusal != nil {
		kind, _, _ = strings.Cut(a.Refusal.Error(), ":")
		return printable(a.Refusal.Error()), kind
	}
	if a.Rows.Columns == nil {
		return "no answer", ""
	}
	cells, description := strings.Join(a.Rows.Cells(), " "), a.Rows.Columns[0].Description()
	kind, _, _ = strings.Cut(description, "(")
	return printable(cells) + " as " + description, fmt.Sprint(kind, cells == "NULL")
}

func printable(text string) string {
	quoted := strconv.Quote(text)
	return fmt.Sprintf("%.120s", quoted[1:len(quoted)-1])
}

func (l *ledger) differing() []string {
	weight := func(subject string) (n int) {
		for _, e := range l.examples[subject] {
			n += e.count
		}
		return n
	}
	return slices.SortedFunc(maps.Keys(l.examples), func(a, b string) int { return cmp.Or(weight(b)-weight(a), cmp.Compare(a, b)) })
}

// describe returns the worst n of a subject's examples.
func (l *ledger) describe(subject string, n int) (text string) {
	examples := l.examples[subject]
	slices.SortFunc(examples, func(a, b example) int {
		return cmp.Or(cmp.Compare(b.outcome, a.outcome), b.count-a.count, cmp.Compare(a.way, b.way))
	})
	for _, e := range examples[:min(n, len(examples))] {
		text += fmt.Sprintf("%s, %s, %d like: %s\n", subject, e.outcome, e.count, e.text)
	}
	return text
}
