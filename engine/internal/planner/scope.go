package planner

import (
	"reflect"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/storage"
)

// maxDepth is how deep subqueries can be nested, as in MySQL.
const maxDepth = 63

// A scope says what names mean, in one clause of one block.
type scope struct {
	*block
	names
	ctes *cte

	// outer is the scope in which the block stands, and call the block's plan. Of the
	// scopes out there, those deeper than sees are hidden.
	outer       *scope
	call        *exec.Subplan
	depth, sees int

	// aliases are the results that a name can also mean.
	aliases []*column
	// earlier are the results before the one being bound, which its subqueries can name.
	earlier []*column
	// mayAggregate and mayWindow say whether the clause can have those functions.
	mayAggregate, mayWindow bool
	// inHaving is set in HAVING, outside the arguments of aggregates.
	inHaving bool
	// inserted has the row of an upsert that could not be inserted.
	inserted *table
	// computing counts the merged tables around it that compute their results.
	computing int
}

// names are what a part of FROM makes visible.
type names struct {
	tables []*table
	// columns are those that * stands for, and that need no qualifier.
	columns []*column
}

func (n names) and(other names) names {
	return names{slices.Concat(n.tables, other.tables), slices.Concat(n.columns, other.columns)}
}

// A table is one item of FROM, under the name by which it is known there.
type table struct {
	name, database string
	columns        []*column
	// sources have its rows: its own, or those of a query that was merged.
	sources []*placed
	// readOnly is set on a derived table or a common table expression, as against a view.
	readOnly bool
	// system says that its columns keep their own case in a result, as information_schema's do.
	system bool
	// unread is set on a table of a write, until the right to read it has been checked.
	unread backend.Permit
}

func (t *table) names() names { return names{[]*table{t}, t.columns} }

func (t *table) is(name sqlparser.TableName) bool {
	return strings.EqualFold(t.name, name.Name.String()) && (name.DbQualifier.IsEmpty() || strings.EqualFold(t.database, name.DbQualifier.String()))
}

// A column is a name for an expression over a block's rows.
type column struct {
	name string
	expr sql.Expression
	// table is the one that it belongs to, and origin the column that it is there, if any.
	table  *table
	origin *sql.Column
	// stored is set if that is a column of a stored table.
	stored *storage.Table
}

// position returns the place that an expression is, or -1.
func position(e sql.Expression) int {
	if field, ok := e.(*expression.GetField); ok {
		return field.Index()
	}
	return -1
}

func named(columns []*column, name string) (found []*column) {
	for _, c := range columns {
		if strings.EqualFold(c.name, name) {
			found = append(found, c)
		}
	}
	return found
}

// nested returns the scope of a subplan within s. It can see s itself if lateral is set.
func (b *binder) nested(s *scope, lateral bool) *scope {
	if s.depth == maxDepth {
		b.refuse(1473, "HY000", "Too high level of nesting for select")
	}
	b.numbered++
	inner := &scope{ctes: s.ctes, outer: s, depth: s.depth + 1, sees: s.depth}
	if inner.call = (&exec.Subplan{Number: b.numbered, Ignore: b.ignore, Frame: b.frame.NewFrame()}); !lateral {
		inner.sees--
	}
	return inner
}

// in returns s for a clause that may have aggregates, or windows too.
func (s *scope) in(aggregates, windows bool) *scope {
	clause := *s
	clause.mayAggregate, clause.mayWindow, clause.inHaving = aggregates, windows, false
	return &clause
}

// lookUp returns what a name means in s or a scope around it, or nil.
func (b *binder) lookUp(s *scope, name *sqlparser.ColName) sql.Expression {
	for owner, limit := s, s.depth; owner != nil; owner, limit = owner.outer, min(limit, owner.sees) {
		if owner.depth <= limit {
			c := b.columnIn(owner, name)
			if found := named(owner.earlier, name.Name.String()); c == nil && owner != s && found != nil && name.Qualifier.IsEmpty() {
				c = owner.reuse(b.ctx, found[0])
			}
			if c != nil {
				b.reads(c)
				b.levels |= 1 << owner.depth
				return b.pass(c.expr, owner, s)
			}
		}
	}
	return nil
}

// pass hands an expression of owner's block in to s, as an argument of each subplan between.
func (b *binder) pass(e sql.Expression, owner, s *scope) sql.Expression {
	if s.depth == owner.depth {
		return e
	}
	return s.call.Take(b.ctx, b.pass(e, owner, s.outer))
}

// columnIn returns what a name means in s itself, or nil.
func (b *binder) columnIn(s *scope, name *sqlparser.ColName) *column {
	var found []*column
	if name.Qualifier.IsEmpty() {
		found = named(s.columns, name.Name.String())
	} else {
		for _, t := range s.tables {
			if t.is(name.Qualifier) {
				found = append(found, named(t.columns, name.Name.String())...)
			}
		}
	}
	if s.inHaving && !b.aggregating {
		// Only what is grouped or selected can be named, and a key is preferred to an alias.
		if keys := slices.DeleteFunc(slices.Clone(found), func(c *column) bool { return !s.groupsBy(c.expr) }); len(keys) == 1 {
			return keys[0]
		}
		if alias := b.alias(s, name); alias != nil {
			return alias
		}
		found = slices.DeleteFunc(found, func(c *column) bool { return !s.shows(c.expr) })
	}
	switch len(found) {
	case 0:
		return b.alias(s, name)
	case 1:
		return found[0]
	}
	var tables []string
	for _, c := range found {
		tables = append(tables, c.table.name)
	}
	worded := mysql.NewSQLError(mysql.ERNonUniq, "23000", "Column '%s' in %s is ambiguous", name.Name.String(), b.clause)
	b.check(sql.ErrAmbiguousColumnName.Wrap(worded, name.Name.String(), tables))
	return nil
}

// alias returns the result that a name means, or nil.
func (b *binder) alias(s *scope, name *sqlparser.ColName) *column {
	found := named(s.aliases, name.Name.String())
	if found == nil || !name.Qualifier.IsEmpty() {
		return nil
	}
	for _, other := range found[1:] {
		if position(found[0].expr) >= 0 && !same(found[0].expr, other.expr) {
			b.check(sql.ErrAmbiguousColumnOrAliasName.New(name.Name.String()))
		}
	}
	return s.reuse(b.ctx, found[0])
}

// same reports whether two expressions of one block are written alike, and read the same.
// Their text cannot tell, since two tables can have one name.
func same(a, b sql.Expression) bool {
	if position(a) >= 0 || position(b) >= 0 {
		return position(a) == position(b)
	}
	if reflect.TypeOf(a) != reflect.TypeOf(b) || a.String() != b.String() {
		return false
	}
	switch a := a.(type) {
	case *exec.Outer:
		return a.Is(b.(*exec.Outer))
	case *expression.Literal:
		return reflect.TypeOf(a.Value()) == reflect.TypeOf(b.(*expression.Literal).Value())
	}
	return slices.EqualFunc(a.Children(), b.Children(), same)
}

// name binds a column or a variable.
func (b *binder) name(s *scope, name *sqlparser.ColName) sql.Expression {
	if e := b.lookUp(s, name); e != nil {
		return e
	}
	if strings.HasPrefix(name.Name.String(), "@") || strings.HasPrefix(name.Qualifier.Name.String(), "@") {
		return b.variable(name)
	}
	written := strings.TrimPrefix(name.Qualifier.Name.String()+"."+name.Name.String(), ".")
	worded := mysql.NewSQLError(mysql.ERBadFieldError, "42S22", "Unknown column '%s' in '%s'", written, b.clause)
	for ; s != nil && !name.Qualifier.IsEmpty(); s = s.outer {
		if slices.ContainsFunc(s.tables, func(t *table) bool { return t.is(name.Qualifier) }) {
			b.check(sql.ErrTableColumnNotFound.Wrap(worded, name.Qualifier.Name.String(), name.Name.String()))
		}
	}
	b.check(sql.ErrColumnNotFound.Wrap(worded, written))
	return nil
}

const fieldList = "field list"

// within names the clause that is being bound, until leave is called.
func (b *binder) within(clause string) (leave func()) {
	outer := b.clause
	b.clause = clause
	return func() { b.clause = outer }
}
