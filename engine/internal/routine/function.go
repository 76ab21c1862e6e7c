package routine

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// Invoke returns the expression that calls a stored function. returned is the bound form of
// [Routine.Returned] if that depends on the parameters alone, and otherwise nil.
func (r *Routine) Invoke(ctx *sql.Context, args []sql.Expression, returned sql.Expression) (sql.Expression, error) {
	if err := r.CheckArguments(len(args)); err != nil {
		return nil, err
	}
	c := &invocation{routine: r, args: args, returned: returned}
	if returned != nil {
		c.formula, _ = r.substitute(ctx, returned, args) // without one, the call fails when it is run
	}
	return c, nil
}

type invocation struct {
	routine           *Routine
	args              []sql.Expression
	returned, formula sql.Expression
}

var (
	_ sql.NonDeterministicExpression = (*invocation)(nil)
	_ sql.CollationCoercible         = (*invocation)(nil)
	_ scalar.Defined                 = (*invocation)(nil)
)

func (c *invocation) Formula() sql.Expression { return c.formula }

// IsNonDeterministic disregards DETERMINISTIC, which nothing checks, and which is
// often said of functions that read tables.
func (c *invocation) IsNonDeterministic() bool { return c.formula == nil }

func (c *invocation) Type(*sql.Context) sql.Type { return c.routine.Returns }
func (*invocation) IsNullable(*sql.Context) bool { return true }
func (*invocation) Resolved() bool               { return true }
func (c *invocation) Children() []sql.Expression { return c.args }

func (c *invocation) WithChildren(ctx *sql.Context, args ...sql.Expression) (sql.Expression, error) {
	return c.routine.Invoke(ctx, args, c.returned)
}

func (c *invocation) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	return coercibility(ctx, c.routine.Returns)
}

func (c *invocation) String() string {
	args := make([]string, len(c.args))
	for i, arg := range c.args {
		args[i] = arg.String()
	}
	return sqltext.QuoteName(c.routine.Database) + "." + sqltext.QuoteName(c.routine.Name.Name) + "(" + strings.Join(args, ", ") + ")"
}

func (c *invocation) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	args := make([]Value, len(c.args))
	for i, arg := range c.args {
		datum, err := arg.Eval(ctx, row)
		if err != nil {
			return nil, err
		}
		args[i] = Value{datum, arg.Type(ctx)}
	}
	f, err := c.routine.newFrame(ctx, args)
	if err == nil {
		err = c.routine.runWithin(f)
	}
	if err != nil {
		return nil, err
	}
	if f.result.Type == nil {
		return nil, errEndedWithoutReturn.with(c.routine.Name.Name)
	}
	f.publishWarnings()
	return f.result.Datum, nil
}
