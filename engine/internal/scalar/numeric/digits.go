package numeric

import (
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/decimal"
)

func init() {
	scalar.Define(
		function("format", 2, 3, format), function("conv", 3, 3, changeBase),
		function("bin", 1, 1, inBase(2)), function("oct", 1, 1, inBase(8)),
	)
}

func digitsOf(ctx *sql.Context, width int64, eval scalar.Evaluator) (scalar.Binding, error) {
	return scalar.Binding{Type: scalar.TextType(ctx.GetCollation(), width), Nulls: scalar.NullAtTimes, Derivation: scalar.Coercible, Eval: eval}, nil
}

func format(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	places := scalar.Pure(scalar.Ints(ctx, args[1]), func(n int64) int { return int(max(min(n, decimal.MaxScale), 0)) })
	n := soleNumber(ctx, args[0])
	numerals := scalar.Map2(scalar.Decimals(ctx, args[0]), places, func(_ *sql.Context, x *apd.Decimal, places int) (string, bool, error) {
		return decimal.Round(x, places, decimal.Nearest).Text('f'), true, nil
	})
	if n.Kind == scalar.KindDouble {
		n.Whole = 309
		numerals = scalar.Map2(scalar.Floats(ctx, args[0]), places, func(_ *sql.Context, x float64, places int) (string, bool, error) {
			whole, fraction, _ := strings.Cut(strconv.FormatFloat(rounding{double: math.RoundToEven}.roundDouble(x, places), 'f', -1, 64), ".")
			return strings.TrimSuffix(whole+"."+(fraction + strings.Repeat("0", places))[:places], "."), true, nil
		})
	}
	locales := func(*sql.Context, sql.Row) (punctuation, bool, error) { return american, true, nil }
	if len(args) > 2 {
		names := scalar.Texts(ctx, args[2])
		locales = func(ctx *sql.Context, row sql.Row) (punctuation, bool, error) {
			name, _, err := names(ctx, row)
			return punctuationOf(ctx, name), err == nil, err
		}
	}
	return digitsOf(ctx, int64(2*n.Whole+2+decimal.MaxScale), scalar.Apply2(numerals, locales, func(_ *sql.Context, numeral string, p punctuation) (any, error) {
		return p.apply(numeral), nil
	}))
}

// A punctuation is a locale's way to write a number.
type punctuation struct {
	point, comma string
	// group is the number of digits between commas, before the last three.
	group int
}

var american = punctuation{".", ",", 3}

func punctuationOf(ctx *sql.Context, locale string) punctuation {
	tag, err := language.Parse(locale)
	if err != nil {
		ctx.Warn(1649, "Unknown locale: '%s'", locale)
		return american
	}
	sample := message.NewPrinter(tag).Sprintf("%.1f", 11111111.1)
	marks := strings.FieldsFunc(sample, unicode.IsDigit)
	if len(marks) < 2 || !strings.HasPrefix(sample, "1") {
		return american // its digits are not ours
	}
	groups := strings.Split(sample, marks[0])
	return punctuation{point: marks[len(marks)-1], comma: marks[0], group: len(groups[1])}
}

func (p punctuation) apply(numeral string) string {
	whole, fraction, hasPoint := strings.Cut(numeral, ".")
	for at, sign := len(whole)-3, strings.Count(whole, "-"); at > sign; at -= p.group {
		whole = whole[:at] + p.comma + whole[at:]
	}
	if hasPoint {
		return whole + p.point + fraction
	}
	return whole
}

func inBase(base int64) binder {
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		return changeBase(ctx, []sql.Expression{args[0], expression.NewLiteral(int64(10), types.Int64), expression.NewLiteral(base, types.Int64)})
	}
}

// changeBase is CONV. A negative base stands for a signed number.
func changeBase(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	numerals, isBits := scalar.Texts(ctx, args[0]), types.IsBit(args[0].Type(ctx))
	if types.IsText(args[0].Type(ctx)) { // which it is as a number only if it is a literal such as 0xFF
		isBits = scalar.NumberOf(ctx, args[0]).Kind == scalar.KindInteger
	}
	if isBits {
		numerals = scalar.Pure(patterns(ctx, args[0]), func(x uint64) string { return strconv.FormatUint(x, 10) })
	}
	isBase := func(n int64) bool { return n >= 2 && n <= 36 || n >= -36 && n <= -2 }
	return digitsOf(ctx, 65, scalar.Apply3(numerals, scalar.Ints(ctx, args[1]), scalar.Ints(ctx, args[2]), func(_ *sql.Context, numeral string, from, to int64) (any, error) {
		if numeral == "" || !isBase(from) || !isBase(to) {
			return nil, nil
		}
		if isBits {
			from = 10
		}
		x := parseInBase(numeral, int(max(from, -from)), from < 0)
		if to < 0 {
			return strings.ToUpper(strconv.FormatInt(int64(x), int(-to))), nil
		}
		return strings.ToUpper(strconv.FormatUint(x, int(to))), nil
	}))
}

// parseInBase reads as far as there are digits, and brings what is too large into range.
func parseInBase(numeral string, base int, signed bool) uint64 {
	digits, negative := strings.CutPrefix(strings.ToLower(strings.TrimSpace(numeral)), "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	digits = strings.TrimSuffix(digits, strings.TrimLeft(digits, "0123456789abcdefghijklmnopqrstuvwxyz"[:base]))
	size, err := strconv.ParseUint(digits, base, 64)
	switch n := scalar.Sized(size, negative); {
	case signed:
		return uint64(n.Clamped())
	case err == nil:
		return n.Bits()
	}
	return size
}
