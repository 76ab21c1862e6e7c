package routine

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// Returned returns the expression of a function whose body is one RETURN, and otherwise nil.
func (r *Routine) Returned() sqlparser.Expr {
	only := r.body
	if b, ok := only.(*block); ok && len(b.body) == 1 {
		only = b.body[0]
	}
	if s, ok := only.(*returning); ok && s.handlers == nil {
		return s.value.Tree.(*sqlparser.Select).SelectExprs[0].(*sqlparser.AliasedExpr).Expr
	}
	return nil
}

// substitute returns the bound form of [Routine.Returned] as an expression of a call's arguments.
func (r *Routine) substitute(ctx *sql.Context, returned sql.Expression, args []sql.Expression) (sql.Expression, error) {
	e, _, err := transform.Expr(ctx, returned, func(ctx *sql.Context, e sql.Expression) (_ sql.Expression, _ transform.TreeIdentity, err error) {
		v, isParameter := e.(*variable)
		if !isParameter {
			return e, transform.SameTree, nil
		}
		e, err = fitted(ctx, args[v.slot], v.typ, v.name)
		return e, transform.NewTree, err
	})
	if err != nil {
		return nil, err
	}
	return fitted(ctx, e, r.Returns, r.Name.Name)
}

func fitted(ctx *sql.Context, e sql.Expression, to sql.Type, name string) (sql.Expression, error) {
	if from := e.Type(ctx); types.IsGeometry(from) && (to.String() == from.String() || to.String() == types.GeometryType{}.String()) {
		return e, nil
	}
	return scalar.Slot{Type: to, Name: name, Row: 1}.Fitted(ctx, e)
}
