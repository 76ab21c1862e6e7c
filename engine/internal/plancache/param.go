package plancache

import (
	"context"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A param is an expression whose value is set before each run.
type param struct {
	name  string
	value *value
}

var (
	_ scalar.Parameter       = (*param)(nil)
	_ sql.Expression         = (*param)(nil)
	_ sql.CollationCoercible = (*param)(nil)
)

func (p *param) StandsForLiteral()                       {}
func (p *param) Children() []sql.Expression              { return nil }
func (p *param) Resolved() bool                          { return true }
func (p *param) String() string                          { return p.name }
func (p *param) Type(*sql.Context) sql.Type              { return p.value.typ }
func (p *param) IsNullable(*sql.Context) bool            { return p.value.v == nil }
func (p *param) Eval(*sql.Context, sql.Row) (any, error) { return p.value.v, nil }

func (p *param) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) { return p, nil }

func (p *param) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return expression.NewLiteral(p.value.v, p.value.typ).CollationCoercibility(ctx)
}

// WithResolvedChildren implements sqlparser.Injectable.
func (p *param) WithResolvedChildren(context.Context, []any) (any, error) { return p, nil }
