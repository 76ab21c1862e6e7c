package planner

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/engine/internal/exec"
)

func (b *binder) definitionOfView(database sql.Database, name sqlparser.TableName) sql.ViewDefinition {
	if views, ok := database.(sql.ViewDatabase); ok {
		view, found, err := views.GetViewDefinition(b.ctx, name.Name.String())
		if b.check(err); found {
			return view
		}
	}
	worded := mysql.NewSQLError(mysql.ERNoSuchTable, "42S02", "Table '%s.%s' doesn't exist", database.Name(), name.Name.String())
	b.check(sql.ErrTableNotFound.Wrap(worded, strings.ToLower(name.Name.String())))
	return sql.ViewDefinition{}
}

func (b *binder) view(s *scope, t *table, database sql.Database, name sqlparser.TableName, optional bool) *from {
	view := b.definitionOfView(database, name)
	full := strings.ToLower(database.Name() + "." + view.Name)
	if slices.Contains(b.views, full) {
		b.refuse(1462, "HY000", "`%s`.`%s` contains view recursion", database.Name(), view.Name)
	}
	parsed, err := dialect.Parse(view.CreateViewStatement, false, sql.NewSqlModeFromString(view.SqlMode).ParserOptions())
	b.check(err)
	spec := parsed.Tree.(*sqlparser.DDL).ViewSpec

	definer := backend.FindView(b.ctx, database.Name(), view.Name).Definer
	if b.explained && definer != nil {
		b.check(b.permitOn(name)(sql.PrivilegeType_ShowView))
	}
	restore, err := backend.GuardOf(b.ctx).Assume(b.ctx, definer)
	b.check(err)
	defer restore()
	defer b.enter(database.Name())()
	b.views = append(b.views, full)
	defer func() { b.views = b.views[:len(b.views)-1] }()
	var f *from
	func() {
		defer recoverFailure(&err)
		f = b.derived(s, t, &definition{tree: spec.ViewExpr, columns: spec.Columns, sees: -1, updatable: spec.CheckOption == sqlparser.ViewCheckOptionUnspecified}, optional)
	}()
	if sql.ErrTableNotFound.Is(err) || sql.ErrColumnNotFound.Is(err) || sql.ErrTableColumnNotFound.Is(err) || isDenial(err) {
		err = sql.ErrInvalidRefInView.New(database.Name(), view.Name)
	}
	b.check(err)
	return f
}

// enter has unqualified tables and stored functions be the lasting ones of a view's database.
func (b *binder) enter(database string) (leave func()) {
	outside := b.ctx.GetCurrentDatabase()
	b.ctx.SetCurrentDatabase(database)
	reveal := backend.HideTemporaryTables(b.ctx)
	return func() {
		reveal()
		b.ctx.SetCurrentDatabase(outside)
	}
}

// insertable returns the table behind a view that shows columns of one table, each once,
// and the view's names for them.
func (b *binder) insertable(database sql.Database, name sqlparser.TableName, needs []sql.PrivilegeType) (*backend.Table, names) {
	t := &table{name: name.Name.String(), database: database.Name()}
	shown := b.view(&scope{block: &block{writes: true}, sees: -1}, t, database, name, false).names
	var node *exec.Table
	if len(t.sources) == 1 && !t.readOnly {
		node, _ = t.sources[0].Source.Node.(*exec.Table)
	}
	taken := map[int]bool{-1: true}
	for _, c := range t.columns {
		if node == nil || taken[position(c.expr)] {
			b.refuse(1471, "HY000", "The target table %s of the INSERT is not insertable-into", t.name)
		}
		taken[position(c.expr)] = true
	}
	b.writes(t.sources[0], needs...)
	return node.Table, shown
}
