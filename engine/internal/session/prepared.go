package session

import (
	"context"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/plancache"
	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/engine/internal/routine"
)

// Describe checks a statement that may have placeholders, and returns the
// columns of its result, or nil if it has none.
func (s *Session) Describe(parent context.Context, stmt *Statement) (schema sql.Schema, err error) {
	if stmt.class >= classCall || stmt.command != nil {
		return nil, nil
	}
	ctx := s.Context(parent, stmt.text)
	probe := &Statement{ast: stmt.ast, text: stmt.text, class: classOther}
	err = s.transact(ctx, probe, new(Buffer), func() (err error) {
		if schema, err = s.columnsOf(ctx, probe); types.IsOkResultSchema(schema) {
			schema = nil
		}
		return err
	})
	return schema, err
}

func (s *Session) columnsOf(ctx *sql.Context, stmt *Statement) (sql.Schema, error) {
	if explain, ok := stmt.ast.(*sqlparser.Explain); ok {
		format, err := formatOf(explain)
		return format.columns(), err
	}
	if columns, ours, err := s.planner.Describe(ctx, planner.Statement{Tree: stmt.ast, Text: stmt.text}); ours || err != nil {
		return columns, err
	}
	bound, _, err := s.bind(ctx, stmt, nil)
	if err != nil || classOf(stmt.ast) == classWrite {
		return nil, err
	}
	return bound.Schema(ctx), nil
}

// runNamed runs PREPARE, EXECUTE or DEALLOCATE.
func (s *Session) runNamed(ctx *sql.Context, stmt *Statement, out Sink) error {
	switch ast := stmt.ast.(type) {
	case *sqlparser.Prepare:
		out.Start(ctx, types.OkResultSchema, false)
		if err := s.prepareNamed(ctx, strings.ToLower(ast.Name), ast.Expr); err != nil {
			return err
		}
		return out.Row(ctx, sql.Row{types.OkResult{Info: plan.PrepareInfo{}}})
	case *sqlparser.Execute:
		prepared := s.named[strings.ToLower(ast.Name)]
		if prepared == nil {
			return sql.ErrUnknownPreparedStatement.New(ast.Name)
		}
		params, err := s.paramsFrom(ctx, ast.VarList, placeholders(prepared.text))
		if err != nil {
			return err
		}
		execution := *prepared
		execution.using = ast.VarList
		return s.run(ctx, &execution, params, out)
	}
	name := stmt.ast.(*sqlparser.Deallocate).Name
	if s.named[strings.ToLower(name)] == nil {
		return sql.ErrUnknownPreparedStatement.New(name)
	}
	delete(s.named, strings.ToLower(name))
	out.Start(ctx, types.OkResultSchema, false)
	return out.Row(ctx, sql.Row{types.OkResult{}})
}

func (s *Session) prepareNamed(ctx *sql.Context, name, source string) error {
	delete(s.named, name)
	if len(s.named) >= s.server.opts.MaxPreparedStatements {
		return errTooManyStatements(s.server.opts.MaxPreparedStatements)
	}
	if strings.HasPrefix(source, "@") {
		value, err := s.variableValue(ctx, source)
		if err != nil {
			return err
		}
		if source = value.ToString(); value.IsNull() {
			source = "NULL"
		}
	}
	stmt, _, err := s.Parse(source, false)
	if err != nil {
		return err
	}
	// A named statement runs while its client is watched, so it cannot upload.
	_, uploads := stmt.ast.(*sqlparser.Load)
	create, _ := stmt.command.(*routine.Create)
	if ddl, ok := stmt.ast.(*sqlparser.DDL); uploads || stmt.class == classPrepared || create != nil && create.Kind != routine.Trigger || ok && ddl.EventSpec != nil {
		return sql.ErrUnsupportedPreparedStatement.New()
	}
	if _, err := s.Describe(ctx, stmt); err != nil {
		return err
	}
	if s.named == nil {
		s.named = map[string]*Statement{}
	}
	s.named[name] = stmt
	return nil
}

func (s *Session) paramsFrom(ctx *sql.Context, variables []string, wanted int) (Params, error) {
	if len(variables) != wanted {
		return nil, errParamCount(wanted, len(variables))
	}
	params := make(Params, len(variables))
	for i, name := range variables {
		value, err := s.variableValue(ctx, name)
		if err == nil {
			params[plancache.ParamName(i)], err = sqlparser.ExprFromValue(value)
		}
		if err != nil {
			return nil, err
		}
	}
	return params, nil
}

func (s *Session) variableValue(ctx *sql.Context, name string) (sqltypes.Value, error) {
	bare, ok := strings.CutPrefix(name, "@")
	if !ok {
		return sqltypes.NULL, backend.Unsupported("EXECUTE USING " + name + ", which is not a user variable")
	}
	typ, value, err := s.GetUserVariable(ctx, bare)
	if err != nil || value == nil {
		return sqltypes.NULL, err
	}
	return typ.SQL(ctx, nil, value)
}
