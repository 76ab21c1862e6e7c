package wire

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/engine/internal/pushdown"
)

// explainColumns are those of MySQL's plain EXPLAIN.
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
	notes []string
}

// A survey lists the reads of a plan, in the order in which EXPLAIN shows them.
type survey struct {
	reads  []tableRead
	blocks int64
	seen   map[*exec.Subplan]bool
}

func surveyPlan(root exec.Node) []tableRead {
	s := &survey{seen: map[*exec.Subplan]bool{}}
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

// addSearch adds a node or an expression, if it searches a tree.
func (s *survey) addSearch(candidate fmt.Stringer, alias string, in block) bool {
	if searcher, ok := candidate.(pushdown.Searcher); ok {
		if access, used := searcher.Access(); used {
			s.reads = append(s.reads, tableRead{in, cmp.Or(alias, access.Table), "range", access.Index, -1, access, true})
			return true
		}
	}
	return false
}

func (s *survey) visit(n exec.Node, in block) {
	kind := "SUBQUERY"
	switch ordinary := pushdown.Ordinary(n).(type) {
	case *exec.Table:
		if !s.addSearch(n, ordinary.Alias, in) {
			s.reads = append(s.reads, readOf(ordinary, in))
		}
	case *exec.Size:
		s.reads = append(s.reads, readOf(ordinary.Table, in))
	case *exec.Foreign:
		if !s.addSearch(ordinary.Node, "", in) {
			s.reads = append(s.reads, tableRead{block: in, table: ordinary.Name, method: "ALL", rows: -1})
		}
	case *exec.JSONTable:
		s.reads = append(s.reads, tableRead{block: in, table: ordinary.Name, method: "ALL", rows: -1})
	case *exec.Derived:
		kind = "DERIVED"
	case *exec.Filter:
		in.notes = append(slices.Clip(in.notes), "Using where")
	}
	for _, input := range n.Inputs() {
		s.visit(*input, in)
	}
	for _, e := range n.Expressions() {
		s.visitExpression(e, block{id: in.id, kind: in.kind})
	}
	for _, p := range exec.Subplans(n) {
		if !s.seen[p] {
			s.seen[p] = true
			s.visit(p.Root, s.newBlock(kind))
		}
	}
}

func (s *survey) visitExpression(e sql.Expression, in block) {
	s.addSearch(e, "", in)
	for _, child := range e.Children() {
		s.visitExpression(child, in)
	}
}

func readOf(n *exec.Table, in block) tableRead {
	read := tableRead{block: in, table: n.Alias, method: "ALL", rows: -1}
	if n.Ranges == nil {
		rows, _, _ := n.Table.RowCount(nil)
		read.rows = int64(rows)
		return read
	}
	read.key = n.Ranges.Index.Name
	switch joined := slices.ContainsFunc(n.Expressions(), exec.ReadsRow); {
	case n.Ranges.Columns == nil:
		read.method = "index"
	case n.Ranges.Unique && joined:
		read.method, read.rows = "eq_ref", 1
	case n.Ranges.Unique:
		read.method, read.rows = "const", 1
	case joined:
		read.method = "ref"
	default:
		read.method = "range"
	}
	return read
}

// explainsAsTree reports whether an EXPLAIN prints the plan, as against MySQL's table.
func explainsAsTree(ast *sqlparser.Explain) (bool, error) {
	switch strings.ToLower(ast.ExplainFormat) {
	case "", sqlparser.TraditionalStr:
		return ast.Plan || ast.Analyze, nil
	case sqlparser.TreeStr, "debug", "estimates":
		return true, nil
	}
	return false, backend.Unsupported("EXPLAIN FORMAT=" + ast.ExplainFormat)
}

func (s *Session) explain(ctx *sql.Context, stmt *Statement, ast *sqlparser.Explain, params Params, out Sink) error {
	asTree, err := explainsAsTree(ast)
	if err != nil {
		return err
	}
	s.ClearWarnings()
	planned, err := s.plan(ctx, planner.Statement{Tree: ast.Statement, Text: stmt.text, Params: params})
	if planned == nil || err != nil {
		return cmp.Or(err, backend.Unsupported("EXPLAIN of this statement"))
	}
	if !asTree {
		return explainReads(ctx, surveyPlan(planned.Root), out)
	}
	if ast.Analyze {
		exec.Count(&planned.Root)
		err = planned.Run(ctx, func(sql.Row) error { return nil })
	}
	out.Start(ctx, plan.DescribePlanSchema, false)
	for _, line := range exec.Print(planned.Root) {
		err = cmp.Or(err, out.Row(ctx, sql.Row{line}))
	}
	return err
}

func explainReads(ctx *sql.Context, reads []tableRead, out Sink) error {
	out.Start(ctx, explainColumns, false)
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
