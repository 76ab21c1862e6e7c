package mend

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A veil has the value of an expression, and hides from go-mysql-server what kind
// of expression that is. It may also give it another type.
type veil struct {
	sql.Expression
	typ sql.Type
}

var _ scalar.Transparent = (*veil)(nil)

func (v *veil) Transparent()               {}
func (v *veil) Type(*sql.Context) sql.Type { return v.typ }
func (v *veil) Children() []sql.Expression { return []sql.Expression{v.Expression} }

func (v *veil) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return sql.GetCoercibility(ctx, v.Expression)
}

func (v *veil) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	if len(children) != 1 {
		return nil, sql.ErrInvalidChildrenNumber.New(v, len(children), 1)
	}
	return &veil{children[0], v.typ}, nil
}
