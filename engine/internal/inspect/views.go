package inspect

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/information_schema"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/rowexec"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// go-mysql-server shows a view without its definer, its columns or its CHECK OPTION, and leaves
// it out of SHOW TABLE STATUS. A dump would lose them.

// ShowView answers SHOW CREATE VIEW.
func ShowView(view *storage.Object) (Result, error) {
	parsed, err := dialect.Parse(view.Statement, false, sql.NewSqlModeFromString(view.SQLMode).ParserOptions())
	if err != nil {
		return Result{}, err
	}
	spec, text := parsed.Tree.(*sqlparser.DDL).ViewSpec, "CREATE ALGORITHM=UNDEFINED "
	if d := view.Definer; d != nil {
		text += "DEFINER=" + sqltext.QuoteName(d.User) + "@" + sqltext.QuoteName(d.Host) + " "
	}
	text += "SQL SECURITY " + securityOf(view) + " VIEW " + sqltext.QuoteName(view.Name)
	if spec.Columns != nil {
		names := make([]string, len(spec.Columns))
		for i, c := range spec.Columns {
			names[i] = sqltext.QuoteName(c.String())
		}
		text += " (" + strings.Join(names, ",") + ")"
	}
	if text += " AS " + view.Query; spec.CheckOption != sqlparser.ViewCheckOptionUnspecified && !strings.HasSuffix(strings.ToUpper(view.Query), "CHECK OPTION") {
		text += " WITH " + strings.ToUpper(string(spec.CheckOption)) + " CHECK OPTION"
	}
	columns := sql.Schema{
		{Name: "View", Type: shownText}, {Name: "Create View", Type: types.LongText},
		{Name: "character_set_client", Type: shownText}, {Name: "collation_connection", Type: shownText},
	}
	return Result{columns, []sql.Row{{view.Name, text, backend.DefaultCollation.CharacterSet().Name(), backend.DefaultCollation.Name()}}}, nil
}

func securityOf(view *storage.Object) string {
	if view.Definer == nil {
		return "INVOKER"
	}
	return "DEFINER"
}

// withDefiners returns the reader of information_schema.views.
func (in *Inspector) withDefiners(table sql.Table) func(*sql.Context, sql.Catalog) (sql.RowIter, error) {
	return func(ctx *sql.Context, catalog sql.Catalog) (sql.RowIter, error) {
		described, err := table.(*information_schema.InformationSchemaTable).Reader(ctx, catalog)
		if err != nil {
			return nil, err
		}
		rows, err := sql.RowIterToRows(ctx, described)
		at, rights := table.Schema(ctx).IndexOfColName, in.accounts.Of(ctx)
		for _, row := range rows {
			database := row[at("table_schema")].(string)
			view := backend.FindView(ctx, database, row[at("table_name")].(string))
			if row[at("security_type")] = securityOf(view); view.Definer != nil {
				row[at("definer")] = view.Definer.User + "@" + view.Definer.Host
			}
			if !rights.Has(access.Need{Privilege: sql.PrivilegeType_ShowView, Database: database, Name: view.Name}) {
				row[at("view_definition")] = ""
			}
		}
		return sql.RowsToRowIter(rows...), err
	}
}

func showTableStatus(ctx *sql.Context, n *plan.ShowTableStatus) (sql.RowIter, error) {
	described, err := rowexec.NewBuilder(nil, sql.EngineOverrides{}).Build(ctx, n, nil)
	if err != nil {
		return nil, err
	}
	rows, err := sql.RowIterToRows(ctx, described)
	if holder, ok := n.Database().(sql.ViewDatabase); ok && err == nil {
		var views []sql.ViewDefinition
		views, err = holder.AllViews(ctx)
		for _, view := range views {
			row := make(sql.Row, len(n.Schema(ctx)))
			row[0], row[n.Schema(ctx).IndexOfColName("Comment")] = view.Name, "VIEW"
			rows = append(rows, row)
		}
	}
	slices.SortFunc(rows, func(a, b sql.Row) int { return strings.Compare(a[0].(string), b[0].(string)) })
	return sql.RowsToRowIter(rows...), err
}
