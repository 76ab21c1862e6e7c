package scalar

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// A Derivation says how firmly a string holds to its collation. It is one more than
// MySQL's coercibility, so that the zero value can leave it to the arguments.
type Derivation uint8

// The derivations, firmest first.
const (
	OfArguments Derivation = iota
	Explicit
	Conflicting
	Implicit
	System
	Coercible
	Numeric
	Ignorable
)

// CollationCoercibility implements sql.CollationCoercible.
func (c *Call) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	text, ok := c.bound.Type.(sql.TypeWithCollation)
	if !ok {
		return sql.Collation_binary, byte(Numeric - 1)
	}
	if c.bound.Derivation != OfArguments {
		return text.Collation(), byte(c.bound.Derivation - 1)
	}
	firmest := byte(Coercible - 1)
	for _, arg := range c.Args {
		if _, collated := arg.Type(ctx).(sql.TypeWithCollation); collated {
			_, rank := sql.GetCoercibility(ctx, arg)
			firmest = min(firmest, rank)
		}
	}
	return text.Collation(), firmest
}

// toText converts to a string of characters or of bytes.
func toText(from, to sql.Type) Conversion {
	spell := func(ctx *sql.Context, v any) (any, error) {
		if _, ok := v.(string); ok {
			return v, nil
		}
		if classOf(from) == classMember {
			text, _, err := types.ConvertToCollatedString(ctx, v, from)
			return text, err
		}
		raw, err := asBytes(ctx, v)
		return string(raw), err
	}
	switch {
	case isTemporal(from):
		spell = timeAsText(from)
	case isNumeric(from):
		spell = numberAsText(from)
	}
	if !types.IsBinaryType(to) {
		return spell
	}
	return func(ctx *sql.Context, v any) (any, error) {
		text, err := spell(ctx, v)
		if err != nil {
			return nil, err
		}
		return []byte(text.(string)), nil
	}
}

func toJSON(sql.Type) Conversion { return byType(types.JSON) }
