package mend

import (
	"reflect"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// concatenateAll mends GROUP_CONCAT. It leaves out empty strings, tells DISTINCT ones
// apart by their bytes, and may cut a character in half without a warning.
func concatenateAll(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	if g, ok := e.(*aggregation.GroupConcat); ok && g.Window() == nil && !types.IsBinaryType(g.OutputExpressions()[0].Type(ctx)) {
		return groupConcat{g}, transform.NewTree, nil
	}
	return e, transform.SameTree, nil
}

type groupConcat struct{ *aggregation.GroupConcat }

func (g groupConcat) WithChildren(ctx *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	e, err := g.GroupConcat.WithChildren(ctx, children...)
	if err != nil {
		return nil, err
	}
	return groupConcat{e.(*aggregation.GroupConcat)}, nil
}

func (g groupConcat) NewBuffer(ctx *sql.Context) (sql.AggregationBuffer, error) {
	// go-mysql-server exports none of the call's options.
	option := reflect.ValueOf(g.GroupConcat).Elem().FieldByName
	b := &concatenation{value: g.OutputExpressions()[0], separator: option("separator").String(), maxBytes: int(option("maxLen").Int())}
	for i, keys := 0, option("sortConditions"); i < keys.Len(); i++ {
		b.order = append(b.order, sql.SortCondition{Expr: g.Children()[i], Order: sql.SortOrder(keys.Index(i).FieldByName("Order").Uint())})
	}
	if option("distinct").String() != "" {
		b.seen = map[string]bool{}
	}
	if text := spelledFor(ctx, types.LongText)(b.value); text != nil {
		b.value = text
	}
	return b, nil
}

type concatenation struct {
	value     sql.Expression
	order     ordering
	separator string
	maxBytes  int
	// seen has the collation's key of each piece, if they are to be distinct.
	seen   map[string]bool
	pieces []piece
}

type piece struct {
	text string
	keys sql.Row
}

func (c *concatenation) Dispose(*sql.Context) {}

func (c *concatenation) Update(ctx *sql.Context, row sql.Row) error {
	v, err := c.value.Eval(ctx, row)
	if v == nil || err != nil {
		return err
	}
	text, collation, err := types.ConvertToCollatedString(ctx, v, c.value.Type(ctx))
	if err != nil {
		return err
	}
	if c.seen != nil {
		var key strings.Builder
		if err := collation.WriteWeightString(&key, text); err != nil || c.seen[key.String()] {
			return err
		}
		c.seen[key.String()] = true
	}
	keys, err := c.order.keysOf(ctx, append(slices.Clip(row), text)) // a subquery counts on the extra column
	c.pieces = append(c.pieces, piece{text, keys})
	return err
}

func (c *concatenation) Eval(ctx *sql.Context) (_ any, err error) {
	if c.pieces == nil {
		return nil, nil
	}
	slices.SortStableFunc(c.pieces, func(a, b piece) int { return c.order.compare(ctx, a.keys, b.keys, &err) })
	var all strings.Builder
	for i, p := range c.pieces {
		if i > 0 {
			all.WriteString(c.separator)
		}
		if all.WriteString(p.text); all.Len() > c.maxBytes {
			const erCutValue = 1260
			ctx.Warn(erCutValue, "Row %d was cut by GROUP_CONCAT()", i+1)
			return strings.ToValidUTF8(all.String()[:c.maxBytes], ""), err
		}
	}
	return all.String(), err
}
