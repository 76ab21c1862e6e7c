package wire

import (
	"slices"
	"strconv"

	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"
)

// widenIntegers keeps go-mysql-server from giving an integer literal the narrowest
// type that holds it, where that changes a result. 136 and 166 would be unsigned, and
// their difference wrap round. A column of VALUES would be as narrow as its first row.
func widenIntegers(statement sqlparser.SQLNode) {
	_ = sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) { // the visitor has no errors
		switch n := node.(type) {
		case *sqlparser.BinaryExpr:
			if isTakenAsUnsigned(n.Left) && isTakenAsUnsigned(n.Right) {
				n.Left, n.Right = widened(n.Left), widened(n.Right)
			}
		case *sqlparser.ValuesStatement:
			if slices.ContainsFunc(slices.Concat(n.Rows...), exceedsByte) {
				for _, row := range n.Rows {
					for i := range row {
						row[i] = widened(row[i])
					}
				}
			}
		}
		return true, nil
	}, statement)
}

func integerIn(e sqlparser.Expr) (n int64, ok bool) {
	switch e := e.(type) {
	case *sqlparser.ParenExpr:
		return integerIn(e.Expr)
	case *sqlparser.SQLVal:
		n, err := strconv.ParseInt(string(e.Val), 10, 64)
		return n, err == nil && e.Type == sqlparser.IntVal
	}
	return 0, false
}

func isTakenAsUnsigned(e sqlparser.Expr) bool {
	n, ok := integerIn(e)
	return ok && (n>>7 == 1 || n>>15 == 1 || n>>31 == 1)
}

func exceedsByte(e sqlparser.Expr) bool {
	n, ok := integerIn(e)
	return ok && n != int64(int8(n))
}

func widened(e sqlparser.Expr) sqlparser.Expr {
	n, ok := integerIn(e)
	if !ok {
		return e
	}
	return sqlparser.InjectedExpr{
		Expression: expression.NewLiteral(n, types.Int64), Auth: sqlparser.AuthInformation{AuthType: sqlparser.AuthType_IGNORE},
	}
}

// widenParams does the same for the values of placeholders, wherever they stand.
func widenParams(params Params) {
	for name, value := range params {
		if isTakenAsUnsigned(value) {
			params[name] = widened(value)
		}
	}
}
