package referee

import (
	"cmp"
	"context"

	"github.com/pkdb/pkdb/bench/compare/answer"
	"github.com/pkdb/pkdb/bench/compare/probe"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// Weigh returns a verdict for each of one script, or of any number of expressions. MySQL is
// asked first, and MariaDB only where pkdb differs from it.
func (r *Referee) Weigh(ctx context.Context, probes []probe.Probe) ([]Verdict, error) {
	verdicts, err := r.weigh(ctx, probes)
	if err != nil {
		return r.recover(ctx, probes, err)
	}
	return verdicts, nil
}

func (r *Referee) weigh(ctx context.Context, probes []probe.Probe) ([]Verdict, error) {
	var want, got []answer.Answer
	answers := map[*session]*[]answer.Answer{r.pkdb: &got, r.mySQL: &want}
	err := r.withPkdb(r.mySQL, func(on *session) (err error) {
		*answers[on], err = on.evaluate(ctx, probes)
		return err
	})
	if err != nil {
		return nil, err
	}
	verdicts := make([]Verdict, len(probes))
	for i := range probes {
		v := Verdict{Outcome: answer.CompareExactly(want[i], got[i]), MySQL: want[i], Pkdb: got[i]}
		if !v.Outcome.Agrees() {
			second, err := r.mariaDB.evaluate(ctx, probes[i:i+1])
			if err != nil {
				return nil, err
			}
			if v.MariaDB = second[0]; answer.IsEithers(v.MySQL, v.MariaDB, v.Pkdb) {
				v.Outcome = answer.AsOnePeer
			} else if v.Outcome.Wrong() && oddities.MatchString(probes[i].String()) {
				v.Outcome = answer.Odd
			}
		}
		verdicts[i] = v
	}
	return verdicts, nil
}

// recover starts a server again if err says that it has crashed, and finds the probe to blame.
func (r *Referee) recover(ctx context.Context, probes []probe.Probe, cause error) (verdicts []Verdict, err error) {
	var v Verdict
	switch {
	case ctx.Err() == nil && peerIsGone(cause):
		v, err = r.rejoin(ctx, cause)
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
	isPeer := s.serverKind != ourServer
	if !s.hasProbeTables {
		if err := s.load(ctx, probe.Tables(!isPeer)); err != nil {
			return nil, err
		}
		s.hasProbeTables = true
	}
	rows, refusal := s.lastRows(ctx, probe.Select(isPeer, probes...))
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
		if rows, err = s.query(ctx, step, script.Prepared && (tree.IsQuery(step.SQL) || len(step.Args) > 0)); err != nil {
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
