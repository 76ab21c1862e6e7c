package jsonfunc

import (
	"maps"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// Aggregate binds JSON_ARRAYAGG or JSON_OBJECTAGG, whose arguments have been counted.
func Aggregate(ctx *sql.Context, name string, args []sql.Expression) func() scalar.Accumulator {
	c := call{ctx: ctx, name: name, args: make([]sql.Expression, len(args))}
	for i, arg := range args {
		c.args[i] = expression.NewGetField(i, arg.Type(ctx), "", true)
	}
	empty := collection{call: c, values: c.orNull(len(args) - 1)}
	if len(args) == 2 {
		empty.keys = c.key(0)
	}
	return func() scalar.Accumulator { fresh := empty; return &fresh }
}

// A collection gathers an object if it has keys, and otherwise an array.
type collection struct {
	call
	keys   scalar.Reader[string]
	values scalar.Reader[jsondoc.Value]

	array  jsondoc.Array
	object jsondoc.Object
}

// Full implements scalar.Collector.
func (*collection) Full() bool { return false }

func (c *collection) Add(ctx *sql.Context, args sql.Row) error {
	v, _, err := c.values(ctx, args)
	if c.keys == nil || err != nil {
		c.array = append(c.array, v)
		return err
	}
	if c.object == nil {
		c.object = jsondoc.Object{}
	}
	key, _, err := c.keys(ctx, args)
	c.object[key] = v
	return err
}

// Result may be followed by more rows, in a window, which must not change what it gave.
func (c *collection) Result(ctx *sql.Context) (any, error) {
	switch {
	case c.object != nil:
		return c.built(ctx, maps.Clone(c.object))
	case c.array != nil:
		return c.built(ctx, slices.Clip(c.array))
	}
	return nil, nil
}
