package scalar

import (
	"fmt"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
	"github.com/pkdb/pkdb/engine/internal/scalar/zone"
)

func (s Slot) fitTime(ctx *sql.Context, v any, from sql.Type) (any, *misfit, error) {
	fitted, warning, err := nearestFit(ctx, v, from, s.Type)
	if warning == nil || err != nil {
		return fitted, nil, err
	}
	if types.IsJSON(from) {
		return fitted, &misfit{number: erJSONCast, state: "22018", text: "Invalid JSON value for CAST to a date or a time"}, nil
	}
	given, err := textOf(ctx, v, from)
	return fitted, &misfit{
		number: mysql.ERTruncatedWrongValue, state: "22007", warning: warning,
		text: fmt.Sprintf("Incorrect %s value: '%.128s'", temporalKind(s.Type), given),
	}, err
}

func nearestFit(ctx *sql.Context, v any, from, to sql.Type) (_ any, warning *misfit, _ error) {
	kind := temporalKind(to)
	r, err := timeReaderOf(from, kind)(ctx, v)
	if err != nil {
		return nil, nil, err
	}
	// Unlike a cast, a write rounds to the second before it drops the time.
	if rounded, ok := r.Round(0); kind == temporal.KindDate && ok && rounded.Date != r.Date && !truncatesFractions(ctx) {
		r.Date = rounded.Date
	}
	fitted, flaw := settleTime(ctx, v, r, kind, FractionDigits(to))
	switch {
	case flaw == temporal.Invalid:
		return to.Zero(), truncated, nil
	case flaw == temporal.Clamped, kind != temporal.KindTime && refusesZero(ctx, r.Date):
		return fitted, outOfRange, nil
	case types.IsTimestampType(to) && !r.IsZero():
		z, err := zone.Of(ctx)
		if err != nil || types.ValidateTimestamp(z.Nearest(fitted.(time.Time))) == nil {
			return to.Zero(), outOfRange, err
		}
	}
	if flaw == temporal.Trailing {
		return fitted, truncated, nil
	}
	return fitted, nil, nil
}
