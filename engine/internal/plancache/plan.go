package plancache

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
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
	// headed has the position of the column of each of the template's headings.
	headed []int
}

// Text returns the statement to parse in place of lifted text. It has the pinned literals,
// since they can name columns, or stand for columns by position.
func (p *Plan) Text(args []Arg) string {
	return restore(p.template.lifted, args, func(i int) bool { return p.template.roles[i] == pinned })
}

// Bindings returns what stands for each placeholder of the text.
func (p *Plan) Bindings(args []Arg) (map[string]sqlparser.Expr, error) {
	t := p.template
	bindings := make(map[string]sqlparser.Expr, len(args))
	for i, arg := range args {
		name := ParamName(len(bindings))
		if t.roles[i] != pinned {
			first := t.twinOf(i, args)
			bindings[name] = sqlparser.InjectedExpr{
				Expression: &param{name: ":" + ParamName(first), value: &t.values[first], plan: p},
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
	if p.template.headings != nil {
		for i, c := range planned.Columns {
			if strings.Contains(c.Name, "?") {
				p.headed = append(p.headed, i)
			}
		}
	}
	return planned.Repeatable() && len(p.headed) == len(p.template.headings)
}

// ColumnsFor returns those of the result, named as the text that had args would name them.
func (p *Plan) ColumnsFor(args []Arg) sql.Schema {
	if p.headed == nil {
		return p.Columns
	}
	columns := slices.Clone(p.Columns)
	for i, h := range p.template.headings {
		named := *columns[p.headed[i]]
		named.Name = restore(h.text, args[h.first:], func(int) bool { return true })
		columns[p.headed[i]] = &named
	}
	return columns
}
