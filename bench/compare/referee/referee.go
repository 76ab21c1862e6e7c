// Package referee runs statements on pkdb and on its peers, MariaDB and MySQL, and judges the answers.
package referee

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"slices"

	"github.com/pkdb/pkdb/bench/compare/answer"
	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// A Referee has a pkdb of its own, two databases on MariaDB, and one on MySQL.
type Referee struct {
	court  *Court
	name   string
	server pkdbServer
	// mySQL is nil if the court has none.
	pkdb, mariaDB, mySQL *session
	// plain gives second opinions, with the optimizer's switches off.
	plain *session
	// held is what pkdb and mariaDB both hold, or nil if they may differ.
	held *schema.Database
}

// NewReferee returns a referee, whose name no other may have.
func (c *Court) NewReferee(ctx context.Context, name string) (r *Referee, err error) {
	r = &Referee{court: c, name: name, server: pkdbServer{binary: c.Binary, data: filepath.Join(c.dir, name)}}
	if err := r.joinMariaDB(ctx); err != nil {
		return nil, err
	}
	if c.MySQL != "" {
		if err := r.joinMySQL(ctx); err != nil {
			return nil, err
		}
	}
	return r, r.startPkdb(ctx)
}

// joinMariaDB opens sessions on another MariaDB than the one that the referee has had.
func (r *Referee) joinMariaDB(ctx context.Context) (err error) {
	address, err := r.court.mariaDB.replace(ctx, r.mariaDB.serverAddress())
	if err != nil {
		return err
	}
	tuned, err := openSession(ctx, mariaDBServer, address, r.name, nil)
	if err != nil {
		return err
	}
	plain, err := openSession(ctx, mariaDBServer, address, r.name+"_plain", variables{
		// MariaDB needs one way to run IN.
		"optimizer_switch": "REPLACE(REPLACE(@@optimizer_switch, '=on', '=off'), 'in_to_exists=off', 'in_to_exists=on')",
		"join_cache_level": "0",
	})
	if err == nil {
		r.mariaDB, r.plain = tuned, plain
	}
	return err
}

func (r *Referee) joinMySQL(ctx context.Context) error {
	address, err := r.court.mySQL.replace(ctx, r.mySQL.serverAddress())
	if err != nil {
		return err
	}
	joined, err := openSession(ctx, mySQLServer, address, r.name, variables{
		"collation_connection": mySQLCollation,
		"optimizer_switch":     "'block_nested_loop=off'", // its hash joins do not compare as its = does
	})
	if err == nil {
		r.mySQL = joined
	}
	return err
}

func (r *Referee) startPkdb(ctx context.Context) error {
	address, err := r.server.start(ctx)
	if err != nil {
		return err
	}
	settings := variables{"collation_connection": mySQLCollation}
	if r.court.Plain {
		settings["pkd_optimizer"] = "OFF"
	}
	pkdb, err := openSession(ctx, ourServer, address, r.name, settings)
	if err != nil {
		r.server.stop()
		return err
	}
	r.pkdb = pkdb
	return nil
}

// Close ends the referee's sessions and its pkdb.
func (r *Referee) Close() error {
	defer r.server.stop()
	return errors.Join(r.pkdb.close(), r.mariaDB.close(), r.plain.close(), r.mySQL.close())
}

// Judge runs a statement on db, and repeats it for as long as the servers agree. It returns a
// verdict for each run, and db as MariaDB left it. It loads db unless the servers hold it
// already, so a database must not be changed once it has been here.
//
// A peer that crashes is started again, and counts as unsure of every statement that it had.
func (r *Referee) Judge(ctx context.Context, db *schema.Database, s *tree.Statement) (verdicts []Verdict, after *schema.Database, err error) {
	verdicts, after, err = r.judge(ctx, db, s)
	if ctx.Err() != nil || !peerIsGone(err) {
		return verdicts, after, err
	}
	v, err := r.rejoin(ctx, err)
	return []Verdict{v}, db, err
}

// rejoin finds or starts a peer in place of the one that is gone, and returns the verdict on what it was asked.
func (r *Referee) rejoin(ctx context.Context, cause error) (Verdict, error) {
	r.held = nil
	v := Verdict{Outcome: answer.Unsure, MariaDB: answer.Answer{Refusal: cause}}
	if errors.Is(cause, mySQLServer.gone) {
		_ = r.mySQL.close() // its connection is broken
		return v, r.joinMySQL(ctx)
	}
	_ = errors.Join(r.mariaDB.close(), r.plain.close()) // their connections are broken
	return v, r.joinMariaDB(ctx)
}

func (r *Referee) judge(ctx context.Context, db *schema.Database, s *tree.Statement) (verdicts []Verdict, after *schema.Database, err error) {
	if s.IsScript {
		v, err := r.judgeScript(ctx, s)
		return []Verdict{v}, db, err
	}
	if r.held != db {
		r.held = nil
		script := db.Script()
		if err := r.withPkdb(r.mariaDB, func(on *session) error { return on.load(ctx, script) }); err != nil {
			return nil, nil, err
		}
	}
	for run := 0; run <= s.Repeats; run++ {
		r.held = nil
		v, err := r.judgeRun(ctx, db, s, run)
		if err != nil {
			return nil, nil, err
		}
		verdicts, db = append(verdicts, v), updated(db, v.MariaDB.Stored)
		if v.Outcome.Agrees() || !s.Writes && v.Outcome != answer.Crashed {
			r.held = db
		}
		if !v.Outcome.Agrees() {
			break
		}
	}
	return verdicts, db, nil
}

func (r *Referee) judgeRun(ctx context.Context, db *schema.Database, s *tree.Statement, run int) (Verdict, error) {
	var tables []*schema.Table
	if s.Writes {
		tables = db.Reach(s.String())
	}
	v := Verdict{Rules: answer.Rules{Ordered: s.Ordered(), Caseless: s.Caseless}}
	answers := map[*session]*answer.Answer{r.pkdb: &v.Pkdb, r.mariaDB: &v.MariaDB}
	err := r.withPkdb(r.mariaDB, func(on *session) (err error) {
		*answers[on], err = on.ask(ctx, s, run, tables)
		return err
	})
	if ctx.Err() == nil && !peerIsGone(err) && broken(v.Pkdb.Refusal) {
		return r.crashed(ctx, v)
	}
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return v, err
	}
	v.Outcome = answer.Compare(v.MariaDB, v.Pkdb, v.Rules)
	if v.Outcome == answer.Refused && answer.CompareStored(stored(tables, v.MariaDB.Stored), v.Pkdb.Stored) == answer.WrongStored {
		v.Outcome = answer.WrongStored // a refusal must leave no trace
	}
	if !v.Outcome.Wrong() {
		return v, nil
	}
	second, err := r.secondOpinion(ctx, db, *s, run, tables)
	if !answer.Compare(v.MariaDB, second, v.Rules).Agrees() {
		v.Outcome = answer.Unsure
	}
	if err != nil || !v.Outcome.Wrong() || r.mySQL == nil {
		return v, err
	}
	if err := r.mySQL.load(ctx, db.Script()); err != nil {
		return v, err
	}
	if v.MySQL, err = r.mySQL.ask(ctx, s, run, tables); answer.Compare(v.MySQL, v.Pkdb, v.Rules).Agrees() {
		v.Outcome = answer.AsOnePeer
	}
	return v, err
}

// crashed starts pkdb again, and returns v with the reason.
func (r *Referee) crashed(ctx context.Context, v Verdict) (Verdict, error) {
	reason := cmp.Or(r.server.stop(), "no answer: the connection broke, or "+patience.String()+" passed")
	v.Outcome, v.Pkdb, r.held = answer.Crashed, answer.Answer{Refusal: errors.New(reason)}, nil
	return v, errors.Join(r.pkdb.close(), r.startPkdb(ctx))
}

// secondOpinion asks MariaDB again, as text, with its optimizer off and no index that it can do without.
func (r *Referee) secondOpinion(ctx context.Context, db *schema.Database, s tree.Statement, run int, tables []*schema.Table) (answer.Answer, error) {
	db = db.Clone()
	for _, t := range db.Tables {
		t.Indexes = slices.DeleteFunc(slices.Clone(t.Indexes), func(index schema.Index) bool { return !index.Unique })
	}
	if err := r.plain.load(ctx, db.Script()); err != nil {
		return answer.Answer{}, err
	}
	s.Prepared = false
	return r.plain.ask(ctx, &s, run, tables)
}

// withPkdb does the same work on a peer and on pkdb, at once.
func (r *Referee) withPkdb(peer *session, work func(*session) error) error {
	done := make(chan error)
	go func() { done <- work(peer) }()
	return errors.Join(work(r.pkdb), <-done)
}

// updated returns db with the rows that were read after a write.
func updated(db *schema.Database, tables []answer.Stored) *schema.Database {
	if tables == nil {
		return db
	}
	db = db.Clone()
	for _, read := range tables {
		rows := make([]schema.Row, len(read.Rows.Values))
		for i, values := range read.Rows.Values {
			rows[i] = make(schema.Row, len(values))
			for j, column := range read.Rows.Columns {
				rows[i][column.Name] = values[j]
			}
		}
		db.Table(read.Table).Rows = rows
	}
	return db
}

// stored returns the rows of tables in the form of a later reading of them.
func stored(tables []*schema.Table, reading []answer.Stored) []answer.Stored {
	all := slices.Clone(reading)
	for i, t := range tables {
		all[i].Rows.Values = nil
		for _, row := range t.Rows {
			var values []schema.Value
			for _, c := range t.Columns {
				values = append(values, row[c.Name])
			}
			all[i].Rows.Values = append(all[i].Rows.Values, values)
		}
	}
	return all
}
