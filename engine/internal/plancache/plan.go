package plancache

import (
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// A Plan is an analyzed statement with parameters. Its builder parses [Plan.Text],
// binds [Plan.Bindings], passes the result through [Plan.Prepare], analyzes that
// as it would any statement, and gives the outcome to [Plan.Keep].
type Plan struct {
	Root  sql.Node
	Flags *sql.QueryFlags
	// Searches names the Pkd nodes.
	Searches []string

	template *Template
	key      string
	usable   bool
	// constants are the expressions that depend on parameters alone, innermost first.
	constants []*param
	// seeks is set if the table is to be read by a unique key.
	seeks bool
}

// Text returns the statement to parse in place of lifted text.
func (p *Plan) Text(args []Arg) string { return p.template.restore(p.template.lifted, args) }

// Bindings returns what stands for each placeholder of the text.
func (p *Plan) Bindings(args []Arg) (map[string]sqlparser.Expr, error) {
	t := p.template
	bindings := make(map[string]sqlparser.Expr, len(args))
	for i, arg := range args {
		name := ParamName(len(bindings))
		if t.roles[i] != pinned {
			bindings[name] = sqlparser.InjectedExpr{
				Expression: &param{name: ":" + name, value: &t.values[i]},
				Auth:       sqlparser.AuthInformation{AuthType: sqlparser.AuthType_IGNORE},
			}
		} else if t.lifted == "" {
			literal, err := arg.Literal()
			if err != nil {
				return nil, err
			}
			bindings[name] = literal
		}
	}
	return bindings, nil
}

// Prepare does for a bound plan what the planner would have done had it known the
// values: it has constant calls made once, and keys looked up. It returns nil if
// the planner might have made more of the values.
func (p *Plan) Prepare(ctx *sql.Context, bound sql.Node) (sql.Node, error) {
	needsValues := false
	prepared, _, err := transform.Node(ctx, bound, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		switch n := n.(type) {
		case *plan.Filter:
			p.seeks = p.seeks || seek(ctx, n)
			needsValues = needsValues || !p.seeks && comparesIndexed(ctx, n) || comparesDigits(ctx, n)
		case *plan.Project, *plan.Sort, *plan.Having:
		default:
			return n, transform.SameTree, nil
		}
		return transform.OneNodeExpressions(ctx, n, p.hoist)
	})
	if needsValues {
		return nil, err
	}
	return prepared, err
}

// hoist notes an expression of parameters and no columns. A fresh plan may evaluate
// it and fail, so each run must too. A spatial call is then replaced by that value.
func (p *Plan) hoist(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	if isParam(e) || !isConstant(e) || !hasParam(ctx, e) {
		return e, transform.SameTree, nil
	}
	constant := &param{value: new(value), call: e}
	if p.constants = append(p.constants, constant); !isSpatial(e) {
		return e, transform.SameTree, nil // its type may depend on the values
	}
	constant.name, constant.value.typ = e.String(), e.Type(ctx)
	return constant, transform.NewTree, nil
}

func isSpatial(e sql.Expression) bool {
	call, ok := e.(sql.FunctionExpression)
	return ok && isSpatialFunction(call.FunctionName())
}

func isParam(e sql.Expression) bool {
	_, ok := e.(*param)
	return ok
}

func hasParam(ctx *sql.Context, e sql.Expression) bool {
	return transform.InspectExpr(ctx, e, func(_ *sql.Context, e sql.Expression) bool { return isParam(e) })
}

// isConstant relies on [Survey] to have kept out every function that may change.
func isConstant(e sql.Expression) bool {
	switch e.(type) {
	case *param, *expression.Literal:
		return true
	}
	_, isCall := e.(sql.FunctionExpression)
	return (isCall || len(e.Children()) > 0) && all(e.Children(), isConstant)
}

// fold evaluates the constants for one run, and reports whether all went quietly.
func (p *Plan) fold(ctx *sql.Context) bool {
	warnings := ctx.WarningCount()
	for _, c := range p.constants {
		var err error
		if c.value.v, err = c.call.Eval(ctx, nil); err != nil {
			return false
		}
	}
	return ctx.WarningCount() == warnings
}

// Keep completes the plan, and reports whether it can run more than once.
func (p *Plan) Keep(ctx *sql.Context, analyzed sql.Node, flags *sql.QueryFlags) bool {
	p.Root, p.Flags = analyzed, flags
	return !flags.IsSet(sql.QFlagTrigger) && p.repeatable(ctx, analyzed)
}

func (p *Plan) repeatable(ctx *sql.Context, n sql.Node) bool {
	switch n := n.(type) {
	case *plan.TableCountLookup:
		return false // it holds the table's size
	case *plan.IndexedTableAccess:
		if p.seeks {
			return false // the planner has found a lookup that is likely to be worse
		}
	case *plan.InsertInto:
		if !p.repeatable(ctx, n.Source) {
			return false
		}
	}
	if holder, ok := n.(sql.Expressioner); ok && slices.ContainsFunc(holder.Expressions(), func(e sql.Expression) bool {
		return transform.InspectExpr(ctx, e, holdsState)
	}) {
		return false
	}
	return all(n.Children(), func(child sql.Node) bool { return p.repeatable(ctx, child) })
}

// holdsState finds what a table's checks and defaults may bring into a plan.
func holdsState(_ *sql.Context, e sql.Expression) bool {
	switch e.(type) {
	case sql.Disposable, sql.Closer, *expression.AutoUuid:
		return true
	}
	return false
}
