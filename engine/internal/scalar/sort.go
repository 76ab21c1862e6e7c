package scalar

import (
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
)

// Keys are the keys of a sort.
type Keys []Key

// A Key is an expression to sort by.
type Key struct {
	Expr       sql.Expression
	Order      Order
	Descending bool
}

// Append appends the bytes by which a row sorts.
func (keys Keys) Append(ctx *sql.Context, key []byte, row sql.Row) ([]byte, error) {
	for _, k := range keys {
		v, err := k.Expr.Eval(ctx, row)
		if err == nil {
			key, err = k.AppendValue(ctx, key, v)
		}
		if err != nil {
			return nil, err
		}
	}
	return key, nil
}

// AppendValue appends the bytes by which one of the expression's values sorts.
func (k Key) AppendValue(ctx *sql.Context, key []byte, v any) ([]byte, error) {
	start := len(key)
	key, err := k.Order.Append(ctx, key, v)
	for i := start; k.Descending && i < len(key); i++ {
		key[i] = ^key[i]
	}
	return key, err
}

// Expressions returns the expression of each key.
func (keys Keys) Expressions() []sql.Expression {
	list := make([]sql.Expression, len(keys))
	for i, k := range keys {
		list[i] = k.Expr
	}
	return list
}

func (keys Keys) String() string {
	texts := make([]string, len(keys))
	for i, k := range keys {
		if texts[i] = k.Expr.String() + " ASC"; k.Descending {
			texts[i] = k.Expr.String() + " DESC"
		}
	}
	return strings.Join(texts, ", ")
}
