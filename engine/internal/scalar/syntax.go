package scalar

import (
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// What has a syntax of its own is in the table under these names. Capitals stand for a
// [Word], which is empty if it was left out. An interval is go-mysql-server's Interval.
//
//	a + b, a DIV b, a = b, a XOR b, ...    "+", "div", "=", "xor", ... (a, b)
//	-a, ~a                                 "negate", "~" (a)
//	a IS TRUE, a IS NOT FALSE, ...         "is true", "is not false", ... (a)
//	a BETWEEN b AND c                      "between" (a, b, c)
//	CASE WHEN a THEN b ... ELSE z END      "case" (a, b, ..., z)
//	CASE x WHEN a THEN b ... ELSE z END    "case of" (x, a, b, ..., z)
//	d + interval, TIMESTAMPADD(...)        "date_add" (d, interval)
//	d - interval                           "date_sub" (d, interval)
//	TIMESTAMPDIFF(UNIT, a, b)              "timestampdiff" (UNIT, a, b)
//	EXTRACT(UNIT FROM a)                   "extract" (UNIT, a)
//	TRIM(SIDE a FROM b)                    "trim" (SIDE, a, b), with both, leading or trailing
//	SUBSTRING(a FROM b FOR c)              "substring" (a, b, c)
//	CHAR(a, ... USING CHARSET)             "char" (CHARSET, a, ...)
//	CAST(a AS type), CONVERT(a, type)      "cast as date", ... (a, LENGTH, SCALE, CHARSET)
//	BINARY a                               "cast as binary", likewise
//	CONVERT(a USING CHARSET)               "convert using" (a, CHARSET)
//	a COLLATE NAME                         "collate" (a, NAME)
//	_CHARSET 'a' COLLATE NAME              "introducer" (CHARSET, 'a', NAME)
//	a REGEXP b                             "regexp_like" (a, b)
//	a -> b, a ->> b                        "json_extract" (a, b), and "json_unquote" of that

// A Word is an argument that is part of the syntax, such as a unit. It is in lower case.
type Word string

func (w Word) String() string { return string(w) }

// Resolved implements sql.Expression.
func (Word) Resolved() bool { return true }

// Type implements sql.Expression.
func (Word) Type(*sql.Context) sql.Type { return types.Null }

// IsNullable implements sql.Expression.
func (Word) IsNullable(*sql.Context) bool { return false }

// Eval implements sql.Expression.
func (w Word) Eval(*sql.Context, sql.Row) (any, error) { return string(w), nil }

// Children implements sql.Expression.
func (Word) Children() []sql.Expression { return nil }

// WithChildren implements sql.Expression.
func (w Word) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) { return w, nil }

// Infix returns the Print of an operator that stands between its operands.
func Infix(operator string) func([]sql.Expression) string {
	return func(args []sql.Expression) string { return "(" + Join(args, " "+operator+" ") + ")" }
}

// A Target is what a cast says of its type. A number that was left out is -1.
type Target struct {
	Length, Scale int
	Charset       string
}

// Cast returns the function for CAST(... AS name).
func Cast(name string, bind func(ctx *sql.Context, e sql.Expression, to Target) (Binding, error)) Function {
	number := func(word sql.Expression) int {
		if word == Word("") {
			return -1
		}
		n, _ := strconv.Atoi(word.String()) // the greatest, if it is too large
		return n
	}
	return Function{
		Name: "cast as " + name, Min: 4, Max: 4,
		Bind: func(ctx *sql.Context, args []sql.Expression) (Binding, error) {
			return bind(ctx, args[0], Target{number(args[1]), number(args[2]), args[3].String()})
		},
		Print: func(args []sql.Expression) string {
			typ := name
			if size := strings.TrimSuffix(Join(args[1:3], ","), ","); size != "" {
				typ += "(" + size + ")"
			}
			if args[3] != Word("") {
				typ += " character set " + args[3].String()
			}
			return "cast(" + args[0].String() + " as " + typ + ")"
		},
	}
}
