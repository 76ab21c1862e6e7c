package follow

import (
	"bytes"
	"cmp"
	"fmt"
	"reflect"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/storage"
)

// A reader makes a column's value from the source's, which is not NULL. The log's library and the
// driver that reads the copy both give numbers as they are, and anything else as its bytes.
type reader func(ctx *sql.Context, v any) (any, error)

func readerOf(c storage.Column) reader {
	switch typ := c.Type; {
	case types.IsInteger(typ), types.IsEnum(typ), types.IsSet(typ), types.IsBit(typ), types.IsYear(typ):
		return func(_ *sql.Context, v any) (any, error) {
			bits, err := bitsOf(v)
			return storage.IntegerValue(typ, bits), err
		}
	case types.IsFloat(typ):
		return func(_ *sql.Context, v any) (any, error) { return v, nil }
	case types.IsGeometry(typ):
		return ofBytes(func(_ *sql.Context, raw string) (any, error) { return geoval.FromSQL([]byte(raw)) })
	case types.IsJSON(typ):
		// A row that got no document, in a lenient mode, has an empty one.
		return ofBytes(func(_ *sql.Context, raw string) (any, error) { return cmp.Or(raw, "null"), nil })
	case typ.Type() == sqltypes.Binary:
		length := int(typ.(sql.StringType).Length())
		return ofBytes(func(_ *sql.Context, raw string) (any, error) {
			return append([]byte(raw), bytes.Repeat([]byte{0}, max(length-len(raw), 0))...), nil // the log leaves out the padding
		})
	case types.IsBinaryType(typ):
		return ofBytes(func(_ *sql.Context, raw string) (any, error) { return []byte(raw), nil })
	case types.IsText(typ):
		set := typ.(sql.StringType).CharacterSet()
		return ofBytes(func(_ *sql.Context, raw string) (any, error) {
			text, ok := charset.Decode(set, raw)
			if !ok {
				return nil, fmt.Errorf("%.40q is not %s", raw, set.Name())
			}
			return text, nil
		})
	}
	slot := scalar.Slot{Type: c.Type, Name: c.Name, Row: 1}
	return ofBytes(func(ctx *sql.Context, raw string) (any, error) { return slot.Fit(ctx, raw, types.LongText) })
}

func ofBytes(read func(*sql.Context, string) (any, error)) reader {
	return func(ctx *sql.Context, v any) (any, error) {
		switch v := v.(type) {
		case string:
			return read(ctx, v)
		case []byte:
			return read(ctx, string(v))
		}
		return nil, fmt.Errorf("the source has a %T there", v)
	}
}

// bitsOf returns those of an integer. By default, the log does not say whether it has a sign.
func bitsOf(v any) (uint64, error) {
	switch n := reflect.ValueOf(v); {
	case n.CanInt():
		return uint64(n.Int()), nil
	case n.CanUint():
		return n.Uint(), nil
	}
	digits, _ := v.([]byte)
	return strconv.ParseUint(string(digits), 10, 64)
}
