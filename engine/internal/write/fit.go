package write

import (
	"context"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
	"github.com/pkdb/pkdb/storage"
)

// fit converts a value of the given type for a column.
func (c change) fit(position int, v any, from sql.Type) (_ any, err error) {
	column := &c.columns()[position]
	if v == nil {
		return nil, nil
	}
	switch {
	case scalar.IsTemporal(column.Type):
		return scalar.FitTime(c.ctx, v, from, column.Type, column.Name, c.number, c.Lenient)
	case scalar.HoldsNumbers(column.Type):
		return scalar.FitNumber(c.ctx, v, from, column.Type, column.Name, c.number, c.Lenient)
	case backend.NeedsSpelling(from, column.Type):
		v, err = backend.Spell(c.ctx, v, from, column.Type)
	case scalar.IsTemporal(from):
		v, err = scalar.TimeFor(c.ctx, v, from, column.Type)
	case backend.NeedsDecoding(column.Type):
		v, err = backend.DecodeString(v, column.Type)
	}
	if err != nil {
		return nil, err
	}
	converted, fit, err := convert(c.ctx, column.Type, v)
	if err == nil && fit == sql.InRange {
		return converted, nil
	}
	number, err := c.misfit(column, v, err)
	if !c.Lenient || backend.NeedsDecoding(column.Type) {
		return nil, err
	}
	c.ctx.Warn(number, "%s", err.Error())
	return nearest(c.ctx, column.Type, v)
}

func convert(ctx *sql.Context, typ sql.Type, v any) (any, sql.ConvertInRange, error) {
	if number, ok := typ.(sql.RoundingNumberType); ok {
		return number.ConvertRound(ctx, v)
	}
	return charset.Convert(ctx, typ, v)
}

// misfit returns the error for a value that its column's type refused, and the number of
// the warning that may take its place.
func (c change) misfit(column *storage.Column, v any, refusal error) (warning int, _ error) {
	if sql.ErrTruncatedIncorrect.Is(refusal) {
		if _, fit, _ := column.Type.Convert(c.ctx, v); fit != sql.InRange {
			refusal = nil // the digits that it starts with are too many
		}
	}
	switch {
	case refusal == nil:
		return mysql.ERWarnDataOutOfRange, sql.ErrValueOutOfRange.New(v, "column '"+column.Name+"'")
	case sql.ErrTruncatedIncorrect.Is(refusal):
		return mysql.ERTruncatedWrongValueForField, sql.ErrInvalidValue.New(v, column.Type)
	case types.ErrLengthBeyondLimit.Is(refusal):
		return erTruncated, types.ErrLengthBeyondLimit.New(v, column.Name)
	case sql.ErrNotMatchingSRID.Is(refusal):
		return 0, sql.ErrNotMatchingSRIDWithColName.New(column.Name, refusal)
	case types.ErrConvertingToEnum.Is(refusal), sql.ErrInvalidSetValue.Is(refusal), sql.ErrConvertingToSet.Is(refusal):
		return erTruncated, types.ErrDataTruncatedForColumnAtRow.New(column.Name, c.number)
	case types.ErrBadCharsetString.Is(refusal):
		// The type takes the names for its message from the context.
		named := context.WithValue(context.WithValue(c.ctx.Context, types.ColumnNameKey, column.Name), types.RowNumberKey, int64(c.number))
		_, _, refusal = column.Type.Convert(c.ctx.WithContext(named), v)
	}
	return mysql.ERTruncatedWrongValueForField, refusal
}

const erTruncated = 1265

// nearest returns what is stored in place of a value that does not fit.
func nearest(ctx *sql.Context, typ sql.Type, v any) (any, error) {
	if text, ok := typ.(sql.StringType); ok {
		return shortened(ctx, text, v)
	}
	converted, _, _ := convert(ctx, typ, v)
	if !types.IsNumber(typ) || converted == nil {
		return typ.Zero(), nil
	}
	return converted, nil
}

// shortened cuts a value at its column's length, or at a byte that is no character.
func shortened(ctx *sql.Context, typ sql.StringType, v any) (any, error) {
	whole, err := types.ConvertToBytes(ctx, v, types.LongBlob, nil)
	if err != nil {
		return nil, err
	}
	end := min(int(typ.MaxByteLength()), len(whole))
	if types.IsBinaryType(typ) {
		return whole[:end], nil
	}
	if typ.Type() != sqltypes.Text || !charset.IsUnicode(typ.CharacterSet()) {
		end = 0
		for range min(typ.MaxCharacterLength(), int64(len(whole))) {
			_, size := utf8.DecodeRune(whole[end:])
			end += size
		}
	}
	return charset.Narrow(typ.CharacterSet(), string(types.TruncateInvalidUTF8(whole[:end]))), nil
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
