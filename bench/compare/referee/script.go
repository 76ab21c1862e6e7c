package referee

import (
	"context"
	"errors"
	"io"
	"strings"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/bench/compare/answer"
	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

func init() {
	for name, contents := range schema.Files {
		mysql.RegisterReaderHandler(name, func() io.Reader { return strings.NewReader(contents) })
	}
}

// judgeScript returns the verdict on the first step on which the servers disagree.
func (r *Referee) judgeScript(ctx context.Context, s *tree.Statement) (v Verdict, err error) {
	var want, got []answer.Answer
	answers := map[*session]*[]answer.Answer{r.pkdb: &got, r.mariaDB: &want}
	err = r.withPkdb(r.mariaDB, func(on *session) (err error) {
		*answers[on], err = on.perform(ctx, s)
		return err
	})
	if ctx.Err() == nil && !peerIsGone(err) && broken(err) {
		return r.crashed(ctx, v)
	}
	if err != nil {
		return v, err
	}
	for i, step := range s.Steps(tree.Pkdb) {
		v = Verdict{Outcome: answer.Compare(want[i], got[i], v.Rules), Step: step.SQL, MariaDB: want[i], Pkdb: got[i]}
		if !v.Outcome.Agrees() {
			break
		}
	}
	return v, nil
}

// perform runs a script in databases of the session's own, and leaves no state on its connection.
func (s *session) perform(ctx context.Context, script *tree.Statement) (answers []answer.Answer, err error) {
	if err := s.reconnect(); err != nil {
		return nil, err
	}
	own := strings.NewReplacer(tree.Here, s.database+"_a", tree.Elsewhere, s.database+"_b").Replace
	for _, name := range []string{own(tree.Elsewhere), own(tree.Here)} {
		if err := s.execAll(ctx, "DROP DATABASE IF EXISTS "+name, "CREATE DATABASE "+name, "USE "+name); err != nil {
			return nil, err
		}
	}
	// Were it lost, the pool would silently go on with another.
	conn, err := s.db.Conn(ctx)
	if err != nil {
		return nil, s.blame(err)
	}
	defer func() {
		_ = conn.Close() // it fails only if the connection has broken
		err = errors.Join(err, s.reconnect())
	}()
	for _, step := range script.Steps(s.dialect) {
		var a answer.Answer
		if tree.IsQuery(step.SQL) {
			a.Rows, err = collect(conn.QueryContext(ctx, own(step.SQL), arguments(step.Args)...))
		} else {
			a.Affected, a.InsertID, err = counts(conn.ExecContext(ctx, own(step.SQL), arguments(step.Args)...))
		}
		if broken(err) {
			return nil, s.blame(err)
		} else if err != nil {
			a = answer.Answer{Refusal: err}
		}
		answers = append(answers, a)
	}
	return answers, nil
}
