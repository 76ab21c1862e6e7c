package numeric

import (
	"math"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
)

// An Aggregate is one of numbers, bound to its argument.
type Aggregate struct {
	// Arg is the argument as its accumulators take it.
	Arg      sql.Expression
	New      func() scalar.Accumulator
	Type     sql.Type
	Nullable bool
	// MoreDigits says that the results have yet to be [scalar.Shown] as Type.
	MoreDigits bool
}

// BindAggregate returns nil if name is not that of an aggregate of numbers.
func BindAggregate(ctx *sql.Context, name string, arg sql.Expression) (*Aggregate, error) {
	switch name {
	case "sum", "avg":
		return bindSum(ctx, arg, name == "avg"), nil
	case "bit_and":
		return bindBits(ctx, arg, and, math.MaxUint64)
	case "bit_or":
		return bindBits(ctx, arg, or, 0)
	case "bit_xor":
		return bindBits(ctx, arg, xor, 0)
	case "variance", "var_pop":
		return bindSpread(ctx, arg, spread{}), nil
	case "var_samp":
		return bindSpread(ctx, arg, spread{lost: 1}), nil
	case "std", "stddev", "stddev_pop":
		return bindSpread(ctx, arg, spread{root: true}), nil
	case "stddev_samp":
		return bindSpread(ctx, arg, spread{lost: 1, root: true}), nil
	}
	return nil, nil
}

func bindSum(ctx *sql.Context, arg sql.Expression, mean bool) *Aggregate {
	n := scalar.NumberOf(ctx, arg)
	a := &Aggregate{Arg: scalar.AsNumber(ctx, arg, n.Kind), Nullable: true}
	if n.Kind == scalar.KindDouble {
		if a.Type = n.Type(); mean {
			a.Type = scalar.DoubleOf(quotientDigits(ctx), n).Type()
		}
		a.New = func() scalar.Accumulator { return &floatSum{mean: mean} }
		return a
	}
	const countDigits = 22
	empty := exactSum{mean: mean, decimals: scalar.Converter(a.Arg.Type(ctx), types.InternalDecimalType), large: apd.New(0, -int32(n.Scale))}
	if n.Kind = scalar.KindDecimal; mean {
		empty.more = quotientDigits(ctx)
		n.Scale += empty.more
	} else {
		n.Whole += countDigits
	}
	a.Type, a.MoreDigits = n.Type(), mean || scalar.HasMoreDigits(arg)
	a.New = func() scalar.Accumulator { fresh := empty; return &fresh }
	return a
}

type floatSum struct {
	sum   float64
	terms int64
	mean  bool
}

func (s *floatSum) Add(_ *sql.Context, args sql.Row) error {
	if x, ok := args[0].(float64); ok {
		s.sum, s.terms = s.sum+x, s.terms+1
	}
	return nil
}

func (s *floatSum) Result(*sql.Context) (any, error) {
	switch {
	case s.terms == 0:
		return nil, nil
	case math.IsInf(s.sum, 0):
		return nil, scalar.Overflow("DOUBLE", "sum")
	case s.mean:
		return s.sum / float64(s.terms), nil
	}
	return s.sum, nil
}

// An exactSum is large + small, which counts units of large's last place. Most terms only
// ever touch small.
type exactSum struct {
	decimals scalar.Conversion
	mean     bool
	more     int

	small, terms int64
	large        *apd.Decimal
}

func (s *exactSum) Add(ctx *sql.Context, args sql.Row) error    { return s.add(ctx, args[0], 1) }
func (s *exactSum) Remove(ctx *sql.Context, args sql.Row) error { return s.add(ctx, args[0], -1) }

func (s *exactSum) Merge(ctx *sql.Context, part scalar.Subtotal) error {
	s.terms += max(part.Terms-1, 0)
	return s.add(ctx, part.Value, 1)
}

func (s *exactSum) add(ctx *sql.Context, v any, sign int64) error {
	if v == nil {
		return nil
	}
	s.terms += sign
	const safe = 1 << 61
	if n, ok := s.units(v); ok && max(n, s.small) < safe && min(n, s.small) > -safe {
		s.small += sign * n
		return nil
	}
	v, err := s.decimals(ctx, v)
	if err == nil {
		term := v.(*apd.Decimal)
		s.large, s.small = decimal.Add(s.sum(), decimal.WithSign(term, term.Negative != (sign < 0))), 0
	}
	return err
}

func (s *exactSum) units(v any) (int64, bool) {
	if d, ok := v.(*apd.Decimal); ok {
		return int64(d.Sign()) * d.Coeff.Int64(), d.Exponent == s.large.Exponent && d.Coeff.IsInt64()
	}
	n, ok := scalar.IntegerOf(v)
	return n.Clamped(), ok && s.large.Exponent == 0
}

func (s *exactSum) sum() *apd.Decimal {
	return decimal.Add(s.large, apd.New(s.small, s.large.Exponent))
}

func (s *exactSum) Result(*sql.Context) (any, error) {
	switch {
	case s.terms == 0:
		return nil, nil
	case s.mean:
		return decimal.Div(s.sum(), apd.New(s.terms, 0), s.more), nil
	}
	return s.sum(), nil
}

func bindSpread(ctx *sql.Context, arg sql.Expression, empty spread) *Aggregate {
	return &Aggregate{
		Arg: scalar.AsNumber(ctx, arg, scalar.KindDouble), Type: types.Float64, Nullable: true,
		New: func() scalar.Accumulator { fresh := empty; return &fresh },
	}
}

// A spread is a variance or its root, by Welford's recurrence.
type spread struct {
	// lost is the degrees of freedom that estimating the mean costs.
	lost float64
	root bool

	terms, mean, squares float64
}

func (s *spread) Add(_ *sql.Context, args sql.Row) error {
	if x, ok := args[0].(float64); ok {
		step := x - s.mean
		s.terms++
		s.mean += step / s.terms
		s.squares += float64(step * (x - s.mean))
	}
	return nil
}

func (s *spread) Result(*sql.Context) (any, error) {
	variance := s.squares / (s.terms - s.lost)
	switch {
	case s.terms <= s.lost:
		return nil, nil
	case math.IsInf(variance, 0) || math.IsNaN(variance):
		return nil, scalar.Overflow("DOUBLE", "variance")
	case s.root:
		return math.Sqrt(variance), nil
	}
	return variance, nil
}
