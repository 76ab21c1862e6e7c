package pushdown

import (
	"fmt"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/pushdown/bound"
	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// worthAdvice is how many rows a table must have for a scan of it to be remarked on.
const worthAdvice = 10_000

// advice returns a statement that adds the index by which a large table could be searched for a
// distance or a shape, or nothing.
func (p planner) advice(n *exec.Table, d *demand) string {
	if rows, _, _ := n.Table.RowCount(p.ctx); rows < worthAdvice || !p.enabled {
		return ""
	}
	terms := d.conditions
	if d.order != nil && d.order.page != nil {
		terms = slices.Concat(d.order.terms, terms)
	}
	def := n.Table.Definition()
	for _, t := range terms {
		var read columnSet
		read.add(t)
		columns := read.columns
		if n.Ranges != nil && n.Ranges.Columns != nil && !slices.Contains(columns, n.Ranges.Index.Columns[0]) {
			continue
		}
		isPlace := len(columns) == 1 && types.IsGeometry(def.Columns[columns[0]].Type) || len(columns) == 2 && measures(t)
		if !isPlace || slices.ContainsFunc(def.Trees(), func(ix *storage.Index) bool { return slices.Contains(ix.Columns, columns[0]) }) {
			continue
		}
		slices.Sort(columns)
		if e := bound.NewCompiler(p.ctx, n, &storage.Index{Columns: columns}).Key(t); e != nil && e.Selective {
			return addition(def, columns)
		}
	}
	return ""
}

// measures reports whether t has a function that a distance is written with.
func measures(t bound.Term) bool {
	t = t.Resolve()
	if f, ok := t.Expr.(sql.FunctionExpression); ok && slices.Contains([]string{"point", "st_geomfromtext", "kd_distance", "sqrt", "pow", "power", "cos"}, f.FunctionName()) {
		return true
	}
	return slices.ContainsFunc(t.Frame.Terms(t.Expr.Children()), measures)
}

func addition(def *storage.Table, columns []int) string {
	first := def.Columns[columns[0]]
	form, names := "ALTER TABLE %s ADD KEY (%s) COMMENT 'pkd'", sqltext.QuoteName(first.Name)
	if len(columns) == 2 {
		names += ", " + sqltext.QuoteName(def.Columns[columns[1]].Name)
	} else if !first.Nullable {
		form = "ALTER TABLE %s ADD SPATIAL INDEX (%s)"
	}
	return fmt.Sprintf(form, sqltext.QuoteName(def.Name), names)
}
