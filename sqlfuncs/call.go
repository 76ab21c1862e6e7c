package sqlfuncs

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
)

// function is the definition of one SQL function.
type function struct {
	name             string
	minArgs, maxArgs int
	result           sql.Type
	// setterResult, if there is one, is the result with maxArgs arguments.
	setterResult sql.Type
	// light says that it builds no overlay, whatever its arguments.
	light bool
	// vertices, if set, estimates how many a call makes beyond those that it is given.
	vertices func(arguments) int64
	// eval returns a value of the result type, or nil for NULL.
	eval func(arguments) (any, error)
}

const erWrongParamCount = 1582

func (f function) newCall(_ *sql.Context, args ...sql.Expression) (sql.Expression, error) {
	if len(args) < f.minArgs || len(args) > f.maxArgs {
		want := fmt.Sprint(f.minArgs)
		if f.maxArgs > f.minArgs {
			want = fmt.Sprintf("%d to %d", f.minArgs, f.maxArgs)
		}
		return nil, mysql.NewSQLError(erWrongParamCount, "42000", "%s takes %s arguments, and was given %d", f.name, want, len(args))
	}
	return &call{function: &f, args: args}, nil
}

// call is a function applied to expressions.
type call struct {
	*function
	args []sql.Expression
	// Most calls see the same text or shape for row after row. These remember
	// the work done on it, and are checked against the arguments before use.
	lastText   atomic.Pointer[parsedText]
	lastBuffer atomic.Pointer[buffered]
	lastShapes [2]atomic.Pointer[operand]
}

var (
	_ sql.FunctionExpression = (*call)(nil)
	_ sql.CollationCoercible = (*call)(nil)
)

func (c *call) FunctionName() string         { return c.name }
func (c *call) Description() string          { return "the spatial function " + c.name }
func (c *call) Children() []sql.Expression   { return c.args }
func (c *call) Resolved() bool               { return expression.ExpressionsResolved(c.args...) }
func (c *call) IsNullable(*sql.Context) bool { return true }

func (c *call) Type(*sql.Context) sql.Type {
	if c.setterResult != nil && len(c.args) == c.maxArgs {
		return c.setterResult
	}
	return c.result
}

func (c *call) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	const coercible = 4
	collation, _ := c.Type(ctx).CollationCoercibility(ctx)
	return collation, coercible
}

// String is valid SQL, since defaults and generated columns are stored as it.
func (c *call) String() string {
	args := make([]string, len(c.args))
	for i, arg := range c.args {
		args[i] = arg.String()
	}
	return c.name + "(" + strings.Join(args, ",") + ")"
}

func (c *call) WithChildren(_ *sql.Context, args ...sql.Expression) (sql.Expression, error) {
	if len(args) != len(c.args) {
		return nil, sql.ErrInvalidChildrenNumber.New(c, len(args), len(c.args))
	}
	return &call{function: c.function, args: args}, nil
}

func (c *call) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	values := make(sql.Row, len(c.args))
	null := false
	for i, arg := range c.args {
		v, err := arg.Eval(ctx, row)
		if err != nil {
			return nil, err
		}
		if values[i], err = sql.UnwrapAny(ctx, v); err != nil {
			return nil, err
		}
		null = null || values[i] == nil
	}
	if null {
		return nil, nil
	}
	result, err := arguments{ctx, c, values}.run()
	if err != nil {
		return nil, c.blame(err)
	}
	return result, nil
}

// blame gives err MySQL's number, and the function's name.
func (c *call) blame(err error) error {
	switch {
	case errors.Is(err, context.Canceled), errors.Is(err, context.DeadlineExceeded):
		return err
	case errors.Is(err, geo.ErrInvalid):
		err = geoval.InvalidData.Errorf("%v", err)
	case errors.Is(err, geo.ErrTooLarge):
		err = geoval.NotForGeographic.Errorf("%v, which is not supported on a geographic system", err)
	}
	cause := sql.CastSQLError(err)
	return mysql.NewSQLError(cause.Num, cause.State, "%s: %s", c.name, cause.Message)
}
