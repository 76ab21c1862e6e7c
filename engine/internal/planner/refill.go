package planner

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/write"
)

var _ backend.Binder = (*Planner)(nil)

// Refill plans what ALTER TABLE computes for each row of a table's next form: the values of the
// columns whose types change, the default of an added one, and then the generated ones. So the
// rows that were there get the values that an INSERT would give them.
func (p *Planner) Refill(ctx *sql.Context, r backend.Rewrite) (_ backend.Refill, err error) {
	defer recoverFailure(&err)
	b := p.newBinder(ctx, Statement{})
	own, t := b.alone(&scope{sees: -1}, r.Next).tables[0], &write.Target{Table: r.Next}
	t.Lenient = !sql.LoadSqlMode(ctx).Strict()
	assign := func(column int, value sql.Expression) {
		t.Generated = append(t.Generated, write.Assignment{Column: column, Value: value})
	}
	columns := r.Next.Definition().Columns
	for _, i := range r.Retyped {
		var value sql.Expression = expression.NewGetField(i, r.Sources[i], columns[i].Name, true)
		switch from, to := r.Sources[i], columns[i].Type; {
		case !types.IsText(to):
		case types.IsTextOnly(from) && types.IsBinaryType(to):
			value = scalar.Convert(ctx, value, types.LongBlob) // the bytes of its character set
		case types.IsFloat(from):
			value = scalar.Convert(ctx, value, types.LongText) // the digits that it shows
		}
		if columns[i].Generated == "" {
			assign(i, value)
		}
	}
	for i, c := range columns {
		if r.Sources[i] == nil && c.Default != "" {
			assign(i, b.storedExpression(own, c.Default))
		}
	}
	for i, c := range columns {
		if c.Generated != "" {
			assign(i, b.storedExpression(own, c.Generated))
		}
	}
	return t.Generate, nil
}

// Condition implements backend.Binder.
func (p *Planner) Condition(ctx *sql.Context, table *backend.Table, text string) (_ sql.Expression, err error) {
	defer recoverFailure(&err)
	b := p.newBinder(ctx, Statement{})
	return scalar.Condition(ctx, b.storedExpression(b.alone(&scope{sees: -1}, table).tables[0], text)), nil
}
