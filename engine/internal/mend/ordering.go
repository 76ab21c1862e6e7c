package mend

import "github.com/dolthub/go-mysql-server/sql"

// An ordering is the ORDER BY of a window or an aggregate.
type ordering sql.SortConditions

func (o ordering) keysOf(ctx *sql.Context, row sql.Row) (sql.Row, error) {
	return evaluate(ctx, sql.SortConditions(o).ToExpressions(), row)
}

// compare orders the keys of two rows, with NULL as the least value. It sets *failure
// if it cannot.
func (o ordering) compare(ctx *sql.Context, a, b sql.Row, failure *error) (order int) {
	for i := 0; i < len(o) && order == 0; i++ {
		var err error
		switch {
		case a[i] != nil && b[i] != nil:
			if order, err = o[i].Expr.Type(ctx).Compare(ctx, a[i], b[i]); err != nil {
				*failure = err
			}
		case a[i] != nil:
			order = 1
		case b[i] != nil:
			order = -1
		}
		if o[i].Order == sql.Descending {
			order = -order
		}
	}
	return order
}
