package scalar

import (
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// A Reader gives the value that an expression has in a row, as a T. For NULL, and with an
// error, ok is false.
type Reader[T any] func(ctx *sql.Context, row sql.Row) (_ T, ok bool, _ error)

// Read returns a Reader of e's values as those of a type, whose Go type is T.
func Read[T any](ctx *sql.Context, e sql.Expression, as sql.Type) Reader[T] {
	return readAs[T](e, Converter(e.Type(ctx), as))
}

func readAs[T any](e sql.Expression, convert Conversion) Reader[T] {
	return func(ctx *sql.Context, row sql.Row) (none T, _ bool, _ error) {
		v, err := e.Eval(ctx, row)
		if v != nil && err == nil {
			v, err = convert(ctx, v)
		}
		if v == nil || err != nil {
			return none, false, err
		}
		return v.(T), true, nil
	}
}

// Values reads values as they are.
func Values(_ *sql.Context, e sql.Expression) Reader[any] {
	return func(ctx *sql.Context, row sql.Row) (any, bool, error) {
		v, err := e.Eval(ctx, row)
		return v, v != nil && err == nil, err
	}
}

// ReadEach returns a Reader of each expression.
func ReadEach[T any](ctx *sql.Context, list []sql.Expression, reader func(*sql.Context, sql.Expression) Reader[T]) []Reader[T] {
	readers := make([]Reader[T], len(list))
	for i, e := range list {
		readers[i] = reader(ctx, e)
	}
	return readers
}

// Texts reads strings.
func Texts(ctx *sql.Context, e sql.Expression) Reader[string] {
	return Read[string](ctx, e, types.LongText)
}

// Times reads dates with their times of day.
func Times(ctx *sql.Context, e sql.Expression) Reader[time.Time] {
	return Read[time.Time](ctx, e, types.DatetimeMaxPrecision)
}

// Evaluator returns r as one.
func (r Reader[T]) Evaluator() Evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		x, ok, err := r(ctx, row)
		if !ok {
			return nil, err
		}
		return x, nil
	}
}

// Pure returns a Reader of f of another's values.
func Pure[A, R any](a Reader[A], f func(A) R) Reader[R] {
	return func(ctx *sql.Context, row sql.Row) (none R, _ bool, _ error) {
		x, ok, err := a(ctx, row)
		if !ok {
			return none, false, err
		}
		return f(x), true, nil
	}
}

// Map is Pure for a function that can fail or be NULL.
func Map[A, R any](a Reader[A], f func(*sql.Context, A) (R, bool, error)) Reader[R] {
	return func(ctx *sql.Context, row sql.Row) (none R, _ bool, _ error) {
		x, ok, err := a(ctx, row)
		if !ok {
			return none, false, err
		}
		return f(ctx, x)
	}
}

// Map2 is Map for two arguments.
func Map2[A, B, R any](a Reader[A], b Reader[B], f func(*sql.Context, A, B) (R, bool, error)) Reader[R] {
	return func(ctx *sql.Context, row sql.Row) (none R, _ bool, _ error) {
		x, ok, err := a(ctx, row)
		if !ok {
			return none, false, err
		}
		y, ok, err := b(ctx, row)
		if !ok {
			return none, false, err
		}
		return f(ctx, x, y)
	}
}

// Apply returns the evaluator of a function that is NULL where its argument is.
func Apply[A any](a Reader[A], f func(*sql.Context, A) (any, error)) Evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		x, ok, err := a(ctx, row)
		if !ok {
			return nil, err
		}
		return f(ctx, x)
	}
}

// Apply2 is Apply for two arguments.
func Apply2[A, B any](a Reader[A], b Reader[B], f func(*sql.Context, A, B) (any, error)) Evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		x, ok, err := a(ctx, row)
		if !ok {
			return nil, err
		}
		y, ok, err := b(ctx, row)
		if !ok {
			return nil, err
		}
		return f(ctx, x, y)
	}
}

// Apply3 is Apply for three arguments.
func Apply3[A, B, C any](a Reader[A], b Reader[B], c Reader[C], f func(*sql.Context, A, B, C) (any, error)) Evaluator {
	return func(ctx *sql.Context, row sql.Row) (any, error) {
		x, ok, err := a(ctx, row)
		if !ok {
			return nil, err
		}
		y, ok, err := b(ctx, row)
		if !ok {
			return nil, err
		}
		z, ok, err := c(ctx, row)
		if !ok {
			return nil, err
		}
		return f(ctx, x, y, z)
	}
}
