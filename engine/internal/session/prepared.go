package session

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/inspect"
	"github.com/pkdb/pkdb/engine/internal/plancache"
	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/engine/internal/routine"
)

// describe checks a statement that may have placeholders, and returns the head of its result.
func (s *Session) describe(ctx *sql.Context, stmt *Statement) (head Head, err error) {
	if stmt.class >= classCall || stmt.command != nil {
		return Head{}, nil
	}
	probe := &Statement{ast: stmt.ast, text: stmt.text, class: classOther}
	err = s.transact(ctx, probe, discard{}, func() (err error) {
		head, err = s.headOf(ctx, probe)
		return err
	})
	return head, err
}

func (s *Session) headOf(ctx *sql.Context, stmt *Statement) (Head, error) {
	if err := s.identity.Check(ctx, stmt.ast, stmt.text); err != nil {
		return Head{}, err
	}
	if explain, ok := stmt.ast.(*sqlparser.Explain); ok {
		format, err := inspect.FormatOf(explain)
		return Head{Columns: format.Columns()}, err
	}
	if columns, origins, ours, err := s.planner.Describe(ctx, planner.Statement{Tree: stmt.ast, Text: stmt.text}); ours || err != nil {
		return Head{Columns: columns, Origins: origins}, err
	}
	bound, _, err := s.bind(ctx, stmt, nil)
	if err != nil || classOf(stmt.ast) == classWrite {
		return Head{}, err
	}
	return Head{Columns: bound.Schema(ctx)}, nil
}

// runNamed runs PREPARE, EXECUTE or DEALLOCATE.
func (s *Session) runNamed(ctx *sql.Context, stmt *Statement, out Sink) error {
	switch ast := stmt.ast.(type) {
	case *sqlparser.Prepare:
		out.Start(ctx, Head{Columns: types.OkResultSchema})
		if err := s.prepareNamed(ctx, strings.ToLower(ast.Name), ast.Expr); err != nil {
			return err
		}
		return out.Row(ctx, sql.Row{types.OkResult{Info: plan.PrepareInfo{}}})
	case *sqlparser.Execute:
		prepared := s.named[strings.ToLower(ast.Name)]
		if prepared == nil {
			return sql.ErrUnknownPreparedStatement.New(ast.Name)
		}
		params, err := s.paramsFrom(ctx, ast.VarList, prepared.Placeholders())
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
	out.Start(ctx, Head{Columns: types.OkResultSchema})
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
	stmt, _, err := s.parse(ctx, s.settings.spelling.escaped(source), false)
	if err != nil {
		return err
	}
	_, uploads := stmt.ast.(*sqlparser.Load)
	create, _ := stmt.command.(*routine.Create)
	if ddl, ok := stmt.ast.(*sqlparser.DDL); uploads || stmt.class == classPrepared || create != nil && create.Kind != routine.Trigger || ok && ddl.EventSpec != nil {
		return sql.ErrUnsupportedPreparedStatement.New()
	}
	if _, err := s.describe(s.Context(ctx.Context, stmt.text), stmt); err != nil {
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
