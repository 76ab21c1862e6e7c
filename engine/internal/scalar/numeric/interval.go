package numeric

import (
	"cmp"
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

func init() { scalar.Define(function("interval", 2, scalar.Many, interval)) }

// interval is INTERVAL(n, limits...), which counts the limits before the first that is above n.
func interval(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	eval := limitsPassed(scalar.ReadEach(ctx, args, scalar.Decimals), (*apd.Decimal).Cmp)
	if slices.ContainsFunc(args, func(e sql.Expression) bool { return soleNumber(ctx, e).Kind == scalar.KindDouble }) {
		eval = limitsPassed(scalar.ReadEach(ctx, args, scalar.Floats), cmp.Compare[float64])
	}
	return scalar.Binding{Type: types.Int64, Nulls: scalar.NullNever, Eval: eval}, nil
}

func limitsPassed[T any](read []scalar.Reader[T], compare func(x, y T) int) scalar.Evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		n, ok, err := read[0](ctx, row)
		if !ok {
			return int64(-1), err
		}
		for i, next := range read[1:] {
			if limit, ok, err := next(ctx, row); err != nil || ok && compare(limit, n) > 0 {
				return int64(i), err
			}
		}
		return int64(len(read) - 1), nil
	}
}
