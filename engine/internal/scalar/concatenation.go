package scalar

import (
	"bytes"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
)

// A Concatenation is GROUP_CONCAT. Its first argument is the text, and OrderBy reads the others.
type Concatenation struct {
	OrderBy   Keys
	Separator string
	MaxBytes  int
	Binary    bool

	pieces []piece
}

type piece struct{ text, key []byte }

// Add implements Accumulator.
func (c *Concatenation) Add(ctx *sql.Context, args sql.Row) error {
	if args[0] == nil {
		return nil
	}
	text, err := asBytes(ctx, args[0])
	if err != nil {
		return err
	}
	key, err := c.OrderBy.Append(ctx, nil, args)
	c.pieces = append(c.pieces, piece{text, key})
	return err
}

// Result implements Accumulator.
func (c *Concatenation) Result(ctx *sql.Context) (any, error) {
	if c.pieces == nil {
		return nil, nil
	}
	slices.SortStableFunc(c.pieces, func(a, b piece) int { return bytes.Compare(a.key, b.key) })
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
