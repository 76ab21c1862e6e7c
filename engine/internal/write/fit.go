package write

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// fit converts a value of the given type for a column.
func (c change) fit(position int, v any, from sql.Type) (any, error) {
	column := &c.columns()[position]
	return scalar.Slot{Type: column.Type, Unsigned: column.Unsigned, Name: column.Name, Row: c.number, Lenient: c.Lenient}.Fit(c.ctx, v, from)
}

// fill deals with a NULL in a column that takes none.
func (c change) fill(row sql.Row, position int, omitted bool) error {
	column := &c.columns()[position]
	if omitted && types.IsEnum(column.Type) {
		row[position] = uint16(1)
		return nil
	}
	number, err := mysql.ERBadNullError, sql.ErrInsertIntoNonNullableProvidedNull.New(column.Name)
	if omitted {
		const erNoDefault = 1364
		number, err = erNoDefault, sql.ErrInsertIntoNonNullableDefaultNullColumn.New(column.Name)
	}
	if !c.Lenient || types.IsGeometry(column.Type) || c.RefusesNull && !omitted {
		return err
	}
	c.ctx.Warn(number, "%s", err.Error())
	row[position] = column.Type.Zero()
	return nil
}
