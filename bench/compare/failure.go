package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/pkdb/pkdb/bench/compare/answer"
	"github.com/pkdb/pkdb/bench/compare/referee"
	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/shrink"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

const (
	// The shrinking of one failure ends at whichever of these comes first.
	shrinkTrials = 500
	shrinkTime   = time.Minute
	// printedRows is the most rows of an answer that are printed.
	printedRows = 12
)

// A failure is a statement on whose last run the servers disagreed, with the database before its first.
type failure struct {
	family          string
	round, position int
	db              *schema.Database
	statement       *tree.Statement
	verdict         referee.Verdict
	// fleeting is set if it did not fail again on a new copy of the database.
	fleeting bool
}

func (f *failure) shrink(ctx context.Context, r *referee.Referee) {
	symptom, deadline := f.verdict.Symptom(), time.Now().Add(shrinkTime)
	fails := func(db *schema.Database, s *tree.Statement) bool {
		if time.Now().After(deadline) {
			return false
		}
		// An error means that the database has lost something without which it cannot be made.
		verdicts, _, err := r.Judge(ctx, db, s)
		if err != nil || len(verdicts) <= s.Repeats || verdicts[s.Repeats].Symptom() != symptom {
			return false
		}
		f.verdict = verdicts[s.Repeats]
		return true
	}
	if f.statement.IsScript {
		f.db = new(schema.Database) // it makes its own tables
	}
	if fails(f.db.Clone(), f.statement) {
		f.db = shrink.Case(f.db, f.statement, shrinkTrials, fails)
	} else {
		f.fleeting = ctx.Err() == nil
	}
}

// script returns SQL that shows the failure in an empty database, with both answers as comments.
func (f *failure) script() string {
	if f.statement.IsScript {
		return f.steps() + f.answers()
	}
	s, lines, note := f.statement, f.db.Script(), ""
	if f.fleeting {
		lines, note = nil, "-- It did not fail on a new copy of the tables, so it needs the earlier statements of its round.\n"
	}
	if text, _ := s.Render(tree.Pkdb, 0); s.Prepared {
		lines = append(lines, "-- This was sent in the binary protocol.\nPREPARE s FROM "+schema.Text.Literal(schema.Value{Text: text, Valid: true}))
	}
	for run := 0; run <= s.Repeats; run++ {
		text, args := s.Render(tree.Pkdb, run)
		if s.Prepared {
			text = execute(args)
		}
		for _, line := range []string{s.Before, text, s.After} {
			if line != "" {
				lines = append(lines, line)
			}
		}
	}
	script := note + strings.Join(lines, ";\n") + ";\n"
	ours, _ := s.Render(tree.Pkdb, s.Repeats)
	if theirs, _ := s.Render(tree.MariaDB, s.Repeats); theirs != ours {
		script += "-- MariaDB was sent: " + theirs + "\n"
	}
	return script + f.answers()
}

func (f *failure) steps() string {
	text := f.statement.String() + ";\n"
	if strings.Contains(text, tree.Here) || strings.Contains(text, tree.Elsewhere) {
		text = fmt.Sprintf("CREATE DATABASE %s;\nCREATE DATABASE %s;\nUSE %[1]s;\n", tree.Here, tree.Elsewhere) + text
	}
	if f.statement.Prepared {
		text += "-- The literals were sent as parameters.\n"
	}
	return text + "-- The answers are to: " + f.verdict.Step + "\n"
}

func (f *failure) answers() string {
	v := f.verdict
	return "-- MariaDB: " + f.describe(v.MariaDB, v.Pkdb) + "\n-- pkdb:    " + f.describe(v.Pkdb, v.MariaDB) + "\n"
}

func execute(args []tree.Constant) string {
	if args == nil {
		return "EXECUTE s"
	}
	var assignments, variables []string
	for i, arg := range args {
		variables = append(variables, fmt.Sprint("@p", i+1))
		assignments = append(assignments, variables[i]+" = "+arg.SQL)
	}
	return "SET " + strings.Join(assignments, ", ") + ";\nEXECUTE s USING " + strings.Join(variables, ", ")
}

// describe spells an answer, with those of its tables that differ from the other's.
func (f *failure) describe(a, other answer.Answer) (text string) {
	switch {
	case a.Refusal != nil:
		text = fmt.Sprintf("%.300s", strings.Join(strings.Fields(a.Refusal.Error()), " "))
	case a.Rows.Columns == nil:
		text = fmt.Sprintf("%d affected, insert id %d", a.Affected, a.InsertID)
	default:
		text = describeRows(a.Rows, other.Rows, f.verdict.Rules)
	}
	if a.Refusal == nil && f.statement.After != "" {
		text += "; then " + describeRows(a.After, other.After, answer.Rules{})
	}
	for i, table := range a.Stored {
		if other.Stored != nil && table.Rows.Match(other.Stored[i].Rows, answer.Rules{}) == answer.WrongRows {
			text += "; " + table.Table + " holds " + describeRows(table.Rows, other.Stored[i].Rows, answer.Rules{})
		}
	}
	return text
}

func describeRows(rows, other answer.Rows, rules answer.Rules) string {
	text, values := "", rows.Values
	switch {
	case other.Columns != nil && len(rows.Columns) != len(other.Columns):
		return fmt.Sprintf("%d columns", len(rows.Columns))
	case len(values) == 0:
		return "no rows"
	case len(values) > printedRows:
		values, _ = rows.Difference(other, rules)
		text = fmt.Sprintf("%d rows, of which the other lacks %d: ", len(rows.Values), len(values))
	}
	for _, row := range values[:min(len(values), printedRows)] {
		cells := make([]string, len(row))
		for i, v := range row {
			if cells[i] = v.Text; !v.Valid || v.Text == "" || strings.HasSuffix(v.Text, " ") {
				cells[i] = schema.Text.Literal(v)
			}
		}
		text += "(" + strings.Join(cells, ", ") + ") "
	}
	return strings.TrimSpace(text)
}
