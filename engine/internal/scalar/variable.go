package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// SetVariable gives a user's variable a value of some type. It keeps only the type's class,
// and a text's collation. Dates and members of an ENUM are to come as text.
func SetVariable(ctx *sql.Context, name string, value any, typ sql.Type) error {
	kept := types.ApproximateTypeFromValue(value)
	switch {
	case value == nil:
	case types.IsBinaryType(typ):
		kept = types.LongBlob
	case types.IsTextOnly(typ):
		collation := ctx.GetCollation() // the types of settings have none
		if text, ok := typ.(sql.TypeWithCollation); ok {
			collation = text.Collation()
		}
		kept = types.CreateLongText(collation)
	}
	return ctx.SetUserVariable(ctx, name, value, kept)
}
