package dialect

import (
	"cmp"
	"slices"

	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// A stored is an expression that becomes part of a table's definition.
type stored struct {
	use  use
	name string
	expr *sqlparser.Expr
}

type use string

const (
	inIndex   use = "functional index"
	inColumn  use = "generated column"
	inCheck   use = "check constraint"
	inDefault use = "default"
)

func storedIn(tree sqlparser.Statement) (all []stored) {
	switch tree := tree.(type) {
	case *sqlparser.AlterTable:
		for _, clause := range tree.Statements {
			all = append(all, storedIn(clause)...)
		}
	case *sqlparser.DDL:
		if index := tree.IndexSpec; index != nil {
			all = storedInIndex(index.ToName, index.Fields)
		}
		if set := tree.DefaultSpec; set != nil {
			all = append(all, stored{inDefault, set.Column.String(), &set.Value})
		}
		if tree.TableSpec != nil {
			all = append(all, storedInTable(tree.Table, tree.TableSpec)...)
		}
	}
	return all
}

func storedInTable(table sqlparser.TableName, spec *sqlparser.TableSpec) (all []stored) {
	constraints := slices.Clone(spec.Constraints)
	for _, c := range spec.Columns {
		all = append(all, stored{inColumn, c.Name.String(), &c.Type.GeneratedExpr}, stored{inDefault, c.Name.String(), &c.Type.Default})
		if c.Type.Constraint != nil {
			constraints = append(constraints, c.Type.Constraint)
		}
	}
	for _, index := range spec.Indexes {
		all = append(all, storedInIndex(index.Info.Name, index.Fields)...)
	}
	for _, constraint := range constraints {
		if check, ok := constraint.Details.(*sqlparser.CheckConstraintDefinition); ok {
			all = append(all, stored{inCheck, cmp.Or(constraint.Name, table.Name.String()+"_chk"), &check.Expr})
		}
	}
	return all
}

func storedInIndex(name sqlparser.ColIdent, fields []*sqlparser.IndexField) (all []stored) {
	for _, field := range fields {
		all = append(all, stored{inIndex, cmp.Or(name.String(), "functional_index"), &field.Expression})
	}
	return all
}

// makePrintable sees that the expression keeps its meaning when go-mysql-server prints
// it, to store or to dump it. That leaves out ESCAPE, and the parentheses around
// IS and LIKE, so that a = (b IS NULL) would come back as (a = b) IS NULL.
func (e stored) makePrintable() error {
	return sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) {
		switch n := node.(type) {
		case *sqlparser.ComparisonExpr:
			if escape, _ := n.Escape.(*sqlparser.SQLVal); n.Escape != nil && (escape == nil || string(escape.Val) != `\`) {
				return false, backend.Unsupported("LIKE ... ESCAPE in a table's definition; escape with a backslash")
			}
			enclose(n.Left, n.Right)
		case *sqlparser.BinaryExpr:
			enclose(n.Left, n.Right)
		case *sqlparser.RangeCond:
			enclose(n.Left, n.From, n.To)
		case *sqlparser.UnaryExpr:
			enclose(n.Expr)
		}
		return true, nil
	}, *e.expr)
}

// enclose puts each such operand in a COALESCE, which has the value of its one argument.
func enclose(operands ...sqlparser.Expr) {
	for _, operand := range operands {
		outer, ok := operand.(*sqlparser.ParenExpr)
		if !ok {
			continue
		}
		enclose(outer.Expr)
		if printsBare(outer.Expr) {
			outer.Expr = &sqlparser.FuncExpr{
				Name: sqlparser.NewColIdent("coalesce"), Exprs: sqlparser.SelectExprs{&sqlparser.AliasedExpr{Expr: outer.Expr}},
			}
		}
	}
}

func printsBare(e sqlparser.Expr) bool {
	switch e := e.(type) {
	case *sqlparser.IsExpr:
		return slices.Contains([]string{sqlparser.IsNullStr, sqlparser.IsTrueStr, sqlparser.IsFalseStr}, e.Operator)
	case *sqlparser.ComparisonExpr:
		return e.Operator == sqlparser.LikeStr
	}
	return false
}
