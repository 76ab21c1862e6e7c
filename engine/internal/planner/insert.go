package planner

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/write"
)

// destination starts an insertion into a table, or through a view. Its scope is nil for a system table.
func (b *binder) destination(outside *scope, name sqlparser.TableName, needs []sql.PrivilegeType, overwrites bool, manner write.Manner) (*write.Insert, *scope) {
	permit := b.permitOn(name)
	for _, privilege := range needs {
		b.check(permit(privilege))
	}
	found, database := b.find(name)
	stored, ok := found.(*backend.Table)
	var shown names
	if found == nil {
		stored, shown = b.insertable(database, name, needs)
	} else if !ok {
		return nil, nil
	}
	s := b.alone(outside, stored)
	if found == nil {
		s.names = shown
	}
	s.tables[0].unread = permit
	event := routine.Insert
	if overwrites {
		event = routine.Update
	}
	n := &write.Insert{Target: b.target(stored, event, manner), KeepsZero: sql.LoadSqlMode(b.ctx).ModeEnabled(sql.NoAutoValueOnZero)}
	return n, s
}

// listColumns returns the positions of the named columns, or of all if none is named.
func (b *binder) listColumns(s *scope, names []string) (positions []int) {
	for _, c := range s.columns {
		if len(names) == 0 {
			positions = append(positions, position(c.expr))
		}
	}
	for _, name := range names {
		found := named(s.columns, name)
		if found == nil {
			b.check(sql.ErrUnknownColumn.New(name, fieldList))
		}
		if slices.Contains(positions, position(found[0].expr)) {
			b.check(sql.ErrColumnSpecifiedTwice.New(name))
		}
		positions = append(positions, position(found[0].expr))
	}
	return positions
}

// addDefaults binds those of the columns that some row leaves out.
func (b *binder) addDefaults(n *write.Insert, s *scope, alwaysGiven func(position int) bool) {
	for column, c := range n.Table.Definition().Columns {
		if at := slices.Index(n.Columns, column); c.Default == "" || at >= 0 && alwaysGiven(at) {
			continue
		}
		if a := (write.Assignment{Column: column, Value: b.defaultOf(cell{s.sources[0], n.Table, column})}); isLiteral(a.Value) {
			n.Defaults = append(n.Defaults, a)
		} else {
			a.Value = b.notingUUIDs(n.Table.Definition(), column, a.Value)
			n.Computed = append(n.Computed, a)
		}
	}
}

func (b *binder) refuseGenerated(n *write.Insert, at int) {
	if c := n.Table.Definition().Columns[n.Columns[at]]; c.Generated != "" {
		b.check(sql.ErrGeneratedColumnValue.New(c.Name, n.Table.Name()))
	}
}

func (b *binder) insert(tree *sqlparser.Insert) (func() exec.Node, sql.Schema) {
	outside := b.with(&scope{sees: -1}, tree.With)
	listed, isList := tree.Rows.(*sqlparser.AliasedValues)
	b.ignore = tree.Ignore != ""
	manner := write.Manner{Ignore: b.ignore}
	manner.RefusesNull = isList && len(listed.Values) == 1 && !manner.Ignore
	replaces, updates := tree.Action == sqlparser.ReplaceStr, tree.OnDup != nil
	n, s := b.destination(outside, tree.Table, insertNeeds(replaces, updates), replaces || updates, manner)
	if n == nil {
		return nil, nil
	}
	sql.IncrementStatusVariable(b.ctx, "Com_insert", 1)
	n.Replace, n.Columns = replaces, b.listColumns(s, columnNames(tree.Columns))
	var source *query
	if isList {
		b.listRows(n, s, listed.Values, len(tree.Columns) == 0)
	} else {
		source = b.query(outside, tree.Rows.(sqlparser.SelectStatement))
		if len(source.columns) != len(n.Columns) {
			b.check(sql.ErrInsertIntoMismatchValueCount.New())
		}
		for i, c := range source.columns {
			b.refuseGenerated(n, i)
			if source.scope != nil && !source.scope.distinct {
				c.expr = scalar.Storing(b.ctx, c.expr, n.Table.Definition().Columns[n.Columns[i]].Type)
			}
			n.Types = append(n.Types, c.expr.Type(b.ctx))
		}
	}
	b.addDefaults(n, s, func(at int) bool {
		return !slices.ContainsFunc(n.Values, func(row []sql.Expression) bool { return row[at] == nil })
	})
	if tree.OnDup != nil {
		both := b.upsertScope(n, s, listed, source)
		n.OnDuplicate = []write.Assignment{}
		for _, a := range tree.OnDup {
			n.OnDuplicate = b.assign(n.OnDuplicate, both, b.cellOf(s, a.Name), a.Expr)
		}
	}
	var columns sql.Schema
	n.Report, columns = b.report(s, tree.Returning)
	return func() exec.Node {
		if source != nil {
			n.Input = source.build(use{})
		}
		return n
	}, columns
}

// listRows binds VALUES. An empty row is all defaults, if no column has been named.
func (b *binder) listRows(n *write.Insert, s *scope, rows sqlparser.Values, unnamed bool) {
	n.Values = make([][]sql.Expression, len(rows))
	for r, row := range rows {
		if len(row) != len(n.Columns) && (len(row) > 0 || !unnamed) {
			b.check(sql.ErrInsertIntoMismatchValueCount.New())
		}
		n.Values[r] = make([]sql.Expression, len(n.Columns))
		for i, e := range row {
			if !isDefault(e) {
				b.refuseGenerated(n, i)
				n.Values[r][i] = b.notingUUIDs(n.Table.Definition(), n.Columns[i], b.value(s, e))
			}
		}
	}
}

// upsertScope returns the scope of ON DUPLICATE KEY UPDATE. Beside the stored row, it has
// the one that could not be inserted, and the tables of an ungrouped SELECT.
func (b *binder) upsertScope(n *write.Insert, own *scope, listed *sqlparser.AliasedValues, source *query) *scope {
	s := own.in(false, false)
	moved := func(c *column, t *table, name string, place int) *column {
		field := expression.NewGetFieldWithTable(place, 0, c.expr.Type(b.ctx), t.database, t.name, name, true)
		t.columns = append(t.columns, &column{name: name, expr: field, table: t})
		return t.columns[len(t.columns)-1]
	}
	s.inserted = &table{name: "VALUES"}
	for _, c := range own.columns {
		moved(c, s.inserted, c.name, own.width+position(c.expr))
	}
	if listed != nil && !listed.As.IsEmpty() {
		if listed.Columns != nil && len(listed.Columns) != len(n.Columns) {
			b.check(sql.ErrColumnCountMismatch.New())
		}
		alias := &table{name: listed.As.String()}
		for _, c := range own.columns {
			if at := slices.Index(n.Columns, position(c.expr)); listed.Columns == nil {
				moved(c, alias, c.name, own.width+position(c.expr))
			} else if at >= 0 {
				s.columns = append(slices.Clip(s.columns), moved(c, alias, listed.Columns[at].String(), own.width+position(c.expr)))
			}
		}
		s.tables = b.combine(own.names, alias.names()).tables
	}
	if source != nil && source.scope != nil && !source.scope.grouped() {
		from := source.scope
		for _, t := range from.tables {
			copied := &table{name: t.name, database: t.database}
			for _, c := range t.columns {
				moved(c, copied, c.name, 2*own.width+len(from.results)+len(from.extra))
				from.extra = append(from.extra, c.expr)
			}
			s.names = s.and(copied.names())
		}
	}
	return s
}

// insertedValue binds VALUES(column), which is NULL outside an upsert.
func (b *binder) insertedValue(s *scope, name *sqlparser.ColName) sql.Expression {
	for owner := s; owner != nil; owner = owner.outer {
		if owner.inserted != nil {
			found := named(owner.inserted.columns, name.Name.String())
			if found == nil {
				b.check(sql.ErrColumnNotFound.New(name.Name.String()))
			}
			return b.pass(found[0].expr, owner, s)
		}
	}
	b.name(s, name)
	return expression.NewLiteral(nil, types.Null)
}
