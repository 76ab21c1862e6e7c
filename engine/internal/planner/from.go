package planner

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner/joins"
)

// A from is some of a FROM clause, bound.
type from struct {
	names
	joins.Group
}

// from binds a list of tables. The scope has those before them, which a lateral one can
// name. If optional is set, an outer join may give NULLs for them.
func (b *binder) from(s *scope, list sqlparser.TableExprs, optional bool) *from {
	all := new(from)
	for _, item := range list {
		all.add(b, b.fromItem(s.beside(all.names), item, optional))
	}
	return all
}

func (s *scope) beside(more names) *scope {
	wider := *s
	wider.names = s.and(more)
	return &wider
}

func (f *from) add(b *binder, other *from) {
	f.names = b.combine(f.names, other.names)
	f.Add(&other.Group)
}

func (b *binder) combine(left, right names) names {
	for _, t := range right.tables {
		if slices.ContainsFunc(left.tables, func(u *table) bool {
			return strings.EqualFold(t.name, u.name) && (strings.EqualFold(t.database, u.database) || t.database == "" || u.database == "")
		}) {
			b.check(sql.ErrDuplicateAliasOrTable.New(t.name))
		}
	}
	return left.and(right)
}

func (b *binder) fromItem(s *scope, item sqlparser.TableExpr, optional bool) *from {
	switch item := item.(type) {
	case *sqlparser.ParenTableExpr:
		return b.from(s, item.Exprs, optional)
	case *sqlparser.JoinTableExpr:
		return b.join(s, item, optional)
	case *sqlparser.AliasedTableExpr:
		return b.table(s, item, optional)
	case *sqlparser.TableFuncExpr:
		return b.tableFunction(s, item, optional)
	case *sqlparser.JSONTableExpr:
		return b.jsonTable(s, item)
	}
	b.check(sql.ErrUnsupportedSyntax.New(sqlparser.String(item)))
	return nil
}

func (b *binder) join(s *scope, e *sqlparser.JoinTableExpr, optional bool) *from {
	full := strings.Contains(e.Join, "full")
	keepsLeft, keepsRight := full || strings.Contains(e.Join, "left"), full || strings.Contains(e.Join, "right")
	s.asWritten = s.asWritten || e.Join == sqlparser.StraightJoinStr

	start := s.width
	left := b.fromItem(s, e.LeftExpr, optional || keepsRight)
	middle, lateral := s.width, s
	if !keepsRight {
		lateral = s.beside(left.names)
	}
	right := b.fromItem(lateral, e.RightExpr, optional || keepsLeft)
	leftPlaces, rightPlaces := exec.Places{From: start, To: middle}, exec.Places{From: middle, To: s.width}

	joined := &from{names: b.combine(left.names, right.names)}
	var on joins.Group
	switch {
	case strings.HasPrefix(e.Join, "natural"):
		var shared []string
		for _, c := range left.columns {
			if named(right.columns, c.name) != nil {
				shared = append(shared, c.name)
			}
		}
		joined.columns = b.using(&on, shared, left.columns, right.columns, keepsLeft, keepsRight)
	case e.Condition.Using != nil:
		joined.columns = b.using(&on, columnNames(e.Condition.Using), left.columns, right.columns, keepsLeft, keepsRight)
	case e.Condition.On != nil:
		inside := s.in(false, false)
		inside.names = joined.names
		defer b.within("on clause")()
		on.Require(b.condition(inside, e.Condition.On))
	}

	switch {
	case full:
		sides := [2]joins.Group{outerJoin(left, right, rightPlaces, &on), outerJoin(right, left, leftPlaces, &on)}
		joined.Items = []*joins.Item{{Places: exec.Places{From: start, To: s.width}, Full: &sides}}
	case keepsLeft:
		joined.Group = outerJoin(left, right, rightPlaces, &on)
	case keepsRight:
		joined.Group = outerJoin(right, left, leftPlaces, &on)
	default:
		joined.Add(&left.Group)
		joined.Add(&right.Group)
		joined.Add(&on)
	}
	return joined
}

func outerJoin(kept, optional *from, places exec.Places, on *joins.Group) (g joins.Group) {
	side := new(joins.Group)
	side.Add(&optional.Group)
	side.Add(on)
	g.Add(&kept.Group)
	g.Items = append(g.Items, &joins.Item{Places: places, Optional: side})
	return g
}

// using equates the columns of two sides that have the shared names. It returns the join's
// columns: one for each of those names, and then the others.
func (b *binder) using(on *joins.Group, shared []string, left, right []*column, keepsLeft, keepsRight bool) []*column {
	for _, name := range shared {
		for _, c := range named(slices.Concat(left, right), name) {
			b.reads(c)
		}
	}
	if keepsRight && !keepsLeft {
		left, right = right, left
	}
	only := func(columns []*column, name string) *column {
		found := named(columns, name)
		if found == nil {
			b.check(sql.ErrUnknownColumn.New(name, "from clause"))
		} else if len(found) > 1 {
			b.check(sql.ErrAmbiguousColumnName.New(name, []string{found[0].table.name, found[1].table.name}))
		}
		return found[0]
	}
	partners := map[*column]*column{}
	for _, name := range shared {
		partners[only(left, name)] = only(right, name)
	}
	var merged, others []*column
	for _, c := range left {
		partner := partners[c]
		if partner == nil {
			others = append(others, c)
			continue
		}
		on.Require(b.compare(sqlparser.EqualStr, c.expr, partner.expr))
		if keepsLeft && keepsRight {
			c = &column{name: c.name, table: c.table, expr: b.borrow(callOf("coalesce", Inject(c.expr), Inject(partner.expr)))}
		}
		merged, right = append(merged, c), slices.DeleteFunc(slices.Clone(right), func(r *column) bool { return r == partner })
	}
	return slices.Concat(merged, others, right)
}

func columnNames(list sqlparser.Columns) []string {
	names := make([]string, len(list))
	for i, name := range list {
		names[i] = name.String()
	}
	return names
}

// source gives a table of any kind its places in the block's rows.
func (b *binder) source(s *scope, t *table, schema sql.Schema, source *joins.Source, optional bool) *from {
	if len(s.sources) == joins.MaxTables {
		b.refuse(1116, "HY000", "Too many tables; a join can use only %d", joins.MaxTables)
	}
	item := &joins.Item{Places: exec.Places{From: s.width, To: s.width + len(schema)}, Source: source}
	columns := make([]column, len(schema))
	t.columns, source.Columns = make([]*column, 0, len(schema)), make([]sql.Expression, len(schema))
	for i, c := range schema {
		source.Columns[i] = expression.NewGetFieldWithTable(item.From+i, 0, c.Type, t.database, t.name, c.Name, c.Nullable || optional)
		if columns[i] = (column{c.Name, source.Columns[i], t, c, nil}); !c.HiddenSystem {
			t.columns = append(t.columns, &columns[i])
		}
	}
	s.width = item.To
	t.sources = []*placed{{Item: item, table: t, optional: optional}}
	s.sources = append(s.sources, t.sources[0])
	return &from{t.names(), joins.Group{Items: []*joins.Item{item}}}
}

// A placed is a table that has places of its own in a block's rows.
type placed struct {
	*joins.Item
	table    *table
	optional bool
	// query is set if it is a derived table that only this block reads.
	query *query
	// focus is set if it is a table of information_schema that a condition can spare work.
	focus func(condition sql.Expression)
	// keys are the sets of its columns that tell its rows apart, unless they are NULL.
	keys [][]int
	// permits are those on a stored table, and then on each view through which it is seen.
	permits []backend.Permit
}

func (bl *block) sourceAt(place int) *placed {
	for _, source := range bl.sources {
		if source.Has(place) {
			return source
		}
	}
	return nil
}
