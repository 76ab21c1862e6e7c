package backend

import (
	"cmp"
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
	if add, ok := n.(*plan.CreateCheck); ok && !add.Check.IsNotValid {
		// It would test the rows with its own operators. CheckNeeds does that.
		untested, check := *add, *add.Check
		untested.Check, check.IsNotValid = &check, true
		return r.Builder.Build(ctx, &untested, row)
	}
	clause, ok := n.(sql.SchemaTarget)
	if _, isBlock := n.(*plan.Block); !ok || isBlock {
		return nil, nil
	}
	table := TableUnder(n)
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

// TableUnder returns the stored table that a node alters or describes, or nil.
func TableUnder(n sql.Node) (table *Table) {
	if resolved, ok := n.(*plan.ResolvedTable); ok {
		table, _ = sql.GetUnderlyingTable(resolved.Table).(*Table)
	}
	for _, child := range n.Children() {
		table = cmp.Or(table, TableUnder(child))
	}
	return table
}
