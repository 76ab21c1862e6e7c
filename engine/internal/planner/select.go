package planner

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/dialect"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner/joins"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A block is one SELECT, or the rows of an UPDATE or a DELETE, bound.
type block struct {
	// width is the number of places that have been given out, of which the first belong
	// to the sources.
	width   int
	sources []*placed
	from    joins.Group

	keys       []sql.Expression
	aggregates []*exec.Aggregate
	having     []sql.Expression
	windows    []*exec.Window
	// named are the definitions of the WINDOW clause.
	named sqlparser.Window
	// computes are the volatile results that other clauses name.
	computes []*exec.Compute
	order    scalar.Keys
	results  []*column
	// extra are further values to end each row with, which DISTINCT ignores.
	extra    []sql.Expression
	distinct bool
	page     *exec.Page

	// asWritten is set by STRAIGHT_JOIN, and repeats by a recursion.
	asWritten, repeats, countsAll bool
	// writes says that its rows are to be changed.
	writes bool
}

func (bl *block) grouped() bool { return bl.keys != nil || bl.aggregates != nil }

// place gives out one more.
func (bl *block) place(typ sql.Type, name string, nullable bool) *expression.GetField {
	bl.width++
	return expression.NewGetField(bl.width-1, typ, name, nullable)
}

// reuse returns a result for another clause to name. If it is volatile, both then read it
// from a place where it is computed once.
func (bl *block) reuse(ctx *sql.Context, result *column) *column {
	if scalar.Volatile(result.expr) {
		field := bl.place(scalar.TypeOf(ctx, result.expr), result.name, true)
		bl.computes, result.expr = append(bl.computes, &exec.Compute{Value: result.expr, Place: field.Index()}), field
	}
	return result
}

// groupsBy reports whether e is one of the keys, and shows whether HAVING can name it.
func (bl *block) groupsBy(e sql.Expression) bool {
	return slices.ContainsFunc(bl.keys, func(key sql.Expression) bool { return same(e, key) })
}

func (bl *block) shows(e sql.Expression) (shown bool) {
	for _, key := range bl.keys {
		exec.Reads(key, func(place int) { shown = shown || place == position(e) })
	}
	return shown || slices.ContainsFunc(bl.results, func(c *column) bool { return same(e, c.expr) })
}

// rows starts a block, and binds its FROM and its WHERE.
func (b *binder) rows(outside *scope, bl *block, tables sqlparser.TableExprs, where *sqlparser.Where) *scope {
	s := *outside
	s.block = bl
	f := b.from(&s, tables, false)
	if s.names, bl.from = f.names, f.Group; where != nil {
		defer b.within("where clause")()
		bl.from.Require(b.condition(&s, where.Expr))
	}
	if !b.plain {
		b.narrowSubtables(bl, bl.from.Conditions)
	}
	return &s
}

func (b *binder) selection(outside *scope, tree *sqlparser.Select) *query {
	if tree.QueryOpts.DistinctOn != nil {
		b.check(backend.Unsupported("DISTINCT ON"))
	}
	bl := &block{named: tree.Window, distinct: tree.QueryOpts.Distinct, asWritten: tree.QueryOpts.StraightJoinHint}
	b.countsAll = b.countsAll || tree.QueryOpts.SQLCalcFoundRows
	bl.countsAll = tree.QueryOpts.SQLCalcFoundRows && outside.depth == 0
	s := b.rows(outside, bl, tree.From, tree.Where)
	if tree.Lock != nil {
		for _, name := range tree.Lock.Tables {
			if !slices.ContainsFunc(s.tables, func(t *table) bool { return t.is(name) }) {
				b.check(sql.ErrUnresolvedTableLock.New(name.Name.String()))
			}
		}
	}
	for _, w := range tree.Window {
		b.inherited(bl, w, nil)
	}
	bl.results = b.results(s.in(true, true), tree.SelectExprs)
	s.aliases = bl.results
	for _, key := range tree.GroupBy {
		bl.keys = append(bl.keys, b.groupKey(s, key))
	}
	if tree.Having != nil {
		clause := s.in(true, false)
		clause.inHaving = true
		var all joins.Group
		leave := b.within("having clause")
		all.Require(b.condition(clause, tree.Having.Expr))
		leave()
		if bl.having = all.Conditions; bl.readsWindow(bl.having...) {
			b.refuse(3594, "HY000", "You cannot use the alias of an expression containing a window function in this context")
		}
	}
	bl.order, bl.page = b.orderBy(s.in(true, true), tree.OrderBy), b.limit(s, tree.Limit)
	if sql.LoadSqlMode(b.ctx).OnlyFullGroupBy() {
		b.checkGrouping(bl)
	}

	q := &query{columns: bl.results, rows: 1, keys: bl.uniqueResults(), scope: s, build: func(u use) exec.Node { return b.build(bl, u) }}
	if bl.keys != nil || !bl.grouped() {
		for _, source := range bl.sources {
			q.rows = max(q.rows, source.Source.Rows)
		}
	}
	if bl.page != nil {
		q.rows = min(q.rows, guessedRows)
	} else if bl.windows == nil && bl.computes == nil {
		q.narrow = func(condition sql.Expression, first int) { b.narrow(bl, condition, first) }
	} else if len(bl.windows) == 1 && bl.computes == nil {
		q.narrow = bl.narrowRanks
	}
	return q
}

// narrow adds a reader's condition to a block's WHERE, if it reads only columns that come
// through as they are, and keeps or drops each group as a whole.
func (b *binder) narrow(bl *block, condition sql.Expression, first int) {
	safe := true
	exec.Reads(condition, func(place int) {
		e := bl.results[place-first].expr
		// Strings that a grouping takes for one may differ to the condition.
		b.check(b.ctx.Err())
		whole := !bl.grouped() && !bl.distinct || scalar.OrderOf(b.ctx, e).Exact() && (!bl.grouped() || bl.groupsBy(e))
		safe = safe && whole && bl.sourceAt(position(e)) != nil
	})
	if safe && !slices.ContainsFunc(bl.results, func(c *column) bool { return scalar.Volatile(c.expr) }) {
		inner := b.substitute(condition, first, expressions(bl.results))
		bl.from.Require(inner)
		b.narrowSubtables(bl, []sql.Expression{inner})
	}
}

// results binds a select list. A subquery in it can name the results before it.
func (b *binder) results(s *scope, list sqlparser.SelectExprs) (results []*column) {
	defer b.within(fieldList)()
	for _, item := range list {
		star, isStar := item.(*sqlparser.StarExpr)
		if !isStar {
			results = append(results, b.resultOf(s, item.(*sqlparser.AliasedExpr), results))
			continue
		}
		columns := s.columns
		if !star.TableName.IsEmpty() {
			at := slices.IndexFunc(s.tables, func(t *table) bool { return t.is(star.TableName) })
			if at < 0 {
				b.check(sql.ErrUnknownTable.New(star.TableName.Name.String()))
			}
			columns = s.tables[at].columns
		} else if s.tables == nil {
			b.check(sql.ErrNoTablesUsed.New())
		}
		for _, c := range columns {
			b.reads(c)
			copied := *c
			results = append(results, &copied)
		}
	}
	return results
}

func (b *binder) resultOf(s *scope, item *sqlparser.AliasedExpr, earlier []*column) *column {
	clause := *s
	clause.earlier = earlier
	result := &column{expr: b.value(&clause, item.Expr), name: item.InputExpression}
	switch e := unparenthesized(item.Expr).(type) {
	case *sqlparser.ColName:
		if c := b.columnIn(s, e); c != nil {
			if result.name, result.table, result.origin, result.stored = e.Name.String(), c.table, c.origin, c.stored; c.table != nil && c.table.system {
				result.name = c.name
			}
		} else if _, isOuter := result.expr.(*exec.Outer); isOuter {
			result.name = e.Name.String()
		}
	case *sqlparser.SQLVal:
		if e.Type == sqlparser.StrVal && item.InputExpression == "" {
			result.name = string(e.Val)
			return result.as(item.As)
		}
	}
	if alias, ok := result.expr.(*expression.Alias); ok { // NAME_CONST
		result.name, result.expr = alias.Name(), alias.Child
	}
	if result.name == "" && item.As.IsEmpty() {
		result.name = sqlparser.String(item.Expr)
	}
	return result.as(item.As)
}

func (c *column) as(alias sqlparser.ColIdent) *column {
	c.name = cmp.Or(alias.String(), c.name)
	return c
}

// ordinal returns the result that e counts to, or nil if it is not a whole number.
func (b *binder) ordinal(s *scope, e sqlparser.Expr) *column {
	number, ok := b.param(unparenthesized(e)).(*sqlparser.SQLVal)
	if !ok || number.Type != sqlparser.IntVal || number.Val[0] == '-' || s.writes {
		return nil
	}
	n, _ := strconv.Atoi(string(number.Val))
	if n < 1 || n > len(s.aliases) {
		b.check(sql.ErrColumnNotFound.New(string(number.Val)))
	}
	return s.reuse(b.ctx, s.aliases[n-1])
}

func (b *binder) groupKey(s *scope, e sqlparser.Expr) (key sql.Expression) {
	defer b.within("group statement")()
	if call, ok := e.(*sqlparser.FuncExpr); ok && call.Name.Lowered() == dialect.Rollup {
		b.check(backend.Unsupported("WITH ROLLUP"))
	}
	if result := b.ordinal(s, e); result != nil {
		key = result.expr
	} else if name, ok := unparenthesized(e).(*sqlparser.ColName); ok && len(named(s.columns, name.Name.String())) > 1 && b.alias(s, name) != nil {
		key = b.alias(s, name).expr // the select list says which is meant
	} else {
		key = b.value(s, e)
	}
	if s.readsAggregate(key) || s.readsWindow(key) {
		b.refuse(1056, "42000", "Can't group on '%s'", sqlparser.String(e))
	}
	return key
}

// orderBy leaves out the keys that are literals. A name alone means a result, before a column.
func (b *binder) orderBy(s *scope, list sqlparser.OrderBy) (keys scalar.Keys) {
	defer b.within("order clause")()
	for _, item := range list {
		result := b.ordinal(s, item.Expr)
		if name, ok := unparenthesized(item.Expr).(*sqlparser.ColName); ok {
			result = b.alias(s, name)
		}
		if result == nil {
			result = &column{expr: b.value(s, item.Expr)}
		}
		if _, isLiteral := result.expr.(*expression.Literal); !isLiteral {
			keys = append(keys, b.sortKey(result.expr, item))
		}
	}
	return keys
}

func (b *binder) sortKey(e sql.Expression, item *sqlparser.Order) scalar.Key {
	return scalar.Key{Expr: e, Order: scalar.OrderOf(b.ctx, e), Descending: strings.EqualFold(item.Direction, sqlparser.DescScr)}
}

func (b *binder) limit(s *scope, clause *sqlparser.Limit) *exec.Page {
	if clause == nil {
		return nil
	}
	bare := &scope{block: new(block), depth: s.depth, sees: -1}
	page := &exec.Page{Count: b.value(bare, clause.Rowcount)}
	if clause.Offset != nil {
		page.Offset = b.value(bare, clause.Offset)
	}
	return page
}
