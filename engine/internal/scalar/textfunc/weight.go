package textfunc

import (
	"encoding/binary"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

func init() { define(1, 1, bindWeightString, "weight_string") }

// bindWeightString gives bytes that compare as the values do, by which a proxy merges sorted results.
// Those of integers and binary strings are MySQL's. It leaves the others unspecified.
func bindWeightString(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	arg, typ, order := args[0], args[0].Type(ctx), scalar.OrderOf(ctx, args[0])
	const bytesPerCharacter = 16 // no character of any collation has more weights than fit
	width := product(scalar.TextWidth(ctx, arg)+1, bytesPerCharacter)
	var eval scalar.Evaluator
	switch {
	case types.IsFloat(typ), types.IsDecimal(typ):
		eval = func(*sql.Context, sql.Row) (any, error) { return nil, nil }
	case types.IsInteger(typ), types.IsYear(typ), types.IsBit(typ):
		var sign uint64
		if types.IsSigned(typ) {
			sign = 1 << 63
		}
		eval = scalar.Apply(bitsOf(ctx, arg), func(_ *sql.Context, n uint64) (any, error) {
			return string(binary.BigEndian.AppendUint64(nil, n^sign)), nil
		})
	case types.IsBinaryType(typ), types.IsGeometry(typ):
		eval = scalar.Apply(binaryAlphabet.read(ctx, arg), func(_ *sql.Context, bytes string) (any, error) { return bytes, nil })
	default:
		eval = func(ctx *sql.Context, row sql.Row) (any, error) {
			v, err := arg.Eval(ctx, row)
			if v == nil || err != nil {
				return nil, err
			}
			key, err := order.Append(ctx, nil, v)
			return string(key), err
		}
	}
	return binaryAlphabet.result(width, eval)
}
