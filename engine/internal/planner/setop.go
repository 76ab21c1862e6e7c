package planner

import (
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// setOperation binds a chain of them together, since all its operands decide the types.
func (b *binder) setOperation(s *scope, tree *sqlparser.SetOp) *query {
	chain := []*sqlparser.SetOp{tree}
	for {
		left, ok := chain[len(chain)-1].Left.(*sqlparser.SetOp)
		if !ok || left.With != nil || left.OrderBy != nil || left.Limit != nil {
			break
		}
		chain = append(chain, left)
	}
	slices.Reverse(chain)
	operands := []*query{b.query(s, chain[0].Left)}
	for _, op := range chain {
		operands = append(operands, b.query(s, op.Right))
	}

	q := new(query)
	var rows [][]sql.Expression
	for _, operand := range operands {
		b.checkWidth(operands[0], operand)
		rows, q.rows = append(rows, operand.like()), q.rows+operand.rows
	}
	q.columns = b.commonColumns(rows, func(i int) string { return operands[0].columns[i].name })
	var sides []func(use) exec.Node
	for _, operand := range operands {
		sides = append(sides, b.converted(operand, q))
	}
	isAll := func(op *sqlparser.SetOp) bool { return strings.HasSuffix(op.Type, " all") }
	isUnion := func(op *sqlparser.SetOp) bool { return strings.HasPrefix(op.Type, sqlparser.UnionStr) }
	if !slices.ContainsFunc(chain, func(op *sqlparser.SetOp) bool { return op.Type != sqlparser.UnionAllStr }) {
		q.narrow = func(condition sql.Expression, first int) {
			for _, operand := range operands {
				if operand.narrow != nil && b.sameTypes(operand, q) {
					operand.narrow(condition, first)
				}
			}
		}
	}
	orders := scalar.OrdersOf(b.ctx, q.like())
	distinct := func(n exec.Node) exec.Node { return &exec.Distinct{Unary: exec.Unary{Input: n}, Orders: orders} }
	q.build = func(u use) exec.Node {
		n := sides[0](u)
		for i, op := range chain {
			if isUnion(op) {
				// A later UNION removes the duplicates of this one too.
				n = &exec.Union{Binary: exec.Binary{Left: n, Right: sides[i+1](u)}}
				if !isAll(op) && (i+1 == len(chain) || isAll(chain[i+1]) || !isUnion(chain[i+1])) {
					n = distinct(n)
				}
				continue
			}
			if !isAll(op) {
				n = distinct(n)
			}
			n = &exec.Match{Binary: exec.Binary{Left: n, Right: sides[i+1](u)}, Orders: orders, Intersect: strings.HasPrefix(op.Type, sqlparser.IntersectStr)}
		}
		return n
	}
	return q
}

func (b *binder) checkWidth(first, other *query) {
	if len(first.columns) != len(other.columns) {
		b.check(planbuilder.ErrUnionSchemasDifferentLength.New(len(first.columns), len(other.columns)))
	}
}

// commonColumns returns columns that can hold the values of any of the rows.
func (b *binder) commonColumns(rows [][]sql.Expression, name func(int) string) []*column {
	columns := make([]*column, len(rows[0]))
	for i := range columns {
		values, nullable := make([]sql.Expression, len(rows)), false
		for j, row := range rows {
			values[j], nullable = row[i], nullable || row[i].IsNullable(b.ctx)
		}
		typ := scalar.Holding(b.ctx, values...)
		if _, err := scalar.MixToCompare(b.ctx, "UNION", values...); err != nil && types.IsText(typ) {
			b.refuse(1271, "HY000", "Illegal mix of collations for operation 'UNION'")
		}
		columns[i] = &column{name: name(i), expr: expression.NewGetField(i, typ, name(i), nullable)}
	}
	return columns
}

func (b *binder) sameTypes(q, like *query) bool {
	return slices.EqualFunc(q.columns, like.columns, func(c, d *column) bool { return scalar.TypeOf(b.ctx, c.expr).Equals(d.expr.Type(b.ctx)) })
}

// converted returns the second pass for a query whose results are to have another's types.
func (b *binder) converted(q, like *query) func(use) exec.Node {
	if b.checkWidth(like, q); b.sameTypes(q, like) {
		return q.build
	}
	columns := make([]sql.Expression, len(q.columns))
	for i, c := range q.columns {
		columns[i] = exec.Operand(i, c.expr)
		if typ := like.columns[i].expr.Type(b.ctx); !types.Float64.Equals(typ) || !c.expr.Type(b.ctx).Equals(typ) {
			columns[i] = scalar.HeldInSet(b.ctx, columns[i], typ)
		}
	}
	return func(u use) exec.Node { return &exec.Project{Unary: exec.Unary{Input: q.build(u)}, Columns: columns} }
}

// rowList binds VALUES ROW(...), ROW(...).
func (b *binder) rowList(outside *scope, list sqlparser.Values) *query {
	s := *outside
	s.block = new(block)
	rows := make([][]sql.Expression, len(list))
	for i, row := range list {
		if rows[i] = b.values(&s, row); len(row) != len(list[0]) || len(row) == 0 {
			b.check(sql.ErrColValCountMismatch.New(i + 1))
		}
	}
	q := &query{rows: float64(len(rows)), build: func(use) exec.Node { return &exec.Values{Rows: rows} }}
	q.columns = b.commonColumns(rows, func(i int) string { return "column_" + strconv.Itoa(i) })
	for _, row := range rows {
		for i, e := range row {
			row[i] = scalar.Held(b.ctx, e, q.columns[i].expr.Type(b.ctx))
		}
	}
	return q
}
