package mend

import (
	"fmt"
	"math/big"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression/function"
)

// weekOfItsYear mends WEEK in the modes that count from 1 to 53, in which the days around
// New Year belong to a week of the neighbouring year. YEARWEEK has those right.
func weekOfItsYear(ctx *sql.Context, args []sql.Expression, values sql.Row) (any, error) {
	var mode, yearWeek big.Int
	if len(values) < 2 || !setInteger(ctx, &mode, values[1]) || mode.Bit(1) == 0 {
		return nil, nil
	}
	call, err := function.NewYearWeek(ctx, args...)
	if err != nil {
		return nil, err
	}
	v, err := onValues(ctx, call, values)
	if v == nil || err != nil || !setInteger(ctx, &yearWeek, v) {
		return nil, err
	}
	return int32(yearWeek.Int64() % 100), nil
}

// inItsHalfOfTheDay mends STR_TO_DATE, which reads AM and PM and ignores them.
func inItsHalfOfTheDay(values sql.Row, parsed any) any {
	if format := fmt.Sprint(values[1]); !strings.Contains(format, "%p") && !strings.Contains(format, "%r") {
		return parsed
	}
	afternoon := strings.Contains(strings.ToUpper(fmt.Sprint(values[0])), "PM")
	corrected := func(t time.Time) time.Time {
		if t = t.Add(-time.Duration(t.Hour()/12) * 12 * time.Hour); afternoon {
			return t.Add(12 * time.Hour)
		}
		return t
	}
	switch v := parsed.(type) {
	case time.Time:
		return corrected(v)
	case string:
		for _, layout := range []string{time.DateTime + ".999999", time.TimeOnly + ".999999"} {
			if t, err := time.Parse(layout, v); err == nil {
				return corrected(t).Format(layout)
			}
		}
	}
	return parsed
}
