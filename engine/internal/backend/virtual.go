package backend

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// go-mysql-server wraps a table that has a virtual column, and then finds no CHECK
// constraints on it. We store every column anyway, so it is told of virtual ones only
// where it must know: to change definitions, and to use an index on an expression.
// This file makes up for the wrapper in those cases.

// What a generated column has under Extra, as in MySQL.
const (
	extraVirtual = "VIRTUAL GENERATED"
	extraStored  = "STORED GENERATED"
)

// markGenerated completes the description of a generated column.
func markGenerated(described *sql.Column, c storage.Column, def *storage.Table, defining bool) {
	described.Virtual = c.Virtual && (defining || c.Hidden && len(def.Checks) == 0)
	if c.Generated != "" && !c.Hidden {
		if described.Extra = extraStored; c.Virtual {
			described.Extra = extraVirtual
		}
	}
}

// IsVirtual reports whether a column was declared so, however it is marked.
func IsVirtual(c *sql.Column) bool {
	return c.Virtual || c.HiddenSystem || c.Generated != nil && c.Extra == extraVirtual
}

// unwrapped returns a table without the wrapper, or n itself if it has none.
func unwrapped(n *plan.ResolvedTable) *plan.ResolvedTable {
	wrapper, wrapped := n.Table.(*plan.VirtualColumnTable)
	if !wrapped {
		return n
	}
	bare := *n
	bare.Table = wrapper.Underlying()
	return &bare
}

// RevealConstraints lets the analyzer find the constraints that a plan drops.
func RevealConstraints(ctx *sql.Context, root sql.Node) (sql.Node, transform.TreeIdentity, error) {
	return transform.Node(ctx, root, unwrapConstrained)
}

func unwrapConstrained(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
	switch drop := n.(type) {
	case *plan.DropCheck:
		bare := *drop
		bare.Table = unwrapped(drop.Table)
		return &bare, transform.NewTree, nil
	case *plan.DropConstraint:
		if table, ok := drop.Child.(*plan.ResolvedTable); ok {
			bare, err := drop.WithChildren(ctx, unwrapped(table))
			return bare, transform.NewTree, err
		}
	}
	return n, transform.SameTree, nil
}

// checksHaveColumns keeps the columns that a check uses, which go-mysql-server cannot see to.
func checksHaveColumns(def *storage.Table) error {
	for _, check := range def.Checks {
		for t := range sqltext.Tokens(check.Expression) {
			if t.Kind == sqltext.Name && !slices.ContainsFunc(def.Columns, func(c storage.Column) bool { return strings.EqualFold(sqltext.QuoteName(c.Name), t.Text) }) {
				const erDependentByCheck = 3959
				return mysql.NewSQLError(erDependentByCheck, mysql.SSUnknownSQLState, "Check constraint '%s' uses column %s, hence column cannot be dropped or renamed", check.Name, t.Text)
			}
		}
	}
	return nil
}
