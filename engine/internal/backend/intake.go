package backend

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/storage"
)

// An Intake takes the rows of an import into a table.
type Intake struct {
	session *Session
	table   *Table
	columns []intakeColumn
	// loader, if set, gets the rows that the statement inserts into the table.
	loader *storage.Loader
	// counter is the position of the AUTO_INCREMENT column, or -1.
	counter int
	full    sql.Row
}

type intakeColumn struct {
	*storage.Column
	position int
	// These say which values are stored as they come: integers, doubles, points,
	// whose SRID the store checks, and UTF-8 of up to so many bytes.
	integers, doubles, points bool
	textBytes                 int64
}

// NewIntake prepares for rows that have values for the named columns.
func (t *Table) NewIntake(ctx *sql.Context, names []string) (*Intake, error) {
	s, err := running(ctx)
	if err != nil {
		return nil, err
	}
	in := &Intake{session: s, table: t, full: make(sql.Row, len(t.def.Columns))}
	in.counter = autoIncrementColumn(t.def)
	for _, name := range names {
		c := intakeColumn{position: t.def.Column(name), textBytes: -1}
		if c.position < 0 {
			return nil, sql.ErrTableColumnNotFound.New(t.def.Name, name)
		}
		c.Column = &t.def.Columns[c.position]
		c.integers, c.doubles = c.Type.Equals(types.Int64), c.Type == types.Float64 && !c.Unsigned
		_, c.points = c.Type.(types.PointType)
		if text, ok := c.Type.(sql.StringType); ok && text.CharacterSet() == sql.CharacterSet_utf8mb4 {
			c.textBytes = text.MaxCharacterLength()
		}
		in.columns = append(in.columns, c)
	}
	// Any wait for the table comes before the first row, while a rerun is possible.
	return in, s.Statement.Txn.UseTable(ctx, t.def)
}

// Load makes the statement's inserts into the table go to a new copy of it, built
// in bulk, which replaces it in Finish. Until then, reads see only the old rows.
func (in *Intake) Load(ctx *sql.Context) (err error) {
	def := in.table.def
	if slices.ContainsFunc(def.ForeignKeys, func(k storage.ForeignKey) bool {
		return strings.EqualFold(k.ParentDatabase, def.Database) && strings.EqualFold(k.ParentTable, def.Name)
	}) {
		return Unsupported("a bulk import into a table with a foreign key to itself")
	}
	statement := &in.session.Statement
	in.loader, err = statement.Txn.Extend(ctx, def)
	statement.loading = in
	return err
}

// Broken reports whether a load has failed as a whole, and not for one row.
func (in *Intake) Broken() bool { return in.loader != nil && in.loader.Err() != nil }

// Finish follows the last row.
func (in *Intake) Finish(ctx *sql.Context) error {
	if in.loader == nil {
		return nil
	}
	return keyViolation(in.loader.Finish(ctx))
}

// Convert gives each value its column's type, as strictly as INSERT does.
func (in *Intake) Convert(ctx *sql.Context, row sql.Row) (err error) {
	for i := range in.columns {
		if c := &in.columns[i]; !c.takesAsItIs(row[i]) {
			if row[i], err = c.convert(ctx, row[i]); err != nil {
				return fmt.Errorf("column %q: %w", c.Name, geoval.Reason(err))
			}
		}
	}
	return nil
}

func (c *intakeColumn) takesAsItIs(v any) bool {
	switch v := v.(type) {
	case int64:
		return c.integers
	case float64:
		return c.doubles
	case types.Point:
		return c.points
	case string:
		return int64(len(v)) <= c.textBytes && utf8.ValidString(v)
	}
	return v == nil
}

func (c *intakeColumn) convert(ctx *sql.Context, given any) (any, error) {
	var from sql.Type
	switch given.(type) {
	case string:
		from = types.CreateLongText(DefaultCollation)
	case []byte:
		from = types.LongBlob
	default:
		from = types.ApproximateTypeFromValue(given)
	}
	if types.IsJSON(c.Type) && !types.IsText(from) { // a file's 12 is a document
		return scalar.Converter(from, c.Type)(ctx, given)
	}
	v, err := scalar.Slot{Type: c.Type, Unsigned: c.Unsigned, Name: c.Name, Row: 1}.Fit(ctx, given, from)
	// The row's number is not the file's, so the error is worded anew.
	refusal, isMisfit := errors.AsType[*mysql.SQLError](err)
	switch {
	case !isMisfit || types.IsGeometry(c.Type) || types.IsJSON(c.Type):
		return v, err
	case refusal.Num == mysql.ERDataTooLong:
		return nil, fmt.Errorf("%.40q is too long for %s", fmt.Sprint(given), c.Type)
	case refusal.Num == mysql.ERWarnDataOutOfRange:
		return nil, sql.ErrValueOutOfRange.New(given, c.Type)
	}
	return nil, fmt.Errorf("%.40q is not a value of %s", fmt.Sprint(given), c.Type)
}

// Plain reports whether, triggers aside, inserting a row evaluates no SQL. Insert
// can then stand in for go-mysql-server's plan, and is several times as fast.
func (in *Intake) Plain() bool {
	def := in.table.def
	for position, c := range def.Columns {
		given := slices.ContainsFunc(in.columns, func(c intakeColumn) bool { return c.position == position })
		switch {
		case c.AutoIncrement:
			if !c.Type.Equals(types.Int64) {
				return false
			}
		case c.Generated != "", !given && (c.Default != "" || !c.Nullable):
			return false
		}
	}
	return len(def.Checks) == 0 && len(def.ForeignKeys) == 0
}

// Insert adds a converted row to a table that is Plain.
func (in *Intake) Insert(ctx *sql.Context, row sql.Row) error {
	clear(in.full)
	for i := range in.columns {
		in.full[in.columns[i].position] = row[i]
	}
	if in.counter >= 0 && asksForNext(ctx, in.full[in.counter]) {
		next, err := in.session.nextAutoIncrement(in.table.def)
		if err != nil {
			return err
		}
		if in.full[in.counter] = int64(next); int64(next) < 0 {
			return sql.ErrValueOutOfRange.New(next, types.Int64)
		}
	}
	return in.session.insert(ctx, in.table.shape, in.full)
}

func asksForNext(ctx *sql.Context, given any) bool {
	return given == nil || given == int64(0) && !sql.LoadSqlMode(ctx).ModeEnabled(sql.NoAutoValueOnZero)
}
