package backend

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
	"github.com/pkdb/pkdb/storage"
)

// go-mysql-server treats a TIMESTAMP as a DATETIME. So rows and keys pass through this
// file on their way: storage has instants, and a plan has the session's wall times.

// stamps lists the positions of a table's TIMESTAMP columns.
type stamps []int

func stampsOf(def *storage.Table) (s stamps) {
	for position, c := range def.Columns {
		if types.IsTimestampType(c.Type) {
			s = append(s, position)
		}
	}
	return s
}

// localize converts a row that has been read, in place.
func (s stamps) localize(ctx *sql.Context, row sql.Row) error {
	if s == nil || row == nil {
		return nil
	}
	z, err := zone.Of(ctx)
	if err != nil {
		return err
	}
	for _, position := range s {
		if instant, ok := row[position].(time.Time); ok {
			row[position] = z.Wall(instant)
		}
	}
	return nil
}

// times returns the values of a row's TIMESTAMP columns.
func (s stamps) times(row sql.Row) (times []time.Time) {
	for _, position := range s {
		if wall, ok := row[position].(time.Time); ok {
			times = append(times, wall)
		}
	}
	return times
}

// stored returns a row as storage has it, or is to. Its values may have come from the
// clock or the known ones, which settles those that the clocks show twice.
func (s stamps) stored(ctx *sql.Context, def *storage.Table, row sql.Row, known ...time.Time) (sql.Row, error) {
	if s == nil || len(row) != len(def.Columns) {
		return row, nil
	}
	z, err := zone.Of(ctx)
	if err != nil {
		return nil, err
	}
	row, known = slices.Clone(row), append(known, z.Wall(ctx.QueryTime()))
	for _, position := range s {
		wall, ok := row[position].(time.Time)
		if !ok && row[position] != nil {
			v, _, err := types.DatetimeMaxPrecision.Convert(ctx, row[position])
			if err != nil {
				return nil, err
			}
			wall, ok = v.(time.Time)
		}
		if !ok {
			continue
		}
		if row[position], ok = z.Instant(wall, known...); !ok {
			return nil, mysql.NewSQLError(mysql.ERTruncatedWrongValue, "22007", "Incorrect datetime value: '%s' for column '%s': the clocks skip it in this session's time_zone",
				wall.Format(time.DateTime), def.Columns[position].Name)
		}
	}
	return row, nil
}

// violation is keyViolation for the write of a row, whose plan may go on to change the one in
// its way. As in MySQL, the message has the key as it was given.
func (s stamps) violation(ctx *sql.Context, row sql.Row, err error) error {
	duplicate, ok := errors.AsType[*storage.DuplicateError](err)
	if !ok {
		return err
	}
	given := storage.DuplicateError{Table: duplicate.Table, Index: duplicate.Index, Existing: slices.Clone(row)}
	if err := cmp.Or(s.localize(ctx, duplicate.Existing), s.localize(ctx, given.Existing)); err != nil {
		return err
	}
	return sql.NewUniqueKeyErr(given.Error(), duplicate.Index.Primary, duplicate.Existing)
}

// instantBounds returns the bounds of an index range on a TIMESTAMP column as instants.
// Unless they are exact, they take in more.
func instantBounds(ctx *sql.Context, low, high any) (_, _ any, exact bool) {
	z, err := zone.Of(ctx)
	if err != nil {
		return low, high, false // no row can be read either
	}
	bounds, exact := [2]any{low, high}, true
	for side, bound := range bounds {
		v, _, err := types.DatetimeMaxPrecision.Convert(ctx, bound)
		if wall, ok := v.(time.Time); ok && err == nil {
			first, last, _ := z.Instants(wall)
			bounds[side], exact = [2]time.Time{first, last}[side], exact && first.Equal(last)
		}
	}
	return bounds[0], bounds[1], exact
}
