package session

import (
	"cmp"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
	"github.com/pkdb/pkdb/internal/sqltext"
)

var shownText = types.MustCreateString(sqltypes.VarChar, 16383, sql.Collation_utf8mb4_0900_ai_ci)

func (s *Session) showCreate(ctx *sql.Context, c *routine.ShowCreate, out Sink) error {
	name, err := s.qualify(c.Name)
	if err != nil {
		return err
	}
	if _, err := s.server.analyzer.Catalog.Database(ctx, name.Database); err != nil {
		return err
	}
	db, o := s.findRoutine(c.Kind, name)
	if o == nil {
		return errNoRoutine(c.Kind, name)
	}
	d, err := routine.Load(c.Kind, db, *o)
	if err != nil {
		return err
	}
	if !s.maySee(ctx, d) {
		if c.Kind == routine.Trigger {
			return s.requireTrigger(ctx, d.Database, d.Table)
		}
		return s.requireOnRoutine(ctx, c.Kind, name, sql.PrivilegeType_Execute)
	}
	title := string(c.Kind[:1]) + strings.ToLower(string(c.Kind[1:]))
	var schema sql.Schema
	for _, column := range []string{title, "sql_mode", "Create " + title, "character_set_client", "collation_connection", "Database Collation"} {
		schema = append(schema, &sql.Column{Name: column, Type: shownText})
	}
	schema[2].Type = types.LongText
	row := sql.Row{d.Name.Name, strings.ToUpper(d.SQLMode), d.Statement(), textCollation(d).CharacterSet().Name(), textCollation(d).Name(), d.Collation.Name()}
	if c.Kind == routine.Trigger {
		clock, err := zone.Of(ctx)
		if err != nil {
			return err
		}
		schema[2].Name = "SQL Original Statement"
		schema, row = append(schema, &sql.Column{Name: "Created", Type: types.Timestamp}), append(row, wallTime(clock, d.Created))
	}
	out.Start(ctx, schema, false)
	return out.Row(ctx, row)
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

// listing returns the query of information_schema that a SHOW stands for.
func (s *Session) listing(ctx *sql.Context, c *routine.List) (*Statement, error) {
	listing, matched := routineListing+sqltext.QuoteString(string(c.Kind)), "Name"
	if c.Kind == routine.Trigger {
		name, err := s.qualify(routine.Name{Database: c.Database})
		if err != nil {
			return nil, err
		}
		db, err := s.server.analyzer.Catalog.Database(ctx, name.Database)
		if err != nil {
			return nil, err
		}
		listing, matched = triggerListing+sqltext.QuoteString(db.Name()), "`Table`"
	}
	condition := cmp.Or(c.Where, "TRUE")
	if c.Like != "" {
		condition = "LOWER(" + matched + ") LIKE LOWER(" + c.Like + ")"
	}
	query, _, err := s.Parse("SELECT * FROM ("+listing+") AS listing WHERE ("+condition+")", false)
	return query, err
}
