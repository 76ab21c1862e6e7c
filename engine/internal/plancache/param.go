package plancache

import (
	"context"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A param is an expression whose value is set before each run.
type param struct {
	name  string
	value *value
	plan  *Plan
}

var (
	_ scalar.Parameter       = (*param)(nil)
	_ sql.Expression         = (*param)(nil)
	_ sql.CollationCoercible = (*param)(nil)
)

func (p *param) StandsForLiteral()                       {}
func (p *param) Children() []sql.Expression              { return nil }
func (p *param) Resolved() bool                          { return true }
func (p *param) Type(*sql.Context) sql.Type              { return p.value.typ }
func (p *param) IsNullable(*sql.Context) bool            { return p.value.v == nil }
func (p *param) Eval(*sql.Context, sql.Row) (any, error) { return p.value.v, nil }

// String tells it from all others while it is planned. Later, it is for an error's message, which
// shows the value as it would show a literal. The parser negates those that are not integers.
func (p *param) String() string {
	if !p.plan.usable {
		return p.name
	}
	text := expression.NewLiteral(p.value.v, p.value.typ).String()
	if magnitude, negative := strings.CutPrefix(text, "-"); negative && p.value.kind != signed && p.plan.template.lifted != "" {
		return "-(" + magnitude + ")"
	}
	return text
}

func (p *param) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) { return p, nil }

func (p *param) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return expression.NewLiteral(p.value.v, p.value.typ).CollationCoercibility(ctx)
}

// WithResolvedChildren implements sqlparser.Injectable.
func (p *param) WithResolvedChildren(context.Context, []any) (any, error) { return p, nil }
