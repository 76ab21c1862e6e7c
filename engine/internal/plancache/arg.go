package plancache

import (
	"math"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/internal/geoval"
)

// An Arg is the value of a placeholder, as the protocol carries it.
type Arg struct {
	Type query.Type
	Text string
	// source is how it was written, if it was lifted from text, and remark any comment after it.
	source, remark string
}

// Literal returns the argument as it would stand in a parsed statement.
func (a Arg) Literal() (sqlparser.Expr, error) {
	if sqltypes.IsFloat(a.Type) || a.Type == sqltypes.Decimal {
		// The binder would panic on it.
		if x, err := strconv.ParseFloat(a.Text, 64); err != nil || x-x != 0 {
			return nil, geoval.WrongArguments.Errorf("a parameter is %.40s, which is not a finite number", a.Text)
		}
	}
	return sqlparser.ExprFromValue(sqltypes.MakeTrusted(a.Type, []byte(a.Text)))
}

// ParamName returns the name that the parser gives the placeholder at index i.
func ParamName(i int) string { return "v" + strconv.Itoa(i+1) }

// A kind is as much of a value's type as planning may depend on.
type kind byte

const (
	null kind = iota
	signed
	unsigned
	double
	decimal
	text
)

// A value is what a parameter evaluates to.
type value struct {
	v    any
	typ  sql.Type
	kind kind
}

// maxDecimalLen keeps a decimal within the precision and scale of every literal.
const maxDecimalLen = types.DecimalTypeMaxScale

// value returns what the binder would make of the argument, in the widest type
// of its kind. It reports false for the corner cases, which are the binder's.
func (a Arg) value(textType sql.Type) (value, bool) {
	switch {
	case a.Type == sqltypes.Null:
		return value{nil, types.Null, null}, true
	case sqltypes.IsQuoted(a.Type):
		// A lifted string would keep the whole statement alive in a stored row.
		return value{strings.Clone(a.Text), textType, text}, true
	case sqltypes.IsIntegral(a.Type):
		if n, err := strconv.ParseInt(a.Text, 10, 64); err == nil {
			return value{n, types.Int64, signed}, true
		}
		n, err := strconv.ParseUint(a.Text, 10, 64)
		return value{n, types.Uint64, unsigned}, err == nil
	case sqltypes.IsFloat(a.Type):
		x, err := strconv.ParseFloat(a.Text, 64)
		return value{x, types.Float64, double}, err == nil && x-x == 0 && (x != 0 || !math.Signbit(x))
	case a.Type == sqltypes.Decimal && len(a.Text) <= maxDecimalLen:
		whole, fraction, _ := strings.Cut(strings.TrimPrefix(a.Text, "-"), ".")
		if isDigits(whole) && isDigits(fraction) {
			d, _, err := apd.NewFromString(a.Text)
			return value{d, types.InternalDecimalType, decimal}, err == nil && (!d.IsZero() || !d.Negative)
		}
	}
	return value{}, false
}

func isDigits(s string) bool {
	return s != "" && !strings.ContainsFunc(s, func(r rune) bool { return r < '0' || r > '9' })
}
