package scalar

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
)

// Volatile reports whether e can give two results for one row of a statement, or does
// something beside giving its result.
func Volatile(e sql.Expression) bool {
	var name string
	if f, ok := e.(sql.FunctionExpression); ok {
		name = strings.ToLower(f.FunctionName())
	}
	if !IsSteady(name) {
		return true
	}
	switch name {
	case "now", "current_timestamp", "curdate", "current_date", "curtime", "current_time", "utc_timestamp", "unix_timestamp",
		"connection_id", "database", "user", "current_user", "row_count", "found_rows", "last_insert_id":
		// These are marked as changing, but only between statements.
	default:
		if marked, ok := e.(sql.NonDeterministicExpression); ok && marked.IsNonDeterministic() {
			return true
		}
	}
	return slices.ContainsFunc(e.Children(), Volatile)
}

// IsSteady reports false for the lower-case names of the built-in functions that are Volatile.
func IsSteady(name string) bool {
	switch name {
	case "rand", "uuid", "uuid_short", "random_bytes", "sleep", "sysdate", "get_lock", "release_lock", "release_all_locks":
		return false
	}
	return true
}

// A Transparent expression has the value of its only child.
type Transparent interface {
	sql.Expression
	Transparent()
}

// A Defined expression may have a formula: another of the same children, with the same value.
type Defined interface {
	// Formula returns nil if it has none.
	Formula() sql.Expression
}

// Bare returns e without any Transparent expressions round it.
func Bare(e sql.Expression) sql.Expression {
	if _, wraps := e.(Transparent); wraps {
		return Bare(e.Children()[0])
	}
	return e
}

// A Column is an expression that stands for a table's column, whatever lies behind it.
type Column interface{ StandsForColumn() }

// A Parameter is a literal whose value is set before each run.
type Parameter interface{ StandsForLiteral() }

// Constant returns the value of an expression that depends on literals alone.
func Constant(ctx *sql.Context, e sql.Expression) (any, bool) {
	if variation(e) != Never {
		return nil, false
	}
	v, err := Bare(e).Eval(ctx, nil)
	return v, err == nil
}

// IsFixed reports whether e is what MySQL calls a constant: it has one value for a statement.
func IsFixed(e sql.Expression) bool { return variation(e) <= ByStatement }

// variation returns how often the value of e can change.
func variation(e sql.Expression) Variation {
	switch e := e.(type) {
	case *expression.Literal, *bitLiteral, Word:
		return Never
	case Parameter:
		return ByStatement
	case Column:
		return ByCall
	case *Call:
		return e.variation
	case Transparent:
		return variation(e.Children()[0])
	}
	return ByCall
}
