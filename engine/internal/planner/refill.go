package planner

import (
	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/write"
)

// Refill plans what ALTER TABLE computes for each row of a table's next form: the default of
// an added column, unless that is -1, and then the generated columns. So the rows that were
// there get the values that an INSERT would give them.
func (p *Planner) Refill(ctx *sql.Context, next *backend.Table, added int) (_ backend.Refill, err error) {
	defer recoverFailure(&err)
	b := p.newBinder(ctx, Statement{})
	own, t := b.alone(&scope{sees: -1}, next).tables[0], &write.Target{Table: next}
	t.Lenient = !sql.LoadSqlMode(ctx).Strict()
	columns := next.Definition().Columns
	if added >= 0 && columns[added].Default != "" {
		t.Generated = []write.Assignment{{Column: added, Value: b.storedExpression(own, columns[added].Default)}}
	}
	for i, c := range columns {
		if c.Generated != "" {
			t.Generated = append(t.Generated, write.Assignment{Column: i, Value: b.storedExpression(own, c.Generated)})
		}
	}
	return t.Generate, nil
}
