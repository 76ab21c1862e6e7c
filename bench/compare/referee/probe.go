package referee

import (
	"cmp"
	"context"
	"errors"

	"github.com/pkdb/pkdb/bench/compare/answer"
	"github.com/pkdb/pkdb/bench/compare/probe"
	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// Weigh returns a verdict for each of one script, or of any number of expressions.
func (r *Referee) Weigh(ctx context.Context, probes []probe.Probe) (verdicts []Verdict, err error) {
	if r.held != probeTables {
		err = r.onBoth(func(on *session) error {
			return on.load(ctx, probe.Tables(on.dialect))
		})
	}
	var want, got []answer.Answer
	if r.held = nil; err == nil {
		answers := map[*session]*[]answer.Answer{r.pkdb: &got, r.mariaDB: &want}
		err = r.onBoth(func(on *session) (err error) {
			*answers[on], err = on.evaluate(ctx, probes)
			return err
		})
	}
	if err != nil {
		return r.recover(ctx, probes, err)
	}
	r.held = probeTables
	for i, p := range probes {
		want[i] = asMySQL(want[i])
		verdicts = append(verdicts, Verdict{Outcome: answer.CompareExactly(want[i], got[i], p.Rules), MariaDB: want[i], Pkdb: got[i]})
	}
	return verdicts, nil
}

// probeTables stands for the tables of package probe, as what the servers hold.
var probeTables = new(schema.Database)

// recover starts a server again if err says that it has crashed, and finds the probe to blame.
func (r *Referee) recover(ctx context.Context, probes []probe.Probe, cause error) (verdicts []Verdict, err error) {
	var v Verdict
	switch {
	case ctx.Err() == nil && errors.Is(cause, errMariaDBGone):
		v, err = r.lostMariaDB(ctx)
	case ctx.Err() == nil && broken(cause):
		v, err = r.crashed(ctx, v)
	default:
		return nil, cause
	}
	if len(probes) == 1 {
		return []Verdict{v}, err
	}
	for i := 0; i < len(probes) && err == nil; i++ {
		var alone []Verdict
		alone, err = r.Weigh(ctx, probes[i:i+1])
		verdicts = append(verdicts, alone...)
	}
	return verdicts, err
}

// evaluate asks all the probes at once. If that is refused, it asks each half, to find which are.
func (s *session) evaluate(ctx context.Context, probes []probe.Probe) ([]answer.Answer, error) {
	rows, refusal := s.lastRows(ctx, probe.Select(probes...))
	switch {
	case broken(refusal) || ctx.Err() != nil:
		return nil, cmp.Or(ctx.Err(), s.blame(refusal))
	case refusal == nil:
		answers := make([]answer.Answer, len(probes))
		for i := range answers {
			answers[i].Rows = rows.Column(i)
		}
		return answers, nil
	case len(probes) == 1:
		return []answer.Answer{{Refusal: refusal}}, nil
	}
	first, err := s.evaluate(ctx, probes[:len(probes)/2])
	if err != nil {
		return nil, err
	}
	second, err := s.evaluate(ctx, probes[len(probes)/2:])
	return append(first, second...), err
}

// lastRows runs a script as far as its first error, and returns the rows of its last step.
func (s *session) lastRows(ctx context.Context, script *tree.Statement) (rows answer.Rows, err error) {
	for _, step := range script.Steps(s.dialect) {
		if rows, err = s.query(ctx, step, script.Prepared); err != nil {
			break
		}
	}
	return rows, err
}

func (s *session) query(ctx context.Context, step tree.Step, prepared bool) (answer.Rows, error) {
	if !prepared {
		return collect(s.db.QueryContext(ctx, step.SQL))
	}
	if err := s.prepare(ctx, step.SQL); err != nil {
		return answer.Rows{}, err
	}
	return collect(s.prepared.QueryContext(ctx, arguments(step.Args)...))
}
