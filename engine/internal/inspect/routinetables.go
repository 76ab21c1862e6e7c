package inspect

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/information_schema"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
	"github.com/pkdb/pkdb/storage"
)

// textCollation is reported as the connection's. The text of every routine is UTF-8.
func textCollation(d *routine.Definition) sql.CollationID {
	if d.Collation.CharacterSet() == sql.CharacterSet_utf8mb4 {
		return d.Collation
	}
	return backend.DefaultCollation
}

// A routineTable makes rows of the routines that a session may see, in order of
// database and then of name, or for triggers of table and then of firing.
type routineTable struct {
	kinds []routine.Kind
	rows  func([]*routine.Definition, zone.Zone) []sql.Row
}

var routineTables = map[string]routineTable{
	information_schema.RoutinesTableName:   {[]routine.Kind{routine.Function, routine.Procedure}, routineRows},
	information_schema.ParametersTableName: {[]routine.Kind{routine.Function, routine.Procedure}, parameterRows},
	information_schema.TriggersTableName:   {[]routine.Kind{routine.Trigger}, triggerRows},
}

func (in *Inspector) routinesAs(t routineTable) func(*sql.Context, sql.Catalog) (sql.RowIter, error) {
	return func(ctx *sql.Context, _ sql.Catalog) (sql.RowIter, error) { return t.read(ctx, in.accounts.Of(ctx)) }
}

func (t routineTable) read(ctx *sql.Context, rights access.Rights) (sql.RowIter, error) {
	var visible []*routine.Definition
	for _, db := range backend.CatalogOf(ctx).Databases() {
		for _, kind := range t.kinds {
			for _, o := range *kind.In(db) {
				d, err := routine.Load(kind, db, o)
				if err != nil {
					return nil, err
				}
				if rights.Sees(d) {
					if !rights.Reads(d) {
						d.Body = ""
					}
					visible = append(visible, d)
				}
			}
		}
	}
	slices.SortStableFunc(visible, func(a, b *routine.Definition) int {
		if a.Kind == routine.Trigger {
			events := []routine.Event{routine.Insert, routine.Update, routine.Delete}
			return cmp.Or(cmp.Compare(a.Database, b.Database), cmp.Compare(a.Table, b.Table),
				slices.Index(events, a.Event)-slices.Index(events, b.Event), cmp.Compare(b.Timing, a.Timing))
		}
		return cmp.Or(cmp.Compare(a.Database, b.Database), cmp.Compare(strings.ToLower(a.Name.Name), strings.ToLower(b.Name.Name)))
	})
	clock, err := zone.Of(ctx)
	if err != nil {
		return nil, err
	}
	return sql.RowsToRowIter(t.rows(visible, clock)...), nil
}

func wallTime(clock zone.Zone, t time.Time) time.Time {
	return clock.Wall(t.UTC().Truncate(time.Second))
}

// origin returns the columns that end a row of ROUTINES or TRIGGERS.
func origin(d *routine.Definition) sql.Row {
	definer := cmp.Or(d.Definer, new(storage.Account))
	return sql.Row{strings.TrimSuffix(definer.User+"@"+definer.Host, "@"), textCollation(d).CharacterSet().Name(), textCollation(d).Name(), d.Collation.Name()}
}

func routineRows(routines []*routine.Definition, clock zone.Zone) (rows []sql.Row) {
	for _, d := range routines {
		deterministic, comment := "NO", cmp.Or(d.Comment, new(string))
		if d.Deterministic {
			deterministic = "YES"
		}
		rows = append(rows, slices.Concat(
			sql.Row{d.Name.Name, "def", d.Database, d.Name.Name, string(d.Kind)},
			typeColumns(d.Returns),
			sql.Row{
				"SQL", unlessEmpty(d.Body), nil, "SQL", "SQL", deterministic, cmp.Or(d.Access, routine.DefaultAccess), nil, cmp.Or(d.Security, routine.DefaultSecurity),
				wallTime(clock, d.Created), wallTime(clock, cmp.Or(d.Altered, d.Created)), strings.ToUpper(d.SQLMode), *comment,
			},
			origin(d)))
	}
	return rows
}

func parameterRows(routines []*routine.Definition, _ zone.Zone) (rows []sql.Row) {
	for _, d := range routines {
		add := func(position int, modeAndName sql.Row, typ sql.Type) {
			rows = append(rows, slices.Concat(sql.Row{"def", d.Database, d.Name.Name, uint64(position)}, modeAndName, typeColumns(typ), sql.Row{string(d.Kind)}))
		}
		if d.Returns != nil {
			add(0, sql.Row{nil, nil}, d.Returns)
		}
		for i, p := range d.Params {
			add(i+1, sql.Row{string(p.Mode), p.Name}, p.Type)
		}
	}
	return rows
}

func triggerRows(triggers []*routine.Definition, clock zone.Zone) (rows []sql.Row) {
	order := int64(0)
	for i, d := range triggers {
		if last := triggers[max(i-1, 0)]; last.Database != d.Database || last.Table != d.Table || last.Event != d.Event || last.Timing != d.Timing {
			order = 0
		}
		order++
		rows = append(rows, append(sql.Row{
			"def", d.Database, d.Name.Name, string(d.Event), "def", d.Database, d.Table, order, nil, d.Body, "ROW", string(d.Timing),
			nil, nil, "OLD", "NEW", wallTime(clock, d.Created), strings.ToUpper(d.SQLMode),
		}, origin(d)...))
	}
	return rows
}

// precisions are MySQL's, in decimal digits.
var precisions = map[string]int64{"tinyint": 3, "smallint": 5, "mediumint": 7, "int": 10, "bigint": 19, "float": 12, "double": 22}

// typeColumns returns those from DATA_TYPE to DTD_IDENTIFIER. A procedure's type is nil.
func typeColumns(typ sql.Type) sql.Row {
	const name, characters, bytes, precision, scale, fraction, charset, collation, whole = 0, 1, 2, 3, 4, 5, 6, 7, 8
	row := sql.Row{name: "", whole: nil}
	if typ == nil {
		return row
	}
	text := typ.String()
	if collated, ok := typ.(sql.TypeWithCollation); ok && !types.IsBinaryType(typ) {
		text = collated.StringWithTableCollation(collated.Collation())
		row[charset], row[collation] = collated.Collation().CharacterSet().Name(), collated.Collation().Name()
	}
	bare := text[:strings.IndexAny(text+" ", "( ")]
	row[name], row[whole] = bare, text
	if digits, ok := precisions[bare]; ok {
		if row[precision] = digits; typ.Type() == sqltypes.Uint64 {
			row[precision] = digits + 1
		}
		if types.IsInteger(typ) {
			row[scale] = int64(0)
		}
	}
	switch typ := typ.(type) {
	case sql.StringType:
		row[characters], row[bytes] = typ.MaxCharacterLength(), typ.MaxByteLength()
	case sql.DecimalType:
		row[precision], row[scale] = int64(typ.Precision()), int64(typ.Scale())
	case sql.DatetimeType, types.TimeType:
		if !types.IsDateType(typ) {
			row[fraction] = int64(scalar.FractionDigits(typ))
		}
	}
	return row
}

func unlessEmpty(text string) any {
	if text == "" {
		return nil
	}
	return text
}
