package scalar

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
)

// An Accumulator computes an aggregate over the arguments of one row after another.
type Accumulator interface {
	// Add must not keep args.
	Add(ctx *sql.Context, args sql.Row) error
	// Result may be followed by more rows.
	Result(ctx *sql.Context) (any, error)
}

// A Remover is an Accumulator that can take back a row, exactly.
type Remover interface {
	Accumulator
	Remove(ctx *sql.Context, args sql.Row) error
}

// A Subtotal is what some rows add to an aggregate of one argument, or of none.
type Subtotal struct {
	// Terms is how many of them it is not NULL in, and Value its sum or its extreme.
	Terms int64
	Value any
}

// A Merger is an Accumulator whose result does not depend on the order of its rows, and so can
// take many at once. It is a Count, an Extreme, or a sum of exact numbers.
type Merger interface {
	Accumulator
	Merge(*sql.Context, Subtotal) error
}

// A Collector is an Accumulator that keeps what it is given.
type Collector interface {
	Accumulator
	// Full reports whether it will keep no more.
	Full() bool
}

// A Count counts the rows in which no argument is NULL.
type Count struct{ n int64 }

// AddMany adds a row that stands for n.
func (c *Count) AddMany(args sql.Row, n int64) {
	if !slices.Contains(args, nil) {
		c.n += n
	}
}

// Add implements Accumulator.
func (c *Count) Add(_ *sql.Context, args sql.Row) error { c.AddMany(args, 1); return nil }

// Merge implements Merger.
func (c *Count) Merge(_ *sql.Context, s Subtotal) error { c.n += s.Terms; return nil }

// Remove implements Remover.
func (c *Count) Remove(_ *sql.Context, args sql.Row) error { c.AddMany(args, -1); return nil }

// Result implements Accumulator.
func (c *Count) Result(*sql.Context) (any, error) { return c.n, nil }

// An Extreme is MIN or MAX. Of equal values it keeps the first.
type Extreme struct {
	Order Order
	Max   bool

	best         any
	key, scratch []byte
}

// Add implements Accumulator.
func (x *Extreme) Add(ctx *sql.Context, args sql.Row) (err error) {
	if args[0] == nil {
		return nil
	}
	if x.scratch, err = x.Order.Append(ctx, x.scratch[:0], args[0]); err != nil {
		return err
	}
	if order := slices.Compare(x.scratch, x.key); x.best == nil || order != 0 && order > 0 == x.Max {
		x.best, x.key, x.scratch = args[0], x.scratch, x.key
	}
	return nil
}

// Merge implements Merger.
func (x *Extreme) Merge(ctx *sql.Context, s Subtotal) error { return x.Add(ctx, sql.Row{s.Value}) }

// Result implements Accumulator.
func (x *Extreme) Result(*sql.Context) (any, error) { return x.best, nil }

// A Builtin runs one of go-mysql-server's aggregates, whose children read the arguments.
type Builtin struct {
	Call   sql.Aggregation
	buffer sql.AggregationBuffer
}

func (b *Builtin) start(ctx *sql.Context) (err error) {
	if b.buffer == nil {
		b.buffer, err = b.Call.NewBuffer(ctx)
	}
	return err
}

// Add implements Accumulator.
func (b *Builtin) Add(ctx *sql.Context, args sql.Row) error {
	if err := b.start(ctx); err != nil {
		return err
	}
	return b.buffer.Update(ctx, args)
}

// Result implements Accumulator.
func (b *Builtin) Result(ctx *sql.Context) (any, error) {
	if err := b.start(ctx); err != nil {
		return nil, err
	}
	return b.buffer.Eval(ctx)
}
