package planner

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner/joins"
	"github.com/pkdb/pkdb/engine/internal/routine"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/write"
)

// alone returns a scope whose rows are those of one table.
func (b *binder) alone(outside *scope, stored *backend.Table) *scope {
	s := *outside
	s.block = new(block)
	t := &table{name: stored.Name(), database: stored.DatabaseName()}
	s.names = b.source(&s, t, stored.Schema(b.ctx), &joins.Source{Node: &exec.Table{Table: stored}}, false).names
	return &s
}

func (b *binder) parseStored(text string) sqlparser.Expr {
	parsed, err := dialect.Parse("SELECT "+text, false, sqlparser.ParserOptions{})
	b.check(err)
	return argument(parsed.Tree.(*sqlparser.Select).SelectExprs[0])
}

// storedExpression binds a default, a check or a generated column of a table.
func (b *binder) storedExpression(t *table, text string) sql.Expression {
	defer func(strict *sql.Context, unread backend.Permit) { b.ctx, t.unread = strict, unread }(b.ctx, t.unread)
	b.ctx, t.unread = scalar.Tolerating(b.ctx), nil
	return b.value(&scope{block: new(block), names: t.names(), sees: -1}, b.parseStored(text))
}

// target returns what a statement needs to change a table's rows.
func (b *binder) target(stored *backend.Table, event routine.Event, manner write.Manner) *write.Target {
	def, own := stored.Definition(), b.alone(&scope{sees: -1}, stored).tables[0]
	manner.Lenient = manner.Lenient || manner.Ignore || !sql.LoadSqlMode(b.ctx).Strict()
	t := &write.Target{Table: stored, Editor: b.editor(stored, event), Manner: manner}
	referrers, err := stored.GetReferencedForeignKeys(b.ctx)
	if b.check(err); manner.Ignore && referrers != nil {
		t.Editor = write.Whole(t.Editor)
	}
	t.Triggers, err = b.Triggers(b.ctx, def)
	b.check(err)
	for i, c := range def.Columns {
		if c.Generated != "" {
			t.Generated = append(t.Generated, write.Assignment{Column: i, Value: b.storedExpression(own, c.Generated)})
		}
		if c.OnUpdate != "" {
			t.OnUpdate = append(t.OnUpdate, write.Assignment{Column: i, Value: b.storedExpression(own, c.OnUpdate)})
		}
	}
	for _, check := range def.Checks {
		if check.Enforced {
			t.Checks = append(t.Checks, write.Check{Name: check.Name, Condition: scalar.Condition(b.ctx, b.storedExpression(own, check.Expression))})
		}
	}
	return t
}

// editor has go-mysql-server's analyzer add the foreign keys that an event needs. An
// upsert and a REPLACE need those of an update.
func (b *binder) editor(stored *backend.Table, event routine.Event) write.Editor {
	defer backend.GuardOf(b.ctx).Reveal(b.ctx)() // the other side of a key takes no privilege
	database, err := b.Analyzer.Catalog.Database(b.ctx, stored.DatabaseName())
	b.check(err)
	var n sql.Node = plan.NewResolvedTable(stored, database, nil)
	switch event {
	case routine.Insert:
		n = plan.NewInsertInto(database, n, nil, false, nil, nil, false)
	case routine.Update:
		n = plan.NewUpdate(b.ctx, n, false, nil)
	default:
		n = plan.NewDeleteFrom(n, []sql.Node{n}, false)
	}
	n, _, err = rule(b.Analyzer, "applyForeignKeys")(b.ctx, b.Analyzer, n, nil, analyzer.DefaultRuleSelector, nil)
	b.check(err)
	keyed := n.Children()[0]
	if deletion, ok := n.(*plan.DeleteFrom); ok {
		keyed = deletion.GetDeleteTargets()[0]
	}
	if handler, ok := keyed.(*plan.ForeignKeyHandler); ok {
		return handler
	}
	return stored.GetForeignKeyEditor(b.ctx)
}

// rule returns one of an analyzer's rules, and panics if it has none of that name.
func rule(a *analyzer.Analyzer, name string) analyzer.RuleFunc {
	for _, batch := range a.Batches {
		if at := slices.IndexFunc(batch.Rules, func(r analyzer.Rule) bool { return r.Id.String() == name }); at >= 0 {
			return batch.Rules[at].Apply
		}
	}
	panic("go-mysql-server has no analyzer rule named " + name)
}

// A cell is a column of a stored table, in a block's rows.
type cell struct {
	*placed
	stored *backend.Table
	column int
}

// cellOf returns the stored column that a name means in s itself.
func (b *binder) cellOf(s *scope, name *sqlparser.ColName) cell {
	c := b.columnIn(s, name)
	if c == nil {
		b.name(&scope{block: s.block, names: s.names, sees: -1}, name)
		b.check(sql.ErrColumnNotFound.New(name.Name.String()))
	}
	source := s.sourceAt(position(c.expr))
	if source == nil {
		b.refuse(1348, "HY000", "Column '%s' is not updatable", c.name)
	}
	node, ok := source.Source.Node.(*exec.Table)
	if !ok {
		b.check(plan.ErrUpdateForTableNotSupported.New(c.table.name))
	}
	return cell{source, node.Table, position(c.expr) - source.From}
}

// defaultOf returns a column's default, which is nil if it has none.
func (b *binder) defaultOf(c cell) sql.Expression {
	if text := c.stored.Definition().Columns[c.column].Default; text != "" {
		return b.storedExpression(c.table, text)
	}
	return nil
}

// defaultOfNamed binds DEFAULT(column).
func (b *binder) defaultOfNamed(s *scope, e *sqlparser.Default) sql.Expression {
	if e.ColName == "" {
		b.check(sql.ErrSyntaxError.New("DEFAULT is not a value here"))
	}
	c := b.cellOf(s, sqlparser.NewColName(e.ColName))
	return scalar.Held(b.ctx, b.requiredDefault(c), c.stored.Definition().Columns[c.column].Type)
}

func (b *binder) requiredDefault(c cell) sql.Expression {
	column := c.stored.Definition().Columns[c.column]
	if value := b.defaultOf(c); value != nil {
		return value
	}
	if !column.Nullable {
		b.check(sql.ErrInsertIntoNonNullableDefaultNullColumn.New(column.Name))
	}
	return expression.NewLiteral(nil, types.Null)
}

func isDefault(e sqlparser.Expr) bool {
	keyword, ok := e.(*sqlparser.Default)
	return ok && keyword.ColName == ""
}

// assign binds column = value, and adds it to a list. DEFAULT adds nothing for a generated column.
func (b *binder) assign(list []write.Assignment, s *scope, c cell, value sqlparser.Expr) []write.Assignment {
	a := write.Assignment{Column: c.column}
	switch column := c.stored.Definition().Columns[c.column]; {
	case column.Generated != "" && isDefault(value):
		return list
	case column.Generated != "":
		b.check(sql.ErrGeneratedColumnValue.New(column.Name, c.stored.Name()))
	case isDefault(value):
		a.Value = b.requiredDefault(c)
	default:
		a.Value = b.value(s, value)
	}
	return append(list, a)
}

// report binds RETURNING, and returns the columns of the statement's result.
func (b *binder) report(s *scope, returning sqlparser.SelectExprs) (write.Report, sql.Schema) {
	if returning == nil {
		return write.Report{NamedID: b.insertID}, types.OkResultSchema
	}
	results := b.results(s, returning)
	return write.Report{NamedID: b.insertID, Returning: expressions(results)}, schemaOf(b.ctx, results)
}
