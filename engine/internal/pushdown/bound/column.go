package bound

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/internal/geo"
)

// dim returns the number of the indexed column that t is, or -1.
func (c *Compiler) dim(t Term) (int, sql.Type) {
	column, ok := t.Column()
	if !ok {
		return -1, nil
	}
	return slices.Index(c.index.Columns, column), c.table.Columns[column].Type
}

// column compiles a numeric column.
func (c *Compiler) column(t Term) (e *Expr) {
	column, stored := t.Column()
	dim, typ := c.dim(t)
	switch source := slices.Index(c.sources[:], column); {
	case !stored || !isNumeric(typ):
		return nil
	case dim >= 0:
		e = axis(dim)
	case source >= 0:
		// Where the point is NULL, either of its sources may be.
		e = mapped(axis(source), func(v Values) Values {
			if v.Null {
				v.Span = wholeLine
			}
			return v
		})
		e.faithful, e.isAxis = true, true
	case c.roughly:
		return summarized(column)
	default:
		return nil
	}
	if decimal, ok := typ.(sql.DecimalType); ok {
		e.faithful = decimal.Precision() <= maxFaithfulDigits
	}
	return e
}

// summarized returns a column that has the same outcomes in every cell: all that it has in the table.
func summarized(column int) *Expr {
	return &Expr{Bind: func(env *Env) Func {
		s, ok, err := env.Rows.Summary(env.Ctx, column)
		if !ok || err != nil {
			return fixed(anything)
		}
		return fixed(Values{Span: geo.Span{Lo: s.Lo, Hi: s.Hi}, Null: s.Null})
	}}
}

// axis returns the coordinates of an indexed column that is not a geometry.
func axis(dim int) *Expr {
	f := func(cell *Cell) Values {
		switch {
		case !cell.Unplaced:
			return Values{Span: geo.Span{Lo: cell.Lo[dim], Hi: cell.Hi[dim]}}
		case cell.Null == dim:
			return null
		}
		return Values{Span: wholeLine, Null: true}
	}
	return &Expr{Bind: func(*Env) Func { return f }, Complete: true, Selective: true, Dims: 1 << dim, faithful: true, isAxis: true}
}
