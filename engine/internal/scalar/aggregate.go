package scalar

import (
	"slices"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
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

// Remove implements Remover.
func (c *Count) Remove(_ *sql.Context, args sql.Row) error { c.AddMany(args, -1); return nil }

// Result implements Accumulator.
func (c *Count) Result(*sql.Context) (any, error) { return c.n, nil }

// NewSum returns SUM, or AVG if mean is set, over values of a type.
func NewSum(typ sql.Type, mean bool) Accumulator {
	if classOf(typ) == classExact {
		return &exactSum{mean: mean}
	}
	return &floatSum{mean: mean}
}

type floatSum struct {
	sum   float64
	terms int64
	mean  bool
}

func (s *floatSum) Add(ctx *sql.Context, args sql.Row) error {
	if args[0] != nil {
		s.sum, s.terms = s.sum+asFloat(ctx, args[0]), s.terms+1
	}
	return nil
}

func (s *floatSum) Result(*sql.Context) (any, error) {
	switch {
	case s.terms == 0:
		return nil, nil
	case s.mean:
		return s.sum / float64(s.terms), nil
	}
	return s.sum, nil
}

// An exactSum is small + large. Most terms only ever touch the first.
type exactSum struct {
	small    int64
	large    apd.Decimal
	terms    int64
	decimals bool
	mean     bool
}

func (s *exactSum) Add(ctx *sql.Context, args sql.Row) error    { return s.add(ctx, args[0], 1) }
func (s *exactSum) Remove(ctx *sql.Context, args sql.Row) error { return s.add(ctx, args[0], -1) }

func (s *exactSum) add(ctx *sql.Context, v any, sign int64) (err error) {
	if v == nil {
		return nil
	}
	s.terms += sign
	const safe = 1 << 61
	if n, ok := asInteger(v); ok && max(n, s.small) < safe && min(n, s.small) > -safe {
		s.small += sign * n
		return nil
	}
	_, isDecimal := v.(*apd.Decimal)
	term, ok := asDecimal(v)
	if s.decimals = s.decimals || isDecimal; !ok {
		if term, err = new(apd.Decimal).SetFloat64(asFloat(ctx, v)); err != nil {
			return err
		}
	}
	if sign < 0 {
		_, err = apd.BaseContext.Sub(&s.large, &s.large, term)
	} else {
		_, err = apd.BaseContext.Add(&s.large, &s.large, term)
	}
	return err
}

// Result is a double, as the type of SUM says, where that loses nothing.
func (s *exactSum) Result(ctx *sql.Context) (any, error) {
	if s.terms == 0 {
		return nil, nil
	}
	sum := apd.New(s.small, 0)
	if _, err := apd.BaseContext.Add(sum, sum, &s.large); err != nil {
		return nil, err
	}
	switch {
	case s.mean && s.decimals:
		const moreDigits = 4
		scale := min(moreDigits-sum.Exponent, types.DecimalTypeMaxScale)
		digits := apd.BaseContext.WithPrecision(2 * types.DecimalTypeMaxPrecision)
		if _, err := digits.Quo(sum, sum, apd.New(s.terms, 0)); err != nil {
			return nil, err
		}
		_, err := digits.Quantize(sum, sum, -scale)
		sum.Negative = sum.Negative && !sum.IsZero()
		return sum, err
	case s.mean:
		return asFloat(ctx, sum) / float64(s.terms), nil
	case !s.decimals && sum.NumDigits() <= 15:
		return asFloat(ctx, sum), nil
	}
	return sum, nil
}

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
	v, err := b.buffer.Eval(ctx)
	if document, ok := v.(types.JSONDocument); ok {
		v = types.JSONDocument{Val: types.DeepCopyJson(document.Val)} // later rows would change it
	}
	return v, err
}
