package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"github.com/pkdb/pkdb/bench/compare/family"
	"github.com/pkdb/pkdb/bench/compare/referee"
	"github.com/pkdb/pkdb/bench/compare/schema"
)

// roundLength is how many statements one database gets. Many more would delete most of it.
const roundLength = 100

func (s settings) rounds() int { return (s.statements + roundLength - 1) / roundLength }

// lengthOf returns how many statements a round has, counting from the first that is run.
func (s settings) lengthOf(round int) int { return min(roundLength, s.statements-round*roundLength) }

// play runs a round, whose database and statements depend only on the seed, its number and the families.
func (s settings) play(ctx context.Context, r *referee.Referee, round, length int, results *tally) error {
	random := rand.New(rand.NewPCG(s.seed, uint64(round)))
	first := schema.Draw(random)
	for db, done := first, 0; done < length; {
		name, statement := family.Draw(random, first, s.families)
		statement.Repeats = min(statement.Repeats, length-done-1)
		verdicts, after, err := r.Judge(ctx, db, statement)
		if err != nil {
			return fmt.Errorf("%s: %w", s.replay(round), err)
		}
		for _, v := range verdicts {
			results.count(name, v)
		}
		if last := verdicts[len(verdicts)-1]; !last.Outcome.Agrees() {
			statement.Repeats = len(verdicts) - 1
			results.keep(&failure{family: name, round: round, position: done, db: db, statement: statement, verdict: last})
		}
		db, done = after, done+len(verdicts)
	}
	return nil
}

// share has the referees do the jobs numbered from 0, and stops at the first error.
func share(ctx context.Context, referees []*referee.Referee, jobs int, do func(context.Context, *referee.Referee, int) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	var taken atomic.Int64
	var workers sync.WaitGroup
	for _, r := range referees {
		workers.Go(func() {
			for job := int(taken.Add(1)) - 1; job < jobs && ctx.Err() == nil; job = int(taken.Add(1)) - 1 {
				if err := do(ctx, r, job); err != nil {
					cancel(err)
				}
			}
		})
	}
	workers.Wait()
	return context.Cause(ctx)
}
