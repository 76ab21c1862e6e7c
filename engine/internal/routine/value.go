package routine

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A Value is a datum as go-mysql-server holds it, and the type that says what it means.
type Value struct {
	Datum any
	Type  sql.Type
}

// A Result is the rows of a query.
type Result struct {
	Schema sql.Schema
	Rows   []sql.Row
}

// First returns the values of the first row, which must be there.
func (r Result) First() []Value {
	values := make([]Value, len(r.Schema))
	for i, column := range r.Schema {
		values[i] = Value{r.Rows[0][i], column.Type}
	}
	return values
}

// as converts the value as a strict write to a column of that type and name does.
func (v Value) as(ctx *sql.Context, to sql.Type, name string) (_ Value, err error) {
	datum := v.Datum
	switch {
	case datum == nil:
		return Value{nil, to}, nil
	case scalar.IsTemporal(to):
		datum, err = scalar.RetypeTime(ctx, datum, v.Type, to, name, 1)
		return Value{datum, to}, err
	case scalar.HoldsNumbers(to):
		datum, err = scalar.FitNumber(ctx, datum, v.Type, to, name, 1, false)
		return Value{datum, to}, err
	case scalar.IsTemporal(v.Type):
		datum, err = scalar.TimeFor(ctx, datum, v.Type, to)
	case backend.NeedsSpelling(v.Type, to):
		datum, err = backend.Spell(ctx, datum, v.Type, to)
	case types.IsGeometry(to), types.IsJSON(to):
		datum, err = backend.DecodeString(datum, to)
	}
	if err != nil {
		return Value{}, err
	}
	convert := to.Convert
	if number, ok := to.(sql.RoundingNumberType); ok {
		convert = number.ConvertRound
	}
	datum, fit, err := convert(ctx, datum)
	switch {
	case sql.ErrTruncatedIncorrect.Is(err):
		err = errIncorrectValue.with(to, v.Datum, name)
	case types.ErrLengthBeyondLimit.Is(err):
		err = errTooLong.with(name)
	case err == nil && fit != sql.InRange:
		err = errOutOfRange.with(name)
	}
	if err != nil {
		return Value{}, err
	}
	return Value{datum, to}, nil
}
