package plancache

import (
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/planner"
)

// A Plan is a planned statement with parameters. Its builder parses [Plan.Text], plans that
// with [Plan.Bindings] as it would any statement, and gives the outcome to [Plan.Keep].
type Plan struct {
	*planner.Plan
	// Searches names the Pkd nodes.
	Searches []string

	template *Template
	key      string
	usable   bool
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
				Expression: &param{name: ":" + name, value: &t.values[i], plan: p},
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

// Keep completes the plan, and reports whether it can run again with other values.
func (p *Plan) Keep(planned *planner.Plan) bool {
	p.Plan = planned
	return planned.Repeatable()
}
