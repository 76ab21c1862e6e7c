package wire

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/pushdown"
)

// explainColumns are those of MySQL's plain EXPLAIN, which go-mysql-server fills
// with one dummy row.
var explainColumns = sql.Schema{
	{Name: "id", Type: types.Int64}, {Name: "select_type", Type: types.Text},
	{Name: "table", Type: types.Text, Nullable: true}, {Name: "partitions", Type: types.Text, Nullable: true},
	{Name: "type", Type: types.Text, Nullable: true}, {Name: "possible_keys", Type: types.Text, Nullable: true},
	{Name: "key", Type: types.Text, Nullable: true}, {Name: "key_len", Type: types.Text, Nullable: true},
	{Name: "ref", Type: types.Text, Nullable: true}, {Name: "rows", Type: types.Int64, Nullable: true},
	{Name: "filtered", Type: types.Float64, Nullable: true}, {Name: "Extra", Type: types.Text, Nullable: true},
}

// A tableRead is one way in which a plan reads a table.
type tableRead struct {
	block       block
	table       string
	method, key string
	// rows is known only for a full scan or a single row, and otherwise -1.
	rows   int64
	search pushdown.Access
	pushed bool
}

// A block is a query block, as seen from a node within it.
type block struct {
	id    int64
	kind  string
	alias string
	notes []string
}

// A survey lists the reads of a plan, in the order in which EXPLAIN shows them.
type survey struct {
	ctx    *sql.Context
	reads  []tableRead
	blocks int64
}

func surveyPlan(ctx *sql.Context, root sql.Node) []tableRead {
	s := &survey{ctx: ctx}
	s.visit(root, s.newBlock("PRIMARY"))
	if s.blocks == 1 {
		for i := range s.reads {
			s.reads[i].block.kind = "SIMPLE"
		}
	}
	return s.reads
}

func (s *survey) newBlock(kind string) block {
	s.blocks++
	return block{id: s.blocks, kind: kind}
}

func (s *survey) addSearch(candidate any, in block) bool {
	if searcher, ok := candidate.(pushdown.Searcher); ok {
		if access, used := searcher.Access(); used {
			s.reads = append(s.reads, tableRead{in, cmp.Or(in.alias, access.Table), "range", access.Index, -1, access, true})
			return true
		}
	}
	return false
}

func (s *survey) visit(n sql.Node, in block) {
	if s.addSearch(n, in) {
		return
	}
	switch n := n.(type) {
	case *plan.ResolvedTable:
		if !plan.IsDualTable(n.Table) {
			s.reads = append(s.reads, tableRead{block: in, table: cmp.Or(in.alias, n.Name()), method: "ALL", rows: s.size(n)})
		}
	case *plan.IndexedTableAccess:
		s.reads = append(s.reads, s.indexRead(n, in))
	case *plan.TableAlias:
		in.alias = n.Name()
	case *plan.SubqueryAlias:
		in = s.newBlock("DERIVED")
	case *plan.Filter:
		in.notes = append(slices.Clip(in.notes), "Using where")
	case *plan.InsertInto:
		s.visit(n.Source, in)
		return
	case *plan.Values:
		return
	}
	for _, child := range n.Children() {
		s.visit(child, in)
	}
	if owner, ok := n.(sql.Expressioner); ok {
		for _, e := range owner.Expressions() {
			s.visitExpression(e, in)
		}
	}
}

func (s *survey) visitExpression(e sql.Expression, in block) {
	if e == nil {
		return
	}
	if subquery, ok := e.(*plan.Subquery); ok {
		s.visit(subquery.Query, s.newBlock("SUBQUERY"))
	}
	s.addSearch(e, block{id: in.id, kind: in.kind})
	for _, child := range e.Children() {
		s.visitExpression(child, in)
	}
}

func (s *survey) size(n *plan.ResolvedTable) int64 {
	if counted, ok := sql.GetUnderlyingTable(n.Table).(sql.StatisticsTable); ok {
		if rows, _, err := counted.RowCount(s.ctx); err == nil {
			return int64(rows)
		}
	}
	return -1
}

func (s *survey) indexRead(n *plan.IndexedTableAccess, in block) tableRead {
	read := tableRead{block: in, table: cmp.Or(in.alias, n.Name()), method: "ref", key: n.Index().ID(), rows: -1}
	switch single := pushdown.FindsByKey(s.ctx, n); {
	case n.IsStatic() && single:
		read.method, read.rows = "const", 1
	case n.IsStatic():
		read.method = "range"
	case single:
		read.method, read.rows = "eq_ref", 1
	}
	return read
}

// explain gives out the table of a plain EXPLAIN.
func explain(ctx *sql.Context, query sql.Node, out Sink) error {
	out.Start(ctx, explainColumns, false)
	reads := surveyPlan(ctx, query)
	if len(reads) == 0 {
		reads = []tableRead{{block: block{id: 1, kind: "SIMPLE", notes: []string{"No table is read"}}, rows: -1}}
	}
	for _, r := range reads {
		notes := slices.Compact(r.block.notes)
		if r.pushed {
			notes = append([]string{r.search.Kind.String()}, notes...)
		}
		row := sql.Row{r.block.id, r.block.kind, r.table, nil, r.method, r.key, r.key, nil, nil, r.rows, nil, strings.Join(notes, "; ")}
		for i, v := range row {
			if v == "" || v == int64(-1) {
				row[i] = nil
			}
		}
		if err := out.Row(ctx, row); err != nil {
			return err
		}
	}
	return nil
}
