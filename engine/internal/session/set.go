package session

import (
	"cmp"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// set runs a SET. As in MySQL, every value is of the user variables as they were before it.
// go-mysql-server sets only the system's, since it would lose a text's collation.
func (s *Session) set(ctx *sql.Context, stmt *Statement, bound sql.Node, flags *sql.QueryFlags, out Sink) error {
	all, ok := bound.(*plan.Set)
	if !ok {
		return s.runBound(ctx, stmt, bound, flags, out)
	}
	system := new(plan.Set)
	var assignments []func() error
	for _, e := range all.Exprs {
		field := e.(*expression.SetField)
		variable, isUsers := field.LeftChild.(*expression.UserVar)
		if !isUsers {
			system.Exprs = append(system.Exprs, e)
			continue
		}
		value, err := field.RightChild.Eval(ctx, nil)
		if err != nil {
			return err
		}
		assignments = append(assignments, func() error {
			return scalar.SetVariable(ctx, variable.Name, value, field.RightChild.Type(ctx))
		})
	}
	err := cmp.Or(s.runBound(ctx, stmt, system, flags, out), s.settle(ctx, system))
	for i := 0; err == nil && i < len(assignments); i++ {
		err = assignments[i]()
	}
	return err
}

// withPlannedValues returns a SET whose expressions are plans of ours.
func (s *Session) withPlannedValues(ctx *sql.Context, stmt *Statement, set *sqlparser.Set, params Params) (*sqlparser.Set, error) {
	planned := &sqlparser.Set{Exprs: slices.Clone(set.Exprs)}
	for i, assignment := range set.Exprs {
		switch assignment.Expr.(type) {
		case *sqlparser.Default:
			continue
		case *sqlparser.SQLVal, *sqlparser.NullVal, sqlparser.BoolVal, *sqlparser.ColName:
			if assignment.Scope != sqlparser.SetScope_User {
				continue // which may be a word such as ON, and not an expression at all
			}
		}
		query, err := s.planQuery(ctx, stmt, &sqlparser.Select{SelectExprs: sqlparser.SelectExprs{&sqlparser.AliasedExpr{Expr: assignment.Expr}}}, params)
		if err != nil {
			return nil, err
		}
		copied := *assignment
		copied.Expr = planner.Inject(scalar.AsText(ctx, &plannedValue{expression.NewLiteral(nil, query.Columns[0].Type), query}))
		planned.Exprs[i] = &copied
	}
	return planned, nil
}

// A plannedValue is the one value of a query. The literal only lends it a type.
type plannedValue struct {
	*expression.Literal
	query *planner.Plan
}

func (v *plannedValue) Eval(ctx *sql.Context, _ sql.Row) (value any, _ error) {
	err := v.query.Run(ctx, func(row sql.Row) error {
		value = row[0]
		return nil
	})
	return value, err
}
