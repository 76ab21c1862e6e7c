package inspect

import (
	"encoding/json"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/exec"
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

// A Format is a way in which EXPLAIN shows a plan.
type Format uint8

const (
	asTable Format = iota
	asTree
	asJSON
)

// FormatOf returns the one that a statement asks for.
func FormatOf(ast *sqlparser.Explain) (Format, error) {
	switch strings.ToLower(ast.ExplainFormat) {
	case "", sqlparser.TraditionalStr:
		if !ast.Plan {
			return asTable, nil
		}
	case "json":
		return asJSON, nil
	case sqlparser.TreeStr, "debug", "estimates":
	default:
		return 0, mysql.NewSQLError(1791, "HY000", "Unknown EXPLAIN format name: '%s'", ast.ExplainFormat)
	}
	return asTree, nil
}

// Columns returns those of the result.
func (f Format) Columns() sql.Schema {
	return [...]sql.Schema{asTable: explainColumns, asTree: plan.DescribePlanSchema, asJSON: {{Name: "EXPLAIN", Type: types.LongText}}}[f]
}

// Explain shows a plan.
func (f Format) Explain(root exec.Node) (_ Result, err error) {
	var rows []sql.Row
	switch f {
	case asTable:
		rows = explainReads(surveyPlan(root))
	case asJSON:
		var text []byte
		text, err = json.MarshalIndent(nestedBlock{describeBlock(surveyPlan(root).top)}, "", "  ")
		rows = []sql.Row{{string(text)}}
	case asTree:
		for _, line := range exec.Print(root) {
			rows = append(rows, sql.Row{line})
		}
	}
	return Result{f.Columns(), rows}, err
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
