package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/internal/floattype"
)

// A FLOAT(M,D) or a DOUBLE(M,D) is rounded when it is stored, and shows D digits as text.
// What is computed from it is a plain float.

func isFixedFloat(typ sql.Type) bool { return floattype.Is(typ) }

// clampFixedFloat is clamp for such a type.
func clampFixedFloat(ctx *sql.Context, v any, to sql.Type) (any, bool) {
	return to.(floattype.Fixed).Nearest(asFloat(ctx, v))
}

func fixedFloatAsText(from sql.Type) Conversion {
	fixed := from.(floattype.Fixed)
	return func(ctx *sql.Context, v any) (any, error) { return fixed.Format(asFloat(ctx, v)), nil }
}
