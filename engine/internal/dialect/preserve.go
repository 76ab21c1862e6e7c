package dialect

import (
	"bytes"
	"context"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A definition stores an expression as go-mysql-server prints it once it has bound it. That
// loses the character set of a cast, of CHAR() and of a literal, a whole cast of text to CHAR,
// and the exponent that makes a numeral a double. Nor can it bind ~. So those are bound here.

// Preserve readies a stored expression for go-mysql-server, whenever that is to bind it.
func Preserve(root *sqlparser.Expr) {
	if *root == nil || isLiteral(*root) { // which as a default must stay one
		return
	}
	var nodes []sqlparser.Expr
	roots := []*sqlparser.Expr{root}
	_ = sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) { // the visitor has no errors
		switch n := node.(type) {
		case *sqlparser.CharExpr: // within which ReplaceExpr does not look
			for _, arg := range n.Exprs {
				if aliased, ok := arg.(*sqlparser.AliasedExpr); ok {
					roots = append(roots, &aliased.Expr)
				}
			}
			nodes = append(nodes, n)
		case *sqlparser.ConvertExpr, *sqlparser.UnaryExpr, *sqlparser.SQLVal:
			nodes = append(nodes, n.(sqlparser.Expr))
		}
		return true, nil
	}, *root)
	for _, node := range slices.Backward(nodes) { // operands first
		if binding, operands := bindingOf(node); binding != nil {
			injected := sqlparser.InjectedExpr{Expression: binding, Children: operands, Auth: sqlparser.AuthInformation{AuthType: sqlparser.AuthType_IGNORE}}
			for _, within := range roots {
				*within = sqlparser.ReplaceExpr(*within, node, injected)
			}
		}
	}
}

func isLiteral(e sqlparser.Expr) bool {
	switch e := e.(type) {
	case *sqlparser.UnaryExpr:
		return isLiteral(e.Expr)
	case *sqlparser.CollateExpr:
		return isLiteral(e.Expr)
	}
	_, is := e.(*sqlparser.SQLVal)
	return is
}

// bindingOf returns nil for a node that go-mysql-server prints faithfully.
func bindingOf(node sqlparser.Expr) (_ sqlparser.Injectable, operands []sqlparser.Expr) {
	switch n := node.(type) {
	case *sqlparser.SQLVal:
		if n.Type == sqlparser.FloatVal && bytes.ContainsAny(n.Val, "eE") {
			return spelling(n.Val), []sqlparser.Expr{n}
		}
	case *sqlparser.ConvertExpr:
		if to := strings.ToLower(n.Type.Type); to == "char" || to == "binary" {
			var length string
			if n.Type.Length != nil {
				length = string(n.Type.Length.Val)
			}
			return scalarCall{name: "cast as " + to, after: []string{length, "", n.Type.Charset}}, []sqlparser.Expr{n.Expr}
		}
	case *sqlparser.CharExpr:
		for _, arg := range n.Exprs {
			if aliased, ok := arg.(*sqlparser.AliasedExpr); ok {
				operands = append(operands, aliased.Expr)
			}
		}
		if n.Type != "" && len(operands) == len(n.Exprs) {
			return scalarCall{name: "char", before: []string{n.Type}}, operands
		}
	case *sqlparser.UnaryExpr:
		operator := strings.ToLower(strings.TrimSpace(n.Operator))
		_, collates := n.Expr.(*sqlparser.CollateExpr)
		// MySQL's dumps put _utf8mb4 before every string, where it says nothing.
		if strings.HasPrefix(operator, "_") && (collates || operator != "_utf8mb4") {
			return spelling(sqlparser.String(n)), []sqlparser.Expr{n}
		} else if operator == sqlparser.TildaStr {
			return scalarCall{name: operator}, []sqlparser.Expr{n.Expr}
		}
	}
	return nil, nil
}

// A scalarCall binds a function of package scalar, with some words around its operands.
type scalarCall struct {
	name          string
	before, after []string
}

func (c scalarCall) WithResolvedChildren(ctx context.Context, operands []any) (any, error) {
	var args []sql.Expression
	for _, word := range c.before {
		args = append(args, scalar.Word(strings.ToLower(word)))
	}
	for _, operand := range operands {
		args = append(args, operand.(sql.Expression))
	}
	for _, word := range c.after {
		args = append(args, scalar.Word(strings.ToLower(word)))
	}
	return scalar.Lookup(c.name).Call(ctx.(*sql.Context), args...)
}

// A spelling binds a literal so that it prints as it was written.
type spelling string

func (s spelling) WithResolvedChildren(_ context.Context, literal []any) (any, error) {
	return spelled{literal[0].(sql.Expression), string(s)}, nil
}

type spelled struct {
	sql.Expression
	text string
}

func (s spelled) String() string           { return s.text }
func (spelled) Children() []sql.Expression { return nil }

func (s spelled) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return sql.GetCoercibility(ctx, s.Expression)
}
