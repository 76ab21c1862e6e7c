package session

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/storage"
)

// go-mysql-server can add an index on an expression only to a table that exists, but
// SHOW CREATE TABLE, and so every dump, has it within CREATE TABLE.

func onExpression(index *sqlparser.IndexDefinition) bool {
	return slices.ContainsFunc(index.Fields, func(f *sqlparser.IndexField) bool { return f.Expression != nil })
}

// indexesExpressions returns ast if it is a CREATE TABLE that has such an index.
func indexesExpressions(ast sqlparser.Statement) *sqlparser.DDL {
	ddl, ok := ast.(*sqlparser.DDL)
	if !ok || ddl.Action != sqlparser.CreateStr || ddl.TableSpec == nil || !slices.ContainsFunc(ddl.TableSpec.Indexes, onExpression) {
		return nil
	}
	return ddl
}

// createInSteps makes the table without them, and adds each. It is still one statement.
func (s *Session) createInSteps(ctx *sql.Context, stmt *Statement, create *sqlparser.DDL, out Sink) error {
	for _, index := range create.TableSpec.Indexes {
		if kind := index.Info; onExpression(index) && (create.Temporary || kind.Primary || kind.Spatial || kind.Fulltext || kind.Vector) {
			return backend.Unsupported("an index on an expression, other than a plain or UNIQUE one on a lasting table")
		}
	}
	bare, spec, first := *create, *create.TableSpec, *stmt
	spec.Indexes = slices.DeleteFunc(slices.Clone(spec.Indexes), onExpression)
	bare.TableSpec, first.ast = &spec, &bare
	existed := s.tableNamed(create.Table) != nil
	if err := s.evaluate(ctx, &first, nil, out); err != nil || existed {
		return err
	}
	s.Statement.Altering = true
	for _, index := range create.TableSpec.Indexes {
		if onExpression(index) {
			if err := s.evaluate(ctx, &Statement{ast: s.addition(create, index), text: stmt.text, class: classAlter}, nil, discard{}); err != nil {
				return err
			}
		}
	}
	return nil
}

// addition returns the ALTER TABLE that adds an index.
func (s *Session) addition(create *sqlparser.DDL, index *sqlparser.IndexDefinition) sqlparser.Statement {
	const unnamed = "functional_index" // as in MySQL
	name := cmp.Or(index.Info.Name.String(), unnamed)
	for n := 2; index.Info.Name.IsEmpty() && s.tableNamed(create.Table).Index(name) != nil; n++ {
		name = unnamed + "_" + strconv.Itoa(n)
	}
	spec := &sqlparser.IndexSpec{Action: sqlparser.CreateStr, ToName: sqlparser.NewColIdent(name), Fields: index.Fields, Options: index.Options}
	if index.Info.Unique {
		spec.Type = sqlparser.UniqueStr
	}
	clause := &sqlparser.DDL{Action: sqlparser.AlterStr, Table: create.Table, IndexSpec: spec, Auth: create.Auth}
	return &sqlparser.AlterTable{Table: create.Table, Statements: []*sqlparser.DDL{clause}, Auth: create.Auth}
}

// createLike has go-mysql-server bind the statement, which checks its names.
func (s *Session) createLike(ctx *sql.Context, stmt *Statement, create *sqlparser.DDL, out Sink) error {
	s.ClearWarnings()
	source := create.OptLike.LikeTables[0]
	if len(create.OptLike.LikeTables) > 1 || create.TableSpec != nil {
		return backend.Unsupported("CREATE TABLE ... LIKE with further tables or columns")
	}
	model, err := s.storedTable(ctx, source)
	if err != nil {
		return err
	}
	bound, _, err := s.bind(ctx, stmt, nil)
	if err != nil {
		return err
	}
	if err = analyzer.ValidateIdentifier(create.Table.Name.String()); err == nil {
		err = model.CreateLike(ctx, bound.(*plan.CreateTable).Db.Name(), create.Table.Name.String(), create.Temporary)
	}
	if err != nil && (!create.IfNotExists || !sql.ErrTableAlreadyExists.Is(err)) {
		return err
	}
	return succeed(ctx, out, 0)
}

// storedTable returns a lasting or a temporary table.
func (s *Session) storedTable(ctx *sql.Context, name sqlparser.TableName) (*backend.Table, error) {
	in := cmp.Or(name.DbQualifier.String(), s.GetCurrentDatabase())
	if in == "" {
		return nil, sql.ErrNoDatabaseSelected.New()
	}
	table, _, err := s.server.analyzer.Catalog.Table(ctx, in, name.Name.String())
	if stored, ok := table.(*backend.Table); ok {
		return stored, nil
	}
	if db := s.Catalog().Database(in); err == nil || sql.ErrTableNotFound.Is(err) && db != nil &&
		slices.ContainsFunc(db.Views, func(view storage.Object) bool { return strings.EqualFold(view.Name, name.Name.String()) }) {
		err = code{1347, "HY000"}.errorf("'%s.%s' is not BASE TABLE", in, name.Name.String())
	}
	return nil, err
}
