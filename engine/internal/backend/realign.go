package backend

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
)

// Realign is the sql.NodeExecBuilder that goes ahead of Builder. Each clause of
// an ALTER TABLE is planned against the columns that go-mysql-server expects the
// earlier clauses to leave, and it misplaces those that were added FIRST. The
// clause would then copy values into the wrong columns.
type Realign struct{ Builder sql.NodeExecBuilder }

// Build implements sql.NodeExecBuilder. It leaves all other nodes to Builder.
func (r Realign) Build(ctx *sql.Context, n sql.Node, row sql.Row) (sql.RowIter, error) {
	if s := sessionOf(ctx); s == nil || !s.Statement.Altering {
		return nil, nil
	}
	if check := withAllColumns(n); check != nil {
		return r.Builder.Build(ctx, check, row)
	}
	clause, ok := n.(sql.SchemaTarget)
	if _, isBlock := n.(*plan.Block); !ok || isBlock {
		return nil, nil
	}
	var table *Table
	eachSource(n, func(t *Table) { table = t })
	if table == nil {
		return nil, nil
	}
	def := table.latest(ctx).def
	byPosition := func(a, b *sql.Column) int { return def.Column(a.Name) - def.Column(b.Name) }
	if slices.IsSortedFunc(clause.TargetSchema(), byPosition) {
		return nil, nil
	}
	realigned, err := clause.WithTargetSchema(slices.SortedStableFunc(slices.Values(clause.TargetSchema()), byPosition))
	if err != nil {
		return nil, err
	}
	return r.Builder.Build(ctx, realigned, row)
}
