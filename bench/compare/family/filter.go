package family

import (
	"strings"

	"github.com/pkdb/pkdb/bench/compare/tree"
)

// filter reads one table, by conditions that its indexes can often answer.
func filter(g *generator) *tree.Statement {
	s := pick[supplier](g, g.bare, g.table)(maxWork)
	f := alone(s, nil)
	if g.chance(50) {
		return g.finish(g.selection(f, 1, 3))
	}
	f.where = append(f.where, g.logic(2, func() tree.Node { return g.indexRange(s) }))
	if g.chance(25) {
		return &tree.Statement{Root: tree.Format("SELECT {} FROM {}{}", g.word("*", "*", "COUNT(*)"), s, conjunction(" WHERE ", f.where))}
	}
	return g.finish(g.selection(f, 0, 1))
}

// indexed returns the first few columns of one of a table's indexes.
func (g *generator) indexed(s source) (columns []expr) {
	keys := s.table.UniqueKeys()
	for _, index := range s.table.Indexes {
		keys = append(keys, index.Parts)
	}
	if keys == nil {
		return some(g, 1, s.columns)
	}
	key := pick(g, keys...)
	for _, part := range key[:g.between(1, len(key))] {
		name, _, _ := strings.Cut(strings.TrimSuffix(part, " DESC"), "(")
		columns = append(columns, s.column(name))
	}
	return columns
}

// indexRange fixes the leading columns of an index, and tests the next once or twice.
func (g *generator) indexRange(s source) tree.Node {
	columns := g.indexed(s)
	if len(columns) > 1 && g.chance(20) {
		return g.tupleTest(columns)
	}
	last := columns[len(columns)-1]
	test := g.test(last)
	if g.chance(30) {
		test = combine(test, g.word("AND", "OR"), g.test(last))
	}
	for _, c := range columns[:len(columns)-1] {
		test = combine(pick(g, tree.Format("{} = {}", c, g.literal(c.domain)), g.test(c)), "AND", test)
	}
	return test
}
