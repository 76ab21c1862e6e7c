package session

import (
	"cmp"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/plancache"
	"github.com/pkdb/pkdb/engine/internal/routine"
)

// results is where the result sets of the client's CALL go.
type results struct {
	out  Sink
	some bool
}

// A relay is the Sink for one statement of a procedure. It passes on only a result
// that has columns.
type relay struct {
	session *Session
	outputs bool
	// started is set from the Start of such a result.
	started bool
}

func (r *relay) Start(ctx *sql.Context, head Head) {
	if !head.HasRows() {
		return
	}
	r.started = true
	if to := r.session.routines.results; to != nil {
		if parts, ok := to.out.(Series); ok {
			parts.BeginPart(r.outputs)
		}
		to.out.Start(ctx, head)
	}
}

func (r *relay) Row(ctx *sql.Context, row sql.Row) error {
	if to := r.session.routines.results; r.started && to != nil {
		return to.out.Row(ctx, row)
	}
	return nil
}

func (r *relay) Sent() bool {
	to := r.session.routines.results
	return r.started && to != nil && to.out.Sent()
}

// finish ends the statement, which has returned err.
func (r *relay) finish(ctx *sql.Context, err error) error {
	to := r.session.routines.results
	switch {
	case !r.started:
		return err
	case to == nil:
		return cmp.Or[error](err, code{1415, "0A000"}.errorf("Not allowed to return a result set from a function or trigger"))
	}
	to.some = to.some || err == nil
	if parts, ok := to.out.(Series); ok {
		return cmp.Or(err, parts.EndPart(ctx, err == nil))
	}
	return err
}

// runCall runs a CALL. It has no transaction of its own: each statement of the
// procedure has one, or is part of the session's.
func (s *Session) runCall(ctx *sql.Context, stmt *Statement, params Params, out Sink) (err error) {
	defer s.containPanic(stmt, &err)
	ast := stmt.ast.(*sqlparser.Call)
	if ast.AsOf != nil {
		return backend.Unsupported("CALL ... AS OF")
	}
	procedure, err := s.routineToRun(ctx, routine.Procedure, routine.Name{Database: ast.ProcName.Qualifier.String(), Name: ast.ProcName.Name.String()})
	if err != nil {
		return err
	}
	if err := procedure.CheckArguments(len(ast.Params)); err != nil {
		return err
	}
	s.ClearWarnings()
	args, err := s.arguments(ctx, stmt, params)
	if err != nil {
		return err
	}
	var returned outputs
	targets := make([]routine.Target, len(args))
	for i, arg := range ast.Params {
		targets[i] = stmt.targetOf(arg, output{&returned, procedure.Params[i].Name})
	}
	if s.routines.depth > 0 {
		return procedure.Call(ctx, args, targets)
	}

	sets := &results{out: out}
	s.routines.results = sets
	defer func() { s.routines.results = nil }()
	if err := procedure.Call(ctx, args, targets); err != nil {
		return err
	}
	if err := returned.send(ctx, s); err != nil {
		return err
	}
	if _, goesOn := out.(Series); sets.some && !goesOn {
		return nil
	}
	affected := max(s.GetLastQueryInfo().RowCount.Load(), 0)
	return succeed(ctx, out, affected)
}

// arguments evaluates those of a CALL, which leaves ROW_COUNT() as it is.
func (s *Session) arguments(ctx *sql.Context, stmt *Statement, params Params) ([]routine.Value, error) {
	if stmt.arguments == nil {
		return nil, nil
	}
	defer routine.KeepCounts(ctx)()
	restore, err := s.override(ctx, varSelectLimit, noSelectLimit)
	if err != nil {
		return nil, err
	}
	defer restore()
	var row Buffer
	if err := s.run(ctx, stmt.arguments.calling(stmt.text, stmt.call), params, &row); err != nil {
		return nil, err
	}
	return routine.Result(row).First(), nil
}

// targetOf returns where the value of an OUT parameter goes, given its argument, or
// nil if nowhere. That of a placeholder goes to EXECUTE's variable, or else to client.
func (stmt *Statement) targetOf(arg sqlparser.Expr, client routine.Target) routine.Target {
	placeholder, ok := arg.(*sqlparser.SQLVal)
	if !ok || placeholder.Type != sqlparser.ValArg {
		return routine.TargetOf(arg)
	}
	for i, name := range stmt.using {
		if string(placeholder.Val[1:]) == plancache.ParamName(i) {
			return routine.UserVariable(strings.TrimPrefix(name, "@"))
		}
	}
	return client
}

// outputs are the values of OUT and INOUT parameters, which the binary protocol
// sends as a last result set.
type outputs struct {
	schema sql.Schema
	row    sql.Row
}

type output struct {
	all  *outputs
	name string
}

// Assign implements routine.Target.
func (o output) Assign(_ *sql.Context, v routine.Value) error {
	o.all.schema = append(o.all.schema, &sql.Column{Name: o.name, Type: v.Type, Nullable: true})
	o.all.row = append(o.all.row, v.Datum)
	return nil
}

func (o *outputs) send(ctx *sql.Context, s *Session) error {
	out := &relay{session: s, outputs: true}
	out.Start(ctx, Head{Columns: o.schema})
	return out.finish(ctx, out.Row(ctx, o.row))
}
