package scalar

import (
	"slices"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
)

// An Evaluator gives the value that an expression has in a row.
type Evaluator func(ctx *sql.Context, row sql.Row) (any, error)

// A Binding is what a function makes of the types of its arguments.
type Binding struct {
	// Type has the collation, if the result is text.
	Type       sql.Type
	Nulls      Nulls
	Derivation Derivation
	Eval       Evaluator
	// Digits, if set, is the most that an integer has.
	Digits int

	// These are other ways to the result, which OfIntegers, OfFloats and OfDecimals set.
	integers  Reader[Integer]
	floats    Reader[float64]
	unrounded Reader[*apd.Decimal]
}

// Nulls says when a result can be NULL.
type Nulls uint8

// The cases.
const (
	NullIfAnyIs Nulls = iota
	NullAtTimes
	NullNever
)

// A Call is a function with its arguments, bound once.
type Call struct {
	Function *Function
	// Args are as they were written. Their conversions are within the evaluator.
	Args  []sql.Expression
	bound Binding
	// variation is the greatest of the function's and the arguments'.
	variation Variation
}

var (
	_ sql.FunctionExpression         = (*Call)(nil)
	_ sql.CollationCoercible         = (*Call)(nil)
	_ sql.NonDeterministicExpression = (*Call)(nil)
)

// Called returns the name and the arguments of e if it is a Call, and otherwise no name.
func Called(e sql.Expression) (name string, args []sql.Expression) {
	if c, ok := e.(*Call); ok {
		return c.Function.Name, c.Args
	}
	return "", nil
}

// Eval implements sql.Expression.
func (c *Call) Eval(ctx *sql.Context, row sql.Row) (any, error) { return c.bound.Eval(ctx, row) }

// Type implements sql.Expression.
func (c *Call) Type(*sql.Context) sql.Type { return c.bound.Type }

// IsNullable implements sql.Expression.
func (c *Call) IsNullable(ctx *sql.Context) bool {
	if c.bound.Nulls == NullIfAnyIs {
		return slices.ContainsFunc(c.Args, func(arg sql.Expression) bool { return arg.IsNullable(ctx) })
	}
	return c.bound.Nulls == NullAtTimes
}

// Resolved implements sql.Expression.
func (c *Call) Resolved() bool {
	return c.bound.Eval != nil || expression.ExpressionsResolved(c.Args...)
}

// Children implements sql.Expression.
func (c *Call) Children() []sql.Expression { return c.Args }

// WithChildren implements sql.Expression.
func (c *Call) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	return c.Function.Call(ctx, children...)
}

// FunctionName implements sql.FunctionExpression.
func (c *Call) FunctionName() string { return c.Function.Name }

// Description implements sql.FunctionExpression.
func (c *Call) Description() string { return c.Function.Name }

// IsNonDeterministic implements sql.NonDeterministicExpression.
func (c *Call) IsNonDeterministic() bool { return c.Function.Varies == ByCall }

func (c *Call) String() string {
	if c.Function.Print != nil {
		return c.Function.Print(c.Args)
	}
	return c.Function.Name + "(" + Join(c.Args, ", ") + ")"
}

// Join prints some expressions with a separator between them.
func Join(list []sql.Expression, separator string) string {
	texts := make([]string, len(list))
	for i, e := range list {
		texts[i] = e.String()
	}
	return strings.Join(texts, separator)
}
