package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geoval"
)

func toNumber(from, to sql.Type) Conversion {
	digits := func(_ *sql.Context, v any) (any, error) { return v, nil }
	if isTemporal(from) {
		digits = timeAsNumber(from)
	}
	return func(ctx *sql.Context, v any) (any, error) {
		v, err := digits(ctx, v)
		if v == nil || err != nil {
			return nil, err
		}
		if v, _, err = to.Convert(ctx, v); v == nil || err != nil && !sql.ErrTruncatedIncorrect.Is(err) {
			return to.Zero(), nil
		}
		return v, nil
	}
}

// numberAsText gives a string.
func numberAsText(from sql.Type) Conversion {
	return func(ctx *sql.Context, v any) (any, error) {
		if x, ok := v.(float64); ok {
			return string(geoval.AppendDouble(nil, x)), nil
		}
		text, err := from.SQL(ctx, nil, v)
		return text.ToString(), err
	}
}

func isNumeric(typ sql.Type) bool {
	return !types.IsBit(typ) && (classOf(typ) == classExact || classOf(typ) == classFloat)
}
