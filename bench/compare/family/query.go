package family

import (
	"slices"

	"github.com/pkdb/pkdb/bench/compare/schema"
	"github.com/pkdb/pkdb/bench/compare/tree"
)

// A query is a SELECT in the making.
type query struct {
	from
	distinct        bool
	outputs         []output
	groupBy, having []tree.Node
	windows         []tree.Node
	// terms is what the clauses after HAVING may use.
	terms []expr
	// order is ORDER BY with its LIMIT, and total is set if it leaves no ties that show.
	order *tree.Joint
	total bool
}

// An output is an item of the select list.
type output struct {
	expr
	alias string
	joint *tree.Joint
}

func newQuery(f from) *query { return &query{from: f, terms: f.scope.columns} }

// selection returns a query with a filter and a few outputs.
func (g *generator) selection(f from, leastConditions, mostConditions int) *query {
	q := newQuery(f)
	q.where = append(q.where, g.conditions(q.scope, leastConditions, mostConditions)...)
	for range g.between(1, 4) {
		g.show(q, g.value(q.scope.columns))
	}
	return q
}

// show adds e to the select list, under a name of its own.
func (g *generator) show(q *query, e expr) output {
	o := output{expr: e, alias: g.name("col")}
	o.joint = tree.Optional(tree.Format("{} AS {}", e, tree.Text(o.alias)))
	q.outputs = append(q.outputs, o)
	return o
}

// insist adds e to the select list, where pruning must leave it.
func (g *generator) insist(q *query, e expr) output {
	o := output{expr: e, alias: g.name("col")}
	o.joint = tree.Either(tree.Format("{} AS {}", e, tree.Text(o.alias)))
	q.outputs = append(q.outputs, o)
	return o
}

// reference returns the alias or the position of an output. It is pruned with the output.
func (g *generator) reference(q *query, o output) tree.Node {
	if g.chance(60) {
		return o.joint.With(tree.Text(o.alias))
	}
	joints := q.selectList()
	return o.joint.With(tree.Ordinal(joints[:slices.Index(joints, o.joint)]))
}

func (q *query) selectList() (joints []*tree.Joint) {
	for _, o := range q.outputs {
		joints = append(joints, o.joint)
	}
	return joints
}

// loosen marks that a row may stand for any that equals it.
func (q *query) loosen() {
	for i := range q.outputs {
		q.outputs[i].expr = q.outputs[i].representative()
	}
}

// exact reports whether the outputs can be compared in SQL.
func (q *query) exact() bool {
	return !slices.ContainsFunc(q.outputs, func(o output) bool { return o.kind() == schema.Opaque })
}

func (q *query) dedupe() {
	if q.exact() {
		q.distinct, q.key = true, nil
		q.loosen()
	}
}

func (g *generator) direction() tree.Node { return g.sometimes(35, " DESC") }

// sortKeys returns up to most keys that may leave ties, and can be pruned.
func (g *generator) sortKeys(terms []expr, most int) (keys []tree.Node) {
	for _, term := range some(g, g.between(0, most), terms) {
		keys = append(keys, tree.Optional(tree.Concat(term, g.direction())))
	}
	return keys
}

// totalOrder returns the keys of a total order: any of terms, and then all of key.
func (g *generator) totalOrder(terms []expr, key []tree.Node) tree.Node {
	keys, direction := g.sortKeys(terms, 2), g.direction()
	for _, part := range key {
		keys = append(keys, tree.Suffixed(part, direction))
	}
	return tree.Clause(" ORDER BY ", ", ", keys...)
}

// byOutputs returns an order in which only equal rows tie.
func (g *generator) byOutputs(q *query) tree.Node {
	q.loosen()
	var keys []tree.Node
	for _, o := range shuffled(g, q.outputs) {
		keys = append(keys, tree.Suffixed(g.reference(q, o), g.direction()))
	}
	return tree.Clause(" ORDER BY ", ", ", keys...)
}

// sort orders q totally, if it can be, and adds limit. Nothing may be shown afterwards.
func (g *generator) sort(q *query, limit tree.Node) {
	var order tree.Node
	switch {
	case q.key != nil && (g.chance(75) || !q.exact()):
		terms := q.terms
		if o := pick(g, q.outputs...); o.kind() != schema.Opaque && g.chance(30) {
			terms = []expr{{Node: tree.Text(o.alias)}}
		}
		order = g.totalOrder(terms, q.key)
	case q.exact():
		order = g.byOutputs(q)
	default:
		return
	}
	q.order, q.total = tree.Optional(tree.Concat(order, tree.Optional(limit))), true
}

func (g *generator) limit() tree.Node {
	switch g.IntN(6) {
	case 0:
		return tree.Format(" LIMIT {} OFFSET {}", g.count(1, 10), g.count(0, 5))
	case 1:
		return tree.Format(" LIMIT {}, {}", g.count(0, 5), g.count(0, 10))
	case 2:
		return tree.Text(" LIMIT 1")
	}
	return tree.Format(" LIMIT {}", g.count(1, 12))
}

// finish sometimes sorts q and sometimes limits it, and returns it as a statement.
func (g *generator) finish(q *query) *tree.Statement {
	if g.chance(35) {
		g.sort(q, pick[tree.Node](g, nothing, g.limit()))
	}
	return q.statement()
}

func (q *query) statement() *tree.Statement {
	s := &tree.Statement{Root: q.node(), Caseless: q.loose()}
	if q.total {
		s.Order = q.order
	}
	return s
}

func (q *query) loose() bool {
	return slices.ContainsFunc(q.outputs, func(o output) bool { return o.loose })
}

func (q *query) node() tree.Node {
	var distinct, order tree.Node = nothing, nothing
	if q.distinct {
		distinct = tree.Optional(tree.Text("DISTINCT "))
	}
	if q.order != nil {
		order = q.order
	}
	return tree.Format("SELECT {}{} FROM {}{}{}", distinct, tree.List(q.selectList()...), q.clauses(), tree.Clause(" WINDOW ", ", ", q.windows...), order)
}

// clauses returns what follows FROM, as far as HAVING.
func (q *query) clauses() tree.Node {
	return tree.Concat(q.tables, conjunction(" WHERE ", q.where), tree.Clause(" GROUP BY ", ", ", q.groupBy...), conjunction(" HAVING ", q.having))
}

// relation returns q in parentheses, to be read as a table.
func (q *query) relation() relation { return q.relationOf(q.node()) }

// relationOf returns body, which has the columns of q, to be read as a table.
func (q *query) relationOf(body tree.Node) relation {
	r := relation{Node: tree.Format("({})", body), rows: q.rows}
	for _, o := range q.outputs {
		r.columns = append(r.columns, expr{domain: o.domain, name: o.alias, loose: o.loose})
	}
	return r
}
