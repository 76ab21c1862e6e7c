package backend

import (
	"errors"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"

	"github.com/pkdb/pkdb/storage"
)

// Locking says how a statement locks the rows it takes from a table. The zero
// value takes no locks.
type Locking struct {
	Mode storage.LockMode
	// SkipLocked passes over rows that others hold.
	SkipLocked bool
}

// admit is called on each row read, and reports whether the statement may see
// it. It locks the row unless a lockRows node is there to do that, which spares
// the rows that a filter turns down.
func (t *Table) admit(ctx *sql.Context, id uint64, row sql.Row) (bool, error) {
	if !t.Locking() {
		return true, nil
	}
	txn := sessionOf(ctx).Statement.Txn
	if t.locking.SkipLocked && txn.Contended(t.def, id, t.locking.Mode) {
		return false, nil
	}
	if t.lockedAbove {
		return true, nil
	}
	return true, t.lock(ctx, row)
}

func (t *Table) lock(ctx *sql.Context, row sql.Row) error {
	txn := sessionOf(ctx).Statement.Txn
	row, err := t.stamps.stored(ctx, t.def, row)
	if err == nil {
		err = txn.Lock(ctx, t.def, row, t.locking.Mode)
	}
	if t.locking.SkipLocked && (errors.Is(err, storage.ErrLocked) || txn.Stale()) {
		// Another transaction got to the row since it was read. Rows that were
		// passed over in its favour are out of reach now, so start again.
		txn.Restart()
		return storage.ErrStale
	}
	return err
}

// awaitKey makes a locking lookup of a unique key wait for an uncommitted row.
func (t *Table) awaitKey(ctx *sql.Context, ix *storage.Index, key sql.Row) error {
	if !t.Locking() || t.locking.SkipLocked {
		return nil
	}
	return sessionOf(ctx).Statement.Txn.AwaitKey(ctx, t.def, ix, key, t.locking.Mode)
}

// PlanLocks adds to an analyzed plan the locking of the rows that it updates,
// deletes or reads FOR UPDATE. Locking them only on writing would miss a row
// that an UPDATE leaves as it is, and come too late for a foreign key's check.
func PlanLocks(ctx *sql.Context, root sql.Node) (sql.Node, error) {
	s, err := running(ctx)
	if err != nil {
		return nil, err
	}
	if !markWrites(ctx, root) && s.Statement.Locks == nil {
		return root, nil
	}
	if locked, err := addLockRows(ctx, root); locked != nil || err != nil {
		return locked, err
	}
	return root, nil
}

// markWrites prepares the tables that a plan changes, and reports whether any is
// to be locked.
func markWrites(ctx *sql.Context, root sql.Node) (locks bool) {
	transform.InspectWithOpaque(ctx, root, func(ctx *sql.Context, n sql.Node) bool {
		switch n := n.(type) {
		case *plan.Update:
			compareExactly(ctx, n.Child)
			locks = !n.IsJoin && lockTargets(n.Child, nil) || locks
		case *plan.DeleteFrom:
			var targets []sql.Node
			if n.HasExplicitTargets() {
				targets = n.GetDeleteTargets()
			}
			locks = lockTargets(n.Child, targets) || locks
		case *plan.InsertInto:
			if n.OnDupExprs.HasUpdates() {
				compareExactly(ctx, n.Destination)
			}
			// The source is not among the children, and holds any BEFORE triggers.
			locks = markWrites(ctx, n.Source) || locks
		}
		return true
	})
	return locks
}

// eachSource visits the tables whose rows flow straight into n.
func eachSource(n sql.Node, visit func(*Table)) {
	if t := SourceOf(n); t != nil {
		visit(t)
		return
	}
	switch n := n.(type) {
	case *plan.SubqueryAlias:
	case *plan.TriggerExecutor:
		eachSource(n.Left(), visit)
	default:
		for _, child := range n.Children() {
			eachSource(child, visit)
		}
	}
}

// lockTargets marks the tables under source for locking: all of them, or those
// that are among targets.
func lockTargets(source sql.Node, targets []sql.Node) (marked bool) {
	names := map[string]bool{}
	for _, target := range targets {
		eachSource(target, func(t *Table) { names[strings.ToLower(t.Name())] = true })
	}
	eachSource(source, func(t *Table) {
		if targets == nil || names[strings.ToLower(t.Name())] {
			t.locking, marked = Locking{Mode: storage.Exclusive}, true
		}
	})
	return marked
}

// SourceOf returns the table whose whole rows n yields, or nil.
func SourceOf(n sql.Node) *Table {
	switch n := n.(type) {
	case RowSource:
		return n.SourceTable()
	case *plan.Filter:
		return SourceOf(n.Child)
	case *plan.TableAlias:
		return SourceOf(n.Child)
	case *plan.IndexedTableAccess:
		return SourceOf(n.TableNode)
	case *plan.ResolvedTable:
		t, _ := sql.GetUnderlyingTable(n.Table).(*Table)
		return t
	}
	return nil
}

// addLockRows returns nil if there is nothing to lock under n.
func addLockRows(ctx *sql.Context, n sql.Node) (sql.Node, error) {
	if t := SourceOf(n); t != nil {
		if !t.Locking() {
			return nil, nil
		}
		t.lockedAbove = true
		return &lockRows{plan.UnaryNode{Child: n}, t}, nil
	}
	if insert, ok := n.(*plan.InsertInto); ok {
		source, err := addLockRows(ctx, insert.Source)
		if source == nil {
			return nil, err
		}
		return insert.WithSource(source), nil
	}
	children, changed := slices.Clone(n.Children()), false
	for i, child := range children {
		locked, err := addLockRows(ctx, child)
		if err != nil {
			return nil, err
		}
		if locked != nil {
			children[i], changed = locked, true
		}
	}
	if !changed {
		return nil, nil
	}
	return n.WithChildren(ctx, children...)
}

// lockRows locks each row of a table that passes through it.
type lockRows struct {
	plan.UnaryNode
	table *Table
}

var _ sql.ExecBuilderNode = (*lockRows)(nil)

func (n *lockRows) IsReadOnly() bool { return true }

func (n *lockRows) Schema(ctx *sql.Context) sql.Schema { return n.Child.Schema(ctx) }

func (n *lockRows) String() string {
	p := sql.NewTreePrinter()
	_ = p.WriteNode("LockRows")
	_ = p.WriteChildren(n.Child.String())
	return p.String()
}

func (n *lockRows) WithChildren(_ *sql.Context, children ...sql.Node) (sql.Node, error) {
	if len(children) != 1 {
		return nil, sql.ErrInvalidChildrenNumber.New(n, len(children), 1)
	}
	return &lockRows{plan.UnaryNode{Child: children[0]}, n.table}, nil
}

func (n *lockRows) BuildRowIter(ctx *sql.Context, b sql.NodeExecBuilder, outer sql.Row) (sql.RowIter, error) {
	rows, err := b.Build(ctx, n.Child, outer)
	return &lockingIter{rows, n.table}, err
}

type lockingIter struct {
	sql.RowIter
	table *Table
}

func (it *lockingIter) Next(ctx *sql.Context) (sql.Row, error) {
	row, err := it.RowIter.Next(ctx)
	if err != nil {
		return nil, err
	}
	// In a subquery or a trigger, the outer row comes first.
	return row, it.table.lock(ctx, row[len(row)-len(it.table.def.Columns):])
}
