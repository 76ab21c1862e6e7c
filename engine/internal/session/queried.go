package session

import (
	"cmp"
	"context"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/storage"
)

// A view, and a table made by CREATE TABLE ... SELECT, are defined by a query.
// go-mysql-server keeps and shows the definitions, and needs only the query's columns.

// withoutQuery returns a definition, with a stand-in for any query. That of a view has its columns.
func (s *Session) withoutQuery(ctx *sql.Context, ddl *sqlparser.DDL, text, database string) (*sqlparser.DDL, error) {
	copied, standIn := *ddl, new(sqlparser.Select)
	if ddl.OptSelect != nil {
		standIn.SelectExprs = sqlparser.SelectExprs{&sqlparser.AliasedExpr{Expr: new(sqlparser.NullVal)}}
		copied.OptSelect, copied.TableSpec = &sqlparser.OptSelect{Select: standIn}, cmp.Or(ddl.TableSpec, new(sqlparser.TableSpec))
	}
	if ddl.ViewSpec == nil {
		return &copied, nil
	}
	columns, _, err := s.planner.View(ctx, cmp.Or(ddl.ViewSpec.ViewName.DbQualifier.String(), database), ddl.ViewSpec)
	holder := &sqlparser.AliasedExpr{Expr: planner.Inject(expression.NewLiteral(carried(ctx, columns), types.Null))}
	for i, c := range columns { // a star would make them all NOT NULL
		field := expression.NewGetFieldWithTable(i+1, 0, c.Type, "", noRowsName, c.Name, c.Nullable)
		standIn.SelectExprs = append(standIn.SelectExprs, &sqlparser.AliasedExpr{Expr: planner.Inject(field), As: sqlparser.NewColIdent(c.Name)})
	}
	standIn.From = sqlparser.TableExprs{&sqlparser.TableFuncExpr{Name: noRowsName, Exprs: sqlparser.SelectExprs{holder}}}
	view := *ddl.ViewSpec
	view.ViewExpr, copied.ViewSpec = standIn, &view
	if copied.SubStatementStr == "" {
		copied.SubStatementStr = text[ddl.SubStatementPositionStart:min(ddl.SubStatementPositionEnd, len(text))]
	}
	return &copied, err
}

// Updatable implements inspect.ViewChecker. A view that no longer works is not.
func (s *Session) Updatable(ctx *sql.Context, database string, view *sqlparser.ViewSpec, definer *storage.Account) bool {
	restore, err := s.identity.Assume(ctx, definer)
	if err != nil {
		return false
	}
	defer restore()
	_, updatable, err := s.planner.View(ctx, database, view)
	return updatable && err == nil
}

// declareView settles whose rights a new view is to have.
func (s *Session) declareView(ctx *sql.Context, view *sqlparser.ViewSpec) error {
	var named *storage.Account
	if user, host, ok := strings.Cut(view.Definer, "`@`"); ok {
		unquote := strings.NewReplacer("``", "`", "`", "").Replace
		named = &storage.Account{User: unquote(user), Host: unquote(host)}
	}
	definer, err := s.definer(ctx, named)
	if s.Statement.DeclaresView = true; !strings.EqualFold(view.Security, "invoker") {
		s.Statement.Definer = definer
	}
	return err
}

const noRowsName = "pkdb no rows"

// noRows is the table function of a view's stand-in. Its argument holds its columns.
type noRows struct {
	*exec.Source
	database sql.Database
}

func (noRows) NewInstance(_ *sql.Context, database sql.Database, args []sql.Expression) (sql.Node, error) {
	if len(args) == 1 {
		if holder, ok := args[0].(*expression.Literal); ok {
			if columns, ok := holder.Value().(sql.Schema); ok {
				return noRows{&exec.Source{Node: new(exec.Values), Columns: columns}, database}, nil
			}
		}
	}
	return nil, sql.ErrTableFunctionNotFound.New(noRowsName)
}

func (noRows) Name() string                                                        { return noRowsName }
func (noRows) Expressions() []sql.Expression                                       { return nil }
func (n noRows) WithExpressions(*sql.Context, ...sql.Expression) (sql.Node, error) { return n, nil }
func (n noRows) Database() sql.Database                                            { return n.database }
func (n noRows) WithDatabase(sql.Database) (sql.Node, error)                       { return n, nil }

// A storedParser is the one with which go-mysql-server reads stored definitions.
type storedParser struct{ sql.Parser }

// ParseSimple implements sql.Parser. It reads defaults, checks and generated columns.
func (storedParser) ParseSimple(text string) (sqlparser.Statement, error) {
	parsed, err := parseStored(text, sqlparser.ParserOptions{})
	if query, ok := parsed.Tree.(*sqlparser.Select); ok {
		if result, ok := query.SelectExprs[0].(*sqlparser.AliasedExpr); ok {
			dialect.Preserve(&result.Expr)
		}
	}
	return parsed.Tree, err
}

// ParseWithOptions implements sql.Parser. It reads views, and the queries by which some SHOWs are run.
func (storedParser) ParseWithOptions(ctx context.Context, text string, _ rune, _ bool, options sqlparser.ParserOptions) (_ sqlparser.Statement, first, rest string, _ error) {
	database, statement, isView := backend.ViewHome(text)
	if !isView {
		parsed, err := parseStored(text, options)
		return parsed.Tree, parsed.Text, "", err
	}
	parsed, err := parseStored(statement, options)
	if err != nil {
		return nil, "", "", err
	}
	inside := ctx.(*sql.Context)
	ddl, err := inside.Session.(*Session).withoutQuery(inside, parsed.Tree.(*sqlparser.DDL), parsed.Text, database)
	if err == nil {
		ddl.Table.DbQualifier = sqlparser.NewTableIdent(database)
		ddl.ViewSpec.ViewName.DbQualifier, ddl.Auth = ddl.Table.DbQualifier, unchecked
	}
	return ddl, parsed.Text, "", err
}

var unchecked = sqlparser.AuthInformation{AuthType: sqlparser.AuthType_IGNORE}

func parseStored(text string, options sqlparser.ParserOptions) (dialect.Parsed, error) {
	parsed, err := dialect.Parse(text, false, options)
	if err == nil && parsed.Tree == nil {
		err = sqlparser.ErrEmpty
	}
	return parsed, err
}

// createFromQuery runs CREATE TABLE ... SELECT. The query is planned first, since a
// temporary table may hide the one that it reads.
func (s *Session) createFromQuery(ctx *sql.Context, stmt *Statement, ddl *sqlparser.DDL, params Params, out Sink) error {
	s.ClearWarnings()
	query, err := s.planQuery(ctx, stmt, ddl.OptSelect.Select, params)
	if err != nil {
		return err
	}
	if ddl.IfNotExists && !ddl.Temporary && s.tableNamed(ddl.Table) != nil {
		return succeed(ctx, out, 0)
	}
	var names []string
	for _, c := range query.Columns {
		names = append(names, c.Name)
	}
	create, flags, err := s.bind(ctx, stmt, params)
	if err == nil {
		create, err = create.(*plan.CreateTable).WithChildren(ctx, &exec.Source{Node: new(exec.Values), Columns: carried(ctx, query.Declared)})
	}
	if err == nil {
		err = s.runBound(ctx, stmt, create, flags, discard{})
	}
	if err != nil {
		return err
	}
	insert, err := s.planner.Filling(ctx, ddl.Table, nil, query.Root, names)
	if err != nil {
		return err
	}
	for i, c := range query.Columns {
		insert.Types[i] = c.Type
	}
	out.Start(ctx, Head{Columns: types.OkResultSchema})
	return cmp.Or(exec.Each(ctx, insert, nil, func(row sql.Row) error { return out.Row(ctx, row) }), query.Release(ctx))
}

// carried returns a query's columns as those of a definition. They keep any default that
// names no other column.
func carried(ctx *sql.Context, results sql.Schema) sql.Schema {
	columns := make(sql.Schema, len(results))
	for i, c := range results {
		columns[i] = &sql.Column{Name: c.Name, Type: c.Type, Nullable: c.Nullable}
		if c.Default == nil {
			continue
		}
		if value, err := planbuilder.StringToColumnDefaultValue(ctx, c.Default.Expr.String()); err == nil {
			value.OutType, value.ReturnNil, columns[i].Default = c.Type, c.Nullable, value
		}
	}
	return columns
}
