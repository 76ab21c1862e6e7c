package scalar

import (
	"bytes"
	"cmp"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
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
		return asDecimal(ctx, a).Cmp(asDecimal(ctx, b)), nil
	case c == classFloat:
		return cmp.Compare(asFloat(ctx, a), asFloat(ctx, b)), nil
	case c == classText, c == classBytes:
		if x, ok := a.(string); ok {
			if y, ok := b.(string); ok {
				return o.compareText(x, y), nil
			}
		}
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

func (o Order) compareText(a, b string) int {
	if o.class == classBytes {
		return strings.Compare(a, b)
	}
	weigh := o.collation.Sorter()
	for a != "" && b != "" {
		x, xSize := utf8.DecodeRuneInString(a)
		y, ySize := utf8.DecodeRuneInString(b)
		if x != y {
			if order := cmp.Compare(uint32(weigh(x))+1, uint32(weigh(y))+1); order != 0 {
				return order
			}
		}
		a, b = a[xSize:], b[ySize:]
	}
	return cmp.Compare(len(a), len(b))
}
