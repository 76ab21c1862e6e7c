package protocol

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/temporal"
)

// appendTemporal appends a date or a time. Its binary form leaves off the fields at its
// end that it does not need.
func (e *encoder) appendTemporal(ctx *sql.Context, dst []byte, typ sql.Type, value any) ([]byte, error) {
	var room [32]byte
	v, err := scalar.TimeOf(ctx, value, typ)
	if !e.binary {
		return appendCounted(dst, v.Append(room[:0], scalar.FractionDigits(typ))), err
	}
	hour, minute, second, fraction := v.Clock.Parts()
	fields := room[:0]
	if v.Kind == temporal.KindTime {
		var negative byte
		if v.Clock < 0 {
			negative = 1
		}
		fields = le.AppendUint32(append(fields, negative), uint32(hour/24))
	} else {
		fields = append(le.AppendUint16(fields, uint16(v.Year)), byte(v.Month), byte(v.Day))
	}
	if v.Kind != temporal.KindDate {
		if fields = append(fields, byte(hour%24), byte(minute), byte(second)); fraction != 0 {
			fields = le.AppendUint32(fields, uint32(fraction))
		}
	}
	return appendCounted(dst, fields), err
}
