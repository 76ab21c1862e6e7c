package scalar

import (
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
)

// A Slot is what a value is stored in: a column of one row, or a variable of a routine.
type Slot struct {
	Type sql.Type
	// Unsigned is for a DECIMAL or a float, whose type cannot say so.
	Unsigned bool
	// Name and Row are for messages.
	Name string
	Row  int
	// Lenient takes the nearest value that fits, with a warning, in place of an error.
	Lenient bool
}

// A misfit is why a value is not one of a slot's.
type misfit struct {
	number      int
	state, text string
	// warning, if set, is what a lenient write says instead.
	warning *misfit
}

var (
	outOfRange = &misfit{number: mysql.ERWarnDataOutOfRange, state: "22003", text: "Out of range value"}
	truncated  = &misfit{number: 1265, state: "01000", text: "Data truncated"}
	tooLong    = &misfit{number: mysql.ERDataTooLong, state: "22001", text: "Data too long", warning: truncated}
)

func incorrect(kind, value string) *misfit {
	return &misfit{number: mysql.ERTruncatedWrongValueForField, state: "HY000", text: fmt.Sprintf("Incorrect %s value: '%.128s'", kind, value)}
}

// Fit converts a value of some type for the slot, as a write does. Each kind of slot has its
// file: fit_number.go, fit_time.go, fit_text.go, fit_member.go and fit_document.go.
func (s Slot) Fit(ctx *sql.Context, v any, from sql.Type) (_ any, err error) {
	if v == nil {
		return nil, nil
	}
	if setting, ok := from.(sql.SystemVariableType); ok && types.IsText(setting.UnderlyingType()) {
		from = types.LongText
	}
	if types.IsBit(from) && !types.IsTextBlob(s.Type) && !types.IsJSON(s.Type) {
		from = types.Uint64
	}
	var fault *misfit
	switch class := classOf(s.Type); {
	case types.IsBit(s.Type):
		v, fault, err = s.fitBits(ctx, v, from)
	case types.IsYear(s.Type):
		v, fault, err = s.fitYear(ctx, v, from)
	case class == classExact, class == classFloat:
		v, fault, err = s.fitNumber(ctx, v, from)
	case class == classTime, class == classDuration:
		v, fault, err = s.fitTime(ctx, v, from)
	case class == classMember:
		v, fault, err = s.fitMember(ctx, v, from)
	case class == classJSON:
		return s.fitJSON(ctx, v, from)
	case types.IsGeometry(s.Type):
		return s.fitGeometry(ctx, v)
	case types.IsText(s.Type) && s.Type.Type() != sqltypes.Vector:
		v, fault, err = s.fitText(ctx, v, from)
	default:
		return byType(s.Type)(ctx, v)
	}
	switch {
	case fault == nil || err != nil:
		return v, err
	case !s.Lenient:
		return nil, mysql.NewSQLError(fault.number, fault.state, "%s for column '%s' at row %d", fault.text, s.Name, s.Row)
	case fault.warning != nil:
		fault = fault.warning
	}
	ctx.Warn(fault.number, "%s for column '%s' at row %d", fault.text, s.Name, s.Row)
	return v, nil
}

// Storing returns the expression whose values a slot of a type takes for e's. A quotient
// is stored with the digits that it does not show.
func Storing(ctx *sql.Context, e sql.Expression, to sql.Type) sql.Expression {
	switch {
	case HasMoreDigits(e):
		return AsNumber(ctx, e, KindDecimal)
	case isNumeric(to):
		return hexAsNumber(e)
	}
	return e
}

// textOf returns a value as a string. Binary ones keep their bytes.
func textOf(ctx *sql.Context, v any, from sql.Type) (string, error) {
	if text, ok := v.(string); ok && classOf(from) == classText {
		return text, nil
	}
	spelled, err := spelling(from)(ctx, v)
	text, _ := spelled.(string)
	return text, err
}
