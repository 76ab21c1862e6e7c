package dialect

import (
	"fmt"
	"sort"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"
	"github.com/dolthub/vitess/go/vt/vterrors"

	"github.com/pkdb/pkdb/internal/sqltext"
)

// An attempt is what vitess made of a rendering.
type attempt struct {
	tree sqlparser.Statement
	// reached is the last token of the statement, or the one at which it failed.
	reached int
	err     error
}

func (d *draft) attempt() attempt {
	tree, end, err := d.parseAs(d.render())
	if failure, ok := vterrors.AsSyntaxError(err); ok {
		end = failure.Position - 1
	}
	return attempt{tree, d.lastBefore(end), err}
}

// restore gives a successful attempt in terms of the user's text.
func (d *draft) restore(a attempt) Parsed {
	end := len(d.text)
	if d.key(a.reached) == ";" {
		end = d.tokens[a.reached].End()
	}
	d.writing.addTo(a.tree)
	d.restoreNames(a.tree)
	if ddl, ok := a.tree.(*sqlparser.DDL); ok && ddl.SubStatementPositionEnd > 0 {
		ddl.SubStatementPositionStart = d.tokens[d.firstFrom(ddl.SubStatementPositionStart)].Offset
		ddl.SubStatementPositionEnd = d.tokens[d.lastBefore(ddl.SubStatementPositionEnd)].End()
	}
	return d.cut(a.tree, end, d.lockMode)
}

// firstFrom returns the first token that is not wholly before an offset in the rendering.
func (d *draft) firstFrom(offset int) int {
	return sort.Search(len(d.tokens)-1, func(i int) bool { return d.tokens[i].to > offset || d.tokens[i].from >= offset })
}

// lastBefore returns the last token that starts before an offset in the rendering.
func (d *draft) lastBefore(offset int) int {
	return sort.Search(len(d.tokens)-1, func(i int) bool { return d.tokens[i+1].from >= offset })
}

// restoreNames names result columns by the user's text.
func (d *draft) restoreNames(tree sqlparser.SQLNode) {
	_ = sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) { // the visitor has no errors
		if column, ok := node.(*sqlparser.AliasedExpr); ok && column.InputExpression != "" {
			first, last := d.columnStart(column.StartParsePos), d.lastBefore(column.EndParsePos)
			if d.is(last, "FOR") { // the lexer looks beyond it
				last--
			}
			column.StartParsePos, column.EndParsePos = d.tokens[first].Offset, d.tokens[max(first, last)].End()
			column.InputExpression = d.text[column.StartParsePos:column.EndParsePos]
			if first == last && d.tokens[first].Kind == sqltext.String {
				column.InputExpression = d.stringAt(first)
			}
		}
		return true, nil
	}, tree)
}

// columnStart returns the first token of a result column. The offset that vitess
// notes for it depends on how far it had looked ahead.
func (d *draft) columnStart(offset int) int {
	i := d.firstFrom(offset)
	for d.is(i, ",", "SELECT") || d.isSelectOption(i) {
		i++
	}
	for d.key(i-1) == "NOT" {
		i--
	}
	return min(i, len(d.tokens)-1)
}

// syntaxError describes a failed attempt, in the words of verbatim if the user's
// own text failed at the same token.
func (d *draft) syntaxError(a attempt, verbatim error) error {
	const longestQuotation = 80
	t := d.tokens[a.reached]
	if failure, ok := vterrors.AsSyntaxError(verbatim); ok && failure.Position == t.End()+1 {
		return sql.ErrSyntaxError.New(verbatim.Error())
	}
	cause, _, _ := strings.Cut(a.err.Error(), " at position ")
	return sql.ErrSyntaxError.New(fmt.Sprintf("%s at position %d near '%.*s'", cause, t.End()+1, longestQuotation, t.Text))
}
