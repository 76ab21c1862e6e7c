package jsonfunc

import (
	"cmp"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/jsonpath"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// A Level is a path of JSON_TABLE, and the COLUMNS that each of its matches gives.
type Level struct {
	Path    jsonpath.Path
	Columns []Column
	Nested  []Level
}

// A Column is one of a Level's own.
type Column struct {
	*sql.Column
	// Place is its position in the table's rows.
	Place int
	Path  jsonpath.Path
	// Ordinal is set for FOR ORDINALITY, and Exists for EXISTS PATH.
	Ordinal, Exists  bool
	OnEmpty, OnError Fallback
}

// A Fallback is ERROR, or else a default, which is NULL unless one is given.
type Fallback struct {
	Fails   bool
	Default jsondoc.Value
}

// DefaultOf returns the value of a DEFAULT clause, which is JSON or else a plain string.
func DefaultOf(ctx *sql.Context, e sql.Expression) (jsondoc.Value, error) {
	text, ok, err := scalar.Texts(ctx, e)(ctx, nil)
	if !ok {
		return nil, err
	}
	if v, err := jsondoc.Parse(text); err == nil {
		return v, nil
	}
	return text, nil
}

// Table returns a function that gives the rows of JSON_TABLE.
func Table(ctx *sql.Context, data sql.Expression, root Level, width int) func(*sql.Context, sql.Row, *budget.Lease) ([]sql.Row, error) {
	documents := call{ctx: ctx, name: "json_table", args: []sql.Expression{data}}.document(0)
	return func(ctx *sql.Context, outer sql.Row, lease *budget.Lease) ([]sql.Row, error) {
		doc, ok, err := documents(ctx, outer)
		if !ok {
			return nil, err
		}
		return root.appendRows(ctx, nil, doc, make(sql.Row, width), lease)
	}
}

// appendRows joins each match to the rows of its nested levels, one level after another.
// It stands alone if they have none.
func (l *Level) appendRows(ctx *sql.Context, rows []sql.Row, v jsondoc.Value, above sql.Row, lease *budget.Lease) (_ []sql.Row, err error) {
	for i, match := range l.Path.All(v) {
		row, before := slices.Clone(above), len(rows)
		for _, c := range l.Columns {
			if row[c.Place], err = c.valueIn(ctx, match, i+1); err != nil {
				return nil, err
			}
		}
		for _, nested := range l.Nested {
			if rows, err = nested.appendRows(ctx, rows, match, row, lease); err != nil {
				return nil, err
			}
		}
		if len(rows) == before {
			if rows, err = append(rows, row), cmp.Or(lease.Keep(ctx, row, 0), ctx.Err()); err != nil {
				return nil, err
			}
		}
	}
	return rows, ctx.Err()
}

func (c *Column) valueIn(ctx *sql.Context, match jsondoc.Value, ordinal int) (any, error) {
	v, found := c.Path.First(match)
	switch {
	case c.Ordinal:
		return c.fit(ctx, int64(ordinal))
	case c.Exists && found:
		return c.fit(ctx, int64(1))
	case c.Exists:
		return c.fit(ctx, int64(0))
	case !found && c.OnEmpty.Fails:
		return nil, mysql.NewSQLError(3665, "22035", "Missing value for JSON_TABLE column '%s'", c.Name)
	case !found:
		return c.fitDefault(ctx, c.OnEmpty)
	case c.Path.MatchesMany():
		if all := c.Path.All(match); len(all) > 1 {
			v = all
		}
	}
	fitted, err := c.fit(ctx, v)
	if err != nil && !c.OnError.Fails {
		return c.fitDefault(ctx, c.OnError)
	}
	return fitted, err
}

func (c *Column) fitDefault(ctx *sql.Context, f Fallback) (any, error) {
	if f.Default == nil {
		return nil, nil
	}
	return c.fit(ctx, f.Default)
}

// fit converts a value as a strict write would.
func (c *Column) fit(ctx *sql.Context, v jsondoc.Value) (any, error) {
	switch kind := jsondoc.KindOf(v); {
	case types.IsJSON(c.Type):
		return document(v)
	case kind == jsondoc.KindNull:
		return nil, nil
	case kind == jsondoc.KindArray, kind == jsondoc.KindObject:
		return nil, mysql.NewSQLError(3666, "2203F", "Can't store an array or an object in the scalar column '%s' of JSON_TABLE", c.Name)
	}
	slot := scalar.Slot{Type: c.Type, Name: c.Name, Row: 1}
	if kind := jsondoc.KindOf(v); types.IsNumber(c.Type) && (kind == jsondoc.KindBoolean || kind == jsondoc.KindNumber) {
		return slot.Fit(ctx, types.JSONDocument{Val: v}, types.JSON)
	}
	return slot.Fit(ctx, jsondoc.Unquoted(v), types.LongText)
}
