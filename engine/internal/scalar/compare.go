package scalar

import (
	"github.com/pkdb/pkdb/internal/collation"

	"bytes"
	"cmp"
	"strings"
	"time"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// Compare orders two values as their keys are, mostly without making those.
func (o Order) Compare(ctx *sql.Context, a, b any) (int, error) {
	switch c := o.class; {
	case a == nil || b == nil:
	case c == classExact:
		if x, ok := IntegerOf(a); ok {
			if y, ok := IntegerOf(b); ok {
				return x.Compare(y), nil
			}
		}
		return asCompared(ctx, a).Cmp(asCompared(ctx, b)), nil
	case c == classFloat:
		return cmp.Compare(asFloat(ctx, a), asFloat(ctx, b)), nil
	case c == classText, c == classBytes:
		if x, ok := a.(string); ok {
			if y, ok := b.(string); ok {
				return o.CompareStrings(x, y), nil
			}
		}
	case c == classDuration && o.typ != nil:
		x, isTime := asDuration(ctx, a)
		if y, ok := asDuration(ctx, b); ok && isTime {
			return cmp.Compare(x, y), nil
		}
		return o.compareAsText(ctx, a, b)
	case c == classTime:
		if x, ok := a.(time.Time); ok {
			if y, ok := b.(time.Time); ok {
				return cmp.Compare(x.UnixMicro(), y.UnixMicro()), nil
			}
		}
	}
	first, err := o.Append(ctx, nil, a)
	if err != nil {
		return 0, err
	}
	second, err := o.Append(ctx, nil, b)
	return bytes.Compare(first, second), err
}

// compareAsText is for a TIME and a string that is none.
func (o Order) compareAsText(ctx *sql.Context, a, b any) (_ int, err error) {
	var texts [2]string
	for i, v := range [...]any{a, b} {
		from := sql.Type(types.LongText)
		if _, isTime := v.(types.Timespan); isTime {
			from = o.typ
		}
		if texts[i], err = textOf(ctx, v, from); err != nil {
			return 0, err
		}
	}
	return textOrder(ctx.GetCollation()).CompareStrings(texts[0], texts[1]), nil
}

// CompareStrings is Compare for an order of those.
func (o Order) CompareStrings(a, b string) int {
	if o.class == classBytes {
		return strings.Compare(a, b)
	}
	return collation.Of(o.collation).Compare(a, b)
}
