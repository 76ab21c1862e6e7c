package inspect

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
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
	spec, err := specOf(view)
	if err != nil {
		return Result{}, err
	}
	text := "CREATE ALGORITHM=UNDEFINED "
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
	if text += " AS " + queryOf(view); spec.CheckOption != sqlparser.ViewCheckOptionUnspecified {
		text += " WITH " + strings.ToUpper(string(spec.CheckOption)) + " CHECK OPTION"
	}
	columns := sql.Schema{
		{Name: "View", Type: shownText}, {Name: "Create View", Type: types.LongText},
		{Name: "character_set_client", Type: shownText}, {Name: "collation_connection", Type: shownText},
	}
	return Result{columns, []sql.Row{{view.Name, text, backend.DefaultCollation.CharacterSet().Name(), backend.DefaultCollation.Name()}}}, nil
}

func specOf(view *storage.Object) (*sqlparser.ViewSpec, error) {
	parsed, err := dialect.Parse(view.Statement, false, sql.NewSqlModeFromString(view.SQLMode).ParserOptions())
	if err != nil {
		return nil, err
	}
	return parsed.Tree.(*sqlparser.DDL).ViewSpec, nil
}

// checkOption matches as much of the clause as the parser leaves on the end of a view's query.
var checkOption = regexp.MustCompile(`(?i)\s+WITH(\s+(CASCADED|LOCAL))?(\s+CHECK(\s+OPTION)?)?\s*$`)

func queryOf(view *storage.Object) string { return checkOption.ReplaceAllString(view.Query, "") }

func securityOf(view *storage.Object) string {
	if view.Definer == nil {
		return "INVOKER"
	}
	return "DEFINER"
}

// A ViewChecker is a session, which can tell whether rows may be changed through a view.
type ViewChecker interface {
	Updatable(ctx *sql.Context, database string, view *sqlparser.ViewSpec, definer *storage.Account) bool
}

// readViews reads information_schema.views.
func (in *Inspector) readViews(ctx *sql.Context, _ sql.Catalog) (sql.RowIter, error) {
	var rows []sql.Row
	rights := in.accounts.Of(ctx)
	for _, db := range backend.CatalogOf(ctx).Databases() {
		for _, view := range backend.ListedViews(ctx, db) {
			spec, err := specOf(&view)
			if err != nil {
				return nil, err
			}
			query, definer, updatable := "", "", "NO"
			if rights.Has(access.Need{Privilege: sql.PrivilegeType_ShowView, Database: db.Name, Name: view.Name}) {
				query = queryOf(&view)
			}
			if view.Definer != nil {
				definer = view.Definer.User + "@" + view.Definer.Host
			}
			if ctx.Session.(ViewChecker).Updatable(ctx, db.Name, spec, view.Definer) {
				updatable = "YES"
			}
			rows = append(rows, sql.Row{
				"def", db.Name, view.Name, query, cmp.Or(strings.ToUpper(string(spec.CheckOption)), "NONE"), updatable,
				definer, securityOf(&view), backend.DefaultCollation.CharacterSet().Name(), backend.DefaultCollation.Name(),
			})
		}
	}
	return sql.RowsToRowIter(rows...), nil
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
	created := n.Schema(ctx).IndexOfColName("Create_time")
	for _, row := range rows {
		row[created] = createTime(ctx, n.Database().Name(), row[0].(string))
	}
	slices.SortFunc(rows, func(a, b sql.Row) int { return strings.Compare(a[0].(string), b[0].(string)) })
	return sql.RowsToRowIter(rows...), err
}
