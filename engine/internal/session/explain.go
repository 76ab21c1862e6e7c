package session

import (
	"cmp"
	"encoding/json"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner"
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

// An explainFormat is a way in which EXPLAIN shows a plan.
type explainFormat uint8

const (
	asTable explainFormat = iota
	asTree
	asJSON
)

func formatOf(ast *sqlparser.Explain) (explainFormat, error) {
	switch strings.ToLower(ast.ExplainFormat) {
	case "", sqlparser.TraditionalStr:
		if !ast.Plan {
			return asTable, nil
		}
	case "json":
		return asJSON, nil
	case sqlparser.TreeStr, "debug", "estimates":
	default:
		return 0, code{1791, "HY000"}.errorf("Unknown EXPLAIN format name: '%s'", ast.ExplainFormat)
	}
	return asTree, nil
}

func (f explainFormat) columns() sql.Schema {
	return [...]sql.Schema{asTable: explainColumns, asTree: plan.DescribePlanSchema, asJSON: {{Name: "EXPLAIN", Type: types.LongText}}}[f]
}

func (s *Session) explain(ctx *sql.Context, stmt *Statement, ast *sqlparser.Explain, params Params, out Sink) error {
	format, err := formatOf(ast)
	if err != nil {
		return err
	}
	s.ClearWarnings()
	planned, err := s.plan(ctx, planner.Statement{Tree: ast.Statement, Text: stmt.text, Params: params})
	if planned == nil || err != nil {
		return cmp.Or(err, backend.Unsupported("EXPLAIN of this statement"))
	}
	if ast.Analyze {
		exec.Count(&planned.Root)
		err = planned.Run(ctx, func(sql.Row) error { return nil })
	}
	var rows []sql.Row
	switch format {
	case asTable:
		rows = explainReads(surveyPlan(planned.Root))
	case asJSON:
		var text []byte
		text, err = json.MarshalIndent(nestedBlock{describeBlock(surveyPlan(planned.Root).top)}, "", "  ")
		rows = []sql.Row{{string(text)}}
	case asTree:
		for _, line := range exec.Print(planned.Root) {
			rows = append(rows, sql.Row{line})
		}
	}
	out.Start(ctx, format.columns(), false)
	for _, row := range rows {
		err = cmp.Or(err, out.Row(ctx, row))
	}
	return err
}

const noTableRead = "No table is read"

func explainReads(s *survey) (rows []sql.Row) {
	reads := s.reads
	if len(reads) == 0 {
		reads = []*tableRead{{at: position{s.top, []string{noTableRead}}, rows: -1}}
	}
	for _, r := range reads {
		row := sql.Row{r.at.id, r.at.kind, r.table, nil, r.method, r.key, r.key, nil, nil, r.rows, nil, r.extra()}
		for i, v := range row {
			if v == "" || v == int64(-1) {
				row[i] = nil
			}
		}
		rows = append(rows, row)
	}
	return rows
}
