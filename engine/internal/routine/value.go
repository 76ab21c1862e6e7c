package routine

import (
	"github.com/dolthub/go-mysql-server/sql"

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
func (v Value) as(ctx *sql.Context, to sql.Type, name string) (Value, error) {
	datum, err := scalar.Slot{Type: to, Name: name, Row: 1}.Fit(ctx, v.Datum, v.Type)
	return Value{datum, to}, err
}
