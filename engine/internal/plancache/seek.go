package plancache

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/mend"
	"github.com/pkdb/pkdb/storage"
)

// seek has a filter's table read by a unique key, if the filter sets each of the
// key's columns equal to a parameter. The filter stays.
func seek(ctx *sql.Context, filter *plan.Filter) bool {
	table := backend.SourceOf(filter)
	if table == nil {
		return false
	}
	def := table.Definition()
	equal := map[int]sql.Expression{}
	for _, e := range expression.SplitConjunction(ctx, filter.Expression) {
		if _, isEquals := e.(*expression.Equals); !isEquals {
			continue
		}
		for i, operand := range e.Children() {
			p, isParam := e.Children()[1-i].(*param)
			if column := columnOf(def, operand); isParam && column >= 0 && isKeyKind(def.Columns[column].Type, p.value.kind) {
				equal[column] = p
			}
		}
	}
	for _, index := range def.Indexes {
		if !index.Unique || !index.Ordered() {
			continue
		}
		key := make([]sql.Expression, len(index.Columns))
		for i, column := range index.Columns {
			key[i] = equal[column]
		}
		if !slices.Contains(key, nil) {
			table.Seek(index, key)
			return true
		}
	}
	return false
}

// isKeyKind reports whether = compares a column with a kind of value as its index would.
func isKeyKind(column sql.Type, k kind) bool {
	return k == signed && types.IsInteger(column) || k == text && types.IsTextOnly(column)
}

// columnOf returns the position of the column that e is, or -1.
func columnOf(def *storage.Table, e sql.Expression) int {
	field, ok := e.(*expression.GetField)
	if !ok {
		return -1
	}
	return slices.IndexFunc(def.Columns, func(c storage.Column) bool { return strings.EqualFold(c.Name, field.Name()) })
}

// comparesIndexed reports whether a filter compares a parameter with something that
// an ordinary index may cover.
func comparesIndexed(ctx *sql.Context, filter *plan.Filter) bool {
	table := backend.SourceOf(filter)
	if table == nil {
		return false
	}
	def := table.Definition()
	// An index on an expression keeps it in a hidden column.
	hasExpressions := slices.ContainsFunc(def.Columns, func(c storage.Column) bool { return c.Hidden })
	isIndexed := func(e sql.Expression) bool {
		column := columnOf(def, e)
		return hasExpressions || slices.ContainsFunc(def.Indexes, func(ix *storage.Index) bool {
			return ix.Ordered() && slices.Contains(ix.Columns, column)
		})
	}
	return transform.InspectExpr(ctx, filter.Expression, func(ctx *sql.Context, e sql.Expression) bool {
		switch e.(type) {
		case expression.Comparer, *expression.Between:
			return slices.ContainsFunc(e.Children(), isIndexed) && hasParam(ctx, e)
		}
		return false
	})
}

// comparesDigits reports whether a filter compares a BIGINT column with a string
// parameter. That is exact only for a literal: see package mend.
func comparesDigits(ctx *sql.Context, filter *plan.Filter) bool {
	isText := func(e sql.Expression) bool { return isParam(e) && e.(*param).value.kind == text }
	return transform.InspectExpr(ctx, filter.Expression, func(ctx *sql.Context, e sql.Expression) bool {
		return slices.ContainsFunc(e.Children(), isText) &&
			slices.ContainsFunc(e.Children(), func(operand sql.Expression) bool { return mend.IsBigColumn(ctx, operand) })
	})
}
