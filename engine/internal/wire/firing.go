package wire

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/engine/internal/routine"
)

// When go-mysql-server runs a write, it fires the triggers itself. This file has what
// that needs of routines.

// checkFirable refuses a trigger that go-mysql-server would pass over in silence.
func checkFirable(d *routine.Definition) error {
	options := sql.NewSqlModeFromString(d.SQLMode).ParserOptions()
	if _, err := dialect.Parse(d.Statement(), false, options); err != nil {
		return backend.Unsupported("this syntax in a trigger: " + err.Error())
	}
	return nil
}

// triggerCalls runs the CALLs in those triggers, and leaves other nodes to next.
type triggerCalls struct{ next sql.NodeExecBuilder }

// Build implements sql.NodeExecBuilder.
func (b triggerCalls) Build(ctx *sql.Context, n sql.Node, row sql.Row) (sql.RowIter, error) {
	call, ok := n.(*plan.Call)
	if !ok {
		return b.next.Build(ctx, n, row)
	}
	procedure, err := ctx.Session.(*Session).routineToRun(ctx, routine.Procedure, routine.Name{Database: call.Database().Name(), Name: call.Name})
	if err == nil {
		err = procedure.CheckArguments(len(call.Params))
	}
	args, targets := make([]routine.Value, len(call.Params)), make([]routine.Target, len(call.Params))
	for i := 0; i < len(args) && err == nil; i++ {
		param := call.Params[i]
		args[i].Type = param.Type(ctx)
		args[i].Datum, err = param.Eval(ctx, row)
		if variable, ok := param.(*expression.UserVar); ok {
			targets[i] = routine.UserVariable(variable.Name)
		}
	}
	if err != nil {
		return nil, err
	}
	return sql.RowsToRowIter(), procedure.Call(ctx, args, targets)
}
