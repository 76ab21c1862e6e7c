package planner

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/engine/internal/write"
)

// A modification is an UPDATE or a DELETE being bound.
type modification struct {
	*scope
	node *write.Modify
	// changed has the source of each of the node's parts.
	changed []*placed
}

// modify binds the clauses that choose the rows. It returns nil if they are a system table's.
func (b *binder) modify(privilege sql.PrivilegeType, with *sqlparser.With, tables sqlparser.TableExprs, where *sqlparser.Where, order sqlparser.OrderBy, limit *sqlparser.Limit) *modification {
	s := b.rows(b.with(&scope{sees: -1}, with), &block{writes: true}, tables, where)
	if f, system := s.sources[0].Source.Node.(*exec.Foreign); system && len(s.sources) == 1 {
		if _, ours := f.Node.(sql.TableFunction); ours {
			b.refuse(1036, "HY000", "Table '%s' is read only", f.Name)
		}
		b.writes(s.sources[0], privilege, sql.PrivilegeType_Select)
		return nil
	}
	s.order, s.page = b.orderBy(s, order), b.limit(s, limit)
	return &modification{scope: s, node: &write.Modify{Joins: len(s.sources) > 1}}
}

// part returns the one that changes a source, which must be a stored table.
func (b *binder) part(m *modification, source *placed) *write.Part {
	if at := slices.Index(m.changed, source); at >= 0 {
		return m.node.Parts[at]
	}
	stored := source.Source.Node.(*exec.Table).Table
	stored.ForUpdate()
	event, privilege := routine.Update, sql.PrivilegeType_Update
	if m.node.Deletes {
		event, privilege = routine.Delete, sql.PrivilegeType_Delete
	}
	b.writes(source, privilege)
	p := &write.Part{Target: b.target(stored, event, write.Manner{Ignore: b.ignore}), Places: source.Places}
	m.changed, m.node.Parts = append(m.changed, source), append(m.node.Parts, p)
	return p
}

func (b *binder) finishModification(m *modification, returning sqlparser.SelectExprs) (func() exec.Node, sql.Schema) {
	n := m.node
	for _, t := range m.tables {
		if t.unread != nil && !slices.ContainsFunc(t.sources, func(source *placed) bool { return slices.Contains(m.changed, source) }) {
			b.check(t.unread(sql.PrivilegeType_Select)) // its rows are still counted
		}
	}
	// A cascade can reach another of the statement's tables, or come back to the same.
	referrers, err := n.Parts[0].Table.GetReferencedForeignKeys(b.ctx)
	b.check(err)
	n.Rereads = len(n.Parts) > 1 || referrers != nil && n.Parts[0].Table.Definition().ForeignKeys != nil
	for _, source := range m.changed {
		table := source.Source.Node.(*exec.Table)
		table.WithID = (n.Joins || n.Rereads) && table.Table.Definition().PrimaryKey() == nil
	}
	if returning != nil && n.Joins {
		b.check(sql.ErrUnsupportedFeature.New("RETURNING from a join"))
	}
	var columns sql.Schema
	n.Report, columns = b.report(m.scope, returning)
	return func() exec.Node {
		n.Input = paged(b.buildRows(m.block, use{}), m.page, false)
		return n
	}, columns
}

func (b *binder) update(tree *sqlparser.Update) (func() exec.Node, sql.Schema) {
	b.ignore = tree.Ignore != ""
	m := b.modify(sql.PrivilegeType_Update, tree.With, tree.TableExprs, tree.Where, tree.OrderBy, tree.Limit)
	if m == nil {
		return nil, nil
	}
	sql.IncrementStatusVariable(b.ctx, "Com_update", 1)
	for _, a := range tree.Exprs {
		c := b.cellOf(m.scope, a.Name)
		if t := b.columnIn(m.scope, a.Name).table; t.readOnly {
			b.check(plan.ErrUpdateForTableNotSupported.New(t.name))
		}
		p := b.part(m, c.placed)
		p.Set = b.assign(p.Set, m.scope, c, a.Expr)
	}
	return b.finishModification(m, tree.Returning)
}

func (b *binder) delete(tree *sqlparser.Delete) (func() exec.Node, sql.Schema) {
	b.ignore = slices.ContainsFunc(tree.Comments, func(comment []byte) bool { return string(comment) == dialect.Ignore })
	m := b.modify(sql.PrivilegeType_Delete, tree.With, tree.TableExprs, tree.Where, tree.OrderBy, tree.Limit)
	if m == nil {
		return nil, nil
	}
	sql.IncrementStatusVariable(b.ctx, "Com_delete", 1)
	if m.node.Deletes = true; b.ignore {
		m.node.Quota, m.page = m.page, nil
	}
	targets := m.tables
	if tree.Targets != nil {
		targets = nil
	}
	for _, name := range tree.Targets {
		at := slices.IndexFunc(m.tables, func(t *table) bool { return t.is(name) })
		if at < 0 {
			b.refuse(1109, "42S02", "Unknown table '%s' in MULTI DELETE", name.Name.String())
		}
		if slices.Contains(targets, m.tables[at]) {
			b.check(sql.ErrDuplicateAliasOrTable.New(name.Name.String()))
		}
		targets = append(targets, m.tables[at])
	}
	for _, t := range targets {
		var stored bool
		if len(t.sources) == 1 && !t.readOnly {
			_, stored = t.sources[0].Source.Node.(*exec.Table)
		}
		if !stored {
			b.refuse(1288, "HY000", "The target table %s of the DELETE is not updatable", t.name)
		}
		b.part(m, t.sources[0])
	}
	return b.finishModification(m, tree.Returning)
}
