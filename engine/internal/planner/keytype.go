package planner

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// KeyType implements backend.Binder. It is the widest that judges values as the expression's
// own type does, so that no guess at a result's size can refuse a row.
func (p *Planner) KeyType(ctx *sql.Context, table *backend.Table, text string) (_ sql.Type, err error) {
	defer recoverFailure(&err)
	b := p.newBinder(ctx, Statement{})
	typ := scalar.TypeOf(ctx, b.storedExpression(b.alone(&scope{sees: -1}, table).tables[0], text))
	if types.IsJSON(typ) || types.IsGeometry(typ) {
		b.refuse(3753, "42000", "Cannot create a functional index on a function that returns a JSON or GEOMETRY value.")
	}
	return widest(typ), nil
}

func widest(typ sql.Type) sql.Type {
	switch {
	case types.IsTextOnly(typ):
		return types.CreateLongText(typ.(sql.StringType).Collation())
	case types.IsText(typ):
		return types.LongBlob
	case types.IsDecimal(typ):
		return types.MustCreateColumnDecimalType(types.DecimalTypeMaxPrecision, typ.(sql.DecimalType).Scale())
	case types.IsFloat(typ):
		return types.Float64
	case types.IsSigned(typ):
		return types.Int64
	case types.IsUnsigned(typ):
		return types.Uint64
	}
	return typ
}

// keysHold reports whether the column behind an index has an expression's very values. An earlier
// release took its type from go-mysql-server, which may round them or compare them otherwise.
func keysHold(ctx *sql.Context, column sql.Type, e sql.Expression) bool {
	typ := scalar.TypeOf(ctx, e)
	exact := types.IsInteger(typ) && (types.IsInteger(column) || types.IsDecimal(column))
	return !scalar.HasMoreDigits(e) && (exact || widest(typ).Equals(widest(column)))
}
