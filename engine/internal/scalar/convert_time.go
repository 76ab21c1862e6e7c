package scalar

import (
	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

func isTemporal(typ sql.Type) bool { return classOf(typ) == classTime || classOf(typ) == classDuration }

// FractionDigits returns how many digits of a second the values of a date or time type have.
func FractionDigits(typ sql.Type) int {
	if datetime, ok := typ.(sql.DatetimeType); ok {
		return datetime.Precision()
	}
	return 0
}

// toTime converts to a DATE, a DATETIME, a TIMESTAMP or a TIME.
func toTime(_, to sql.Type) Conversion {
	return func(ctx *sql.Context, v any) (any, error) {
		converted, _, err := to.Convert(ctx, v)
		if err != nil {
			ctx.Warn(1292, "Incorrect %s value: '%v'", to, v)
			converted = nil
		}
		return converted, nil
	}
}

// timeAsText gives a string.
func timeAsText(from sql.Type) Conversion {
	return func(ctx *sql.Context, v any) (any, error) { return backend.Spell(ctx, v, from, types.LongText) }
}

// timeAsNumber gives an int64 or a decimal: 2024-03-05 is 20240305.
func timeAsNumber(from sql.Type) Conversion {
	return func(ctx *sql.Context, v any) (any, error) {
		text, err := backend.Spell(ctx, v, from, types.Int64)
		if err != nil {
			return nil, err
		}
		number, _, err := apd.NewFromString(text)
		return number, err
	}
}
