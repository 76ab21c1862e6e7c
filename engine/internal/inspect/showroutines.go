package inspect

import (
	"cmp"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
	"github.com/pkdb/pkdb/internal/sqltext"
)

var shownText = types.MustCreateString(sqltypes.VarChar, 16383, sql.Collation_utf8mb4_0900_ai_ci)

// ShowCreate answers SHOW CREATE PROCEDURE, FUNCTION or TRIGGER.
func (in *Inspector) ShowCreate(ctx *sql.Context, d *routine.Definition) (Result, error) {
	rights := in.accounts.Of(ctx)
	if !rights.Sees(d) {
		return Result{}, rights.Require(access.ToSee(d)...)
	}
	var statement any
	if rights.Reads(d) {
		// It is kept as it is written where a backslash escapes.
		if statement = d.Statement(); strings.Contains(strings.ToUpper(d.SQLMode), "NO_BACKSLASH_ESCAPES") {
			statement = sqltext.Lexer{}.WithoutEscapes(d.Statement())
		}
	}
	title := string(d.Kind[:1]) + strings.ToLower(string(d.Kind[1:]))
	var schema sql.Schema
	for _, column := range []string{title, "sql_mode", "Create " + title, "character_set_client", "collation_connection", "Database Collation"} {
		schema = append(schema, &sql.Column{Name: column, Type: shownText})
	}
	schema[2].Type, schema[2].Nullable = types.LongText, true
	row := sql.Row{d.Name.Name, strings.ToUpper(d.SQLMode), statement, textCollation(d).CharacterSet().Name(), textCollation(d).Name(), d.Collation.Name()}
	if d.Kind == routine.Trigger {
		clock, err := zone.Of(ctx)
		if err != nil {
			return Result{}, err
		}
		schema[2].Name = "SQL Original Statement"
		schema, row = append(schema, &sql.Column{Name: "Created", Type: types.Timestamp}), append(row, wallTime(clock, d.Created))
	}
	return Result{schema, []sql.Row{row}}, nil
}

const (
	routineListing = `SELECT routine_schema AS Db, routine_name AS Name, routine_type AS Type, definer AS Definer,
		last_altered AS Modified, created AS Created, security_type AS Security_type, routine_comment AS Comment, ` +
		collationColumns + " FROM information_schema.routines WHERE routine_type = "
	triggerListing = "SELECT trigger_name AS `Trigger`, event_manipulation AS Event, event_object_table AS `Table`, " +
		"action_statement AS Statement, action_timing AS Timing, created AS Created, sql_mode AS sql_mode, definer AS Definer, " +
		collationColumns + " FROM information_schema.triggers WHERE trigger_schema = "
	collationColumns = "character_set_client AS character_set_client, collation_connection AS collation_connection, database_collation AS `Database Collation`"
)

// Listing returns the query of information_schema that a SHOW stands for. Triggers are those of a database.
func Listing(c *routine.List, database string) string {
	listing, matched := routineListing+sqltext.QuoteString(string(c.Kind)), "Name"
	if c.Kind == routine.Trigger {
		listing, matched = triggerListing+sqltext.QuoteString(database), "`Table`"
	}
	condition := cmp.Or(c.Where, "TRUE")
	if c.Like != "" {
		condition = "LOWER(" + matched + ") LIKE LOWER(" + c.Like + ")"
	}
	return "SELECT * FROM (" + listing + ") AS listing WHERE (" + condition + ")"
}
