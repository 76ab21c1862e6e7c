package backend

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/internal/timetype"
	"github.com/pkdb/pkdb/storage"
)

// A TimeConverter converts a value other than NULL for a strict write, where it is a date or
// a time, or its column is. The column's name and the row's number are for its errors.
type TimeConverter func(ctx *sql.Context, v any, from, to sql.Type, column string, row int) (any, error)

func isTemporal(typ sql.Type) bool { return types.IsTime(typ) || timetype.Is(typ) }

// A retyping is a change of a column's type, for which go-mysql-server would convert its
// values wrongly.
type retyping struct {
	position int
	name     string
	from, to sql.Type
	rows     int
}

// newRetyping returns nil unless a change of column is one.
func newRetyping(def *storage.Table, old, column *sql.Column) *retyping {
	// go-mysql-server finds the new positions between two ENUMs, and needs the old ones.
	if old == nil || column == nil || old.Type.Equals(column.Type) || types.IsEnum(old.Type) && types.IsEnum(column.Type) {
		return nil
	}
	if !NeedsSpelling(old.Type, column.Type) && !isTemporal(old.Type) && !isTemporal(column.Type) {
		return nil
	}
	return &retyping{position: def.Column(old.Name), name: column.Name, from: old.Type, to: column.Type}
}

// apply does nothing if r is nil.
func (r *retyping) apply(ctx *sql.Context, row sql.Row) (err error) {
	if r == nil {
		return nil
	}
	r.rows++
	switch v := row[r.position]; {
	case v == nil:
	case isTemporal(r.from) || isTemporal(r.to):
		row[r.position], err = sessionOf(ctx).ConvertTime(ctx, v, r.from, r.to, r.name, r.rows)
	default:
		row[r.position], err = Spell(ctx, v, r.from, r.to)
	}
	return err
}

// checkTimeDefault refuses a constant default that no INSERT could store.
func checkTimeDefault(ctx *sql.Context, c *sql.Column) error {
	if c.Default == nil || !isTemporal(c.Type) {
		return nil
	}
	if literal, ok := c.Default.Expr.(*expression.Literal); ok && literal.Value() != nil {
		if _, err := sessionOf(ctx).ConvertTime(ctx, literal.Value(), literal.Type(ctx), c.Type, c.Name, 1); err != nil {
			return mysql.NewSQLError(mysql.ERInvalidDefault, "42000", "Invalid default value for '%s'", c.Name)
		}
	}
	return nil
}
