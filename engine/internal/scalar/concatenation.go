package scalar

import (
	"bytes"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/internal/budget"
)

// A Concatenation is GROUP_CONCAT. Its first argument is the text, and OrderBy reads the others.
type Concatenation struct {
	OrderBy   Keys
	Separator string
	MaxBytes  int
	Binary    bool

	pieces []piece
	bytes  int
}

type piece struct{ text, key []byte }

// Full implements Collector. Without an order, what comes after the cut does not matter.
func (c *Concatenation) Full() bool { return c.OrderBy == nil && c.bytes > c.MaxBytes+len(c.Separator) }

// Add implements Accumulator.
func (c *Concatenation) Add(ctx *sql.Context, args sql.Row) error {
	if args[0] == nil || c.Full() {
		return nil
	}
	text, err := asBytes(ctx, args[0])
	if err != nil {
		return err
	}
	key, err := c.OrderBy.Append(ctx, nil, args)
	c.pieces, c.bytes = append(c.pieces, piece{text, key}), c.bytes+len(text)+len(c.Separator)
	return err
}

// Result implements Accumulator.
func (c *Concatenation) Result(ctx *sql.Context) (any, error) {
	if c.pieces == nil {
		return nil, nil
	}
	if err := budget.Afford(ctx, int64(min(c.bytes, c.MaxBytes))); err != nil {
		return nil, err
	}
	slices.SortStableFunc(c.pieces, func(a, b piece) int {
		if ctx.Err() != nil {
			return 0
		}
		return bytes.Compare(a.key, b.key)
	})
	all := []byte{}
	for i, p := range c.pieces {
		if i > 0 {
			all = append(all, c.Separator...)
		}
		if all = append(all, p.text...); len(all) > c.MaxBytes {
			const erCutValue = 1260
			ctx.Warn(erCutValue, "Row %d was cut by GROUP_CONCAT()", i+1)
			if all = all[:c.MaxBytes]; !c.Binary {
				all = bytes.ToValidUTF8(all, nil)
			}
			break
		}
	}
	if c.Binary {
		return all, nil
	}
	return string(all), nil
}
