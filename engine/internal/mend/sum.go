package mend

import (
	"math"
	"math/big"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// sumExactly mends SUM, which adds integers as doubles, and over a window decimals too.
// Of a frame that has only NULLs it makes 0, and AVG makes NaN.
func sumExactly(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	switch e := e.(type) {
	case *aggregation.Sum:
		if typ := e.Child.Type(ctx); types.IsInteger(typ) || types.IsDecimal(typ) && e.Window() != nil {
			return exactSum{e}, transform.NewTree, nil
		}
	case *aggregation.Avg:
		if e.Window() != nil {
			return slidingAvg{e}, transform.NewTree, nil
		}
	}
	return e, transform.SameTree, nil
}

type exactSum struct{ *aggregation.Sum }

func (s exactSum) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	sum, err := s.Sum.WithChildren(ctx, children...)
	if err != nil {
		return nil, err
	}
	return exactSum{sum.(*aggregation.Sum)}, nil
}

func (s exactSum) NewBuffer(ctx *sql.Context) (sql.AggregationBuffer, error) {
	term, err := transform.Clone(ctx, s.Child) // a DISTINCT one remembers its values
	return &sumBuffer{term: term}, err
}

func (s exactSum) NewWindowFunction(ctx *sql.Context) (sql.WindowFunction, error) {
	builtin, err := s.Sum.NewWindowFunction(ctx)
	return &slidingSum{WindowFunction: builtin, term: s.Child}, err
}

// A total is an exact sum, and how many values it has.
type total struct {
	sum   apd.Decimal
	terms int
}

// exactly has no limit on digits.
var exactly = apd.BaseContext

// add includes the value that term has in a row, unless that is NULL.
func (t *total) add(ctx *sql.Context, term sql.Expression, row sql.Row) error {
	v, err := term.Eval(ctx, row)
	if v == nil || err != nil {
		return err
	}
	t.terms++
	var x apd.Decimal
	if n := new(big.Int); setInteger(ctx, n, v) && n.IsInt64() {
		x.SetInt64(n.Int64())
	} else if v, _, err = types.InternalDecimalType.Convert(ctx, v); err != nil {
		return err
	} else {
		x.Set(v.(*apd.Decimal))
	}
	_, err = exactly.Add(&t.sum, &t.sum, &x)
	return err
}

// value is a float64, as the type of SUM says, if that loses nothing.
func (t *total) value() any {
	if t.terms == 0 {
		return nil
	}
	if n, err := t.sum.Int64(); err == nil && t.sum.Exponent == 0 && n > -1<<53 && n < 1<<53 {
		return float64(n)
	}
	return new(apd.Decimal).Set(&t.sum)
}

type sumBuffer struct {
	term sql.Expression
	total
}

func (b *sumBuffer) Update(ctx *sql.Context, row sql.Row) error { return b.add(ctx, b.term, row) }
func (b *sumBuffer) Eval(*sql.Context) (any, error)             { return b.value(), nil }
func (b *sumBuffer) Dispose(ctx *sql.Context)                   { expression.Dispose(ctx, b.term) }

// A slidingSum takes each frame's total as the difference of two running ones.
type slidingSum struct {
	sql.WindowFunction
	term sql.Expression
	// before has the total of the partition's rows before each, and then of all.
	before []total
	start  int
}

func (s *slidingSum) StartPartition(ctx *sql.Context, partition sql.WindowInterval, rows sql.WindowBuffer) error {
	s.before, s.start = make([]total, partition.End-partition.Start+1), partition.Start
	for i, row := range rows[partition.Start:partition.End] {
		next := &s.before[i+1]
		next.sum.Set(&s.before[i].sum)
		next.terms = s.before[i].terms
		if err := next.add(ctx, s.term, row); err != nil {
			return err
		}
	}
	return nil
}

func (s *slidingSum) Compute(_ *sql.Context, frame sql.WindowInterval, _ sql.WindowBuffer) (any, error) {
	if frame.End <= frame.Start {
		return nil, nil
	}
	from, to := &s.before[frame.Start-s.start], &s.before[frame.End-s.start]
	within := total{terms: to.terms - from.terms}
	_, err := exactly.Sub(&within.sum, &to.sum, &from.sum)
	return within.value(), err
}

type slidingAvg struct{ *aggregation.Avg }

func (a slidingAvg) NewWindowFunction(ctx *sql.Context) (sql.WindowFunction, error) {
	builtin, err := a.Avg.NewWindowFunction(ctx)
	return nullForNaN{builtin}, err
}

type nullForNaN struct{ sql.WindowFunction }

func (f nullForNaN) Compute(ctx *sql.Context, frame sql.WindowInterval, rows sql.WindowBuffer) (any, error) {
	v, err := f.WindowFunction.Compute(ctx, frame, rows)
	if x, ok := v.(float64); ok && math.IsNaN(x) {
		return nil, err
	}
	return v, err
}
