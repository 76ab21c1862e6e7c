package schema

import (
	"math/rand/v2"
	"strings"
)

// A Kind is a set of types whose values compare with each other without conversion.
type Kind int

// The kinds. An Opaque value is stored and returned, but never compared or sorted in SQL.
const (
	Integer Kind = iota
	Decimal
	Double
	Text
	Enum
	Bytes
	Date
	DateTime
	Time
	Opaque
)

// Numeric reports whether values of the kind are numbers.
func (k Kind) Numeric() bool { return k == Integer || k == Decimal || k == Double }

// Temporal reports whether they are dates or times.
func (k Kind) Temporal() bool { return k == Date || k == DateTime || k == Time }

// A Value is a cell as a server spells it. The zero Value is NULL.
type Value struct {
	Text  string
	Valid bool
}

var escaper = strings.NewReplacer(`\`, `\\`, `'`, `''`)

// Literal spells v, which is of kind k, in SQL.
func (k Kind) Literal(v Value) string {
	switch {
	case !v.Valid:
		return "NULL"
	case k.Numeric():
		return v.Text
	}
	return "'" + escaper.Replace(v.Text) + "'"
}

// Fold returns one spelling for all the strings of the data that the collation holds equal.
func Fold(text string) string { return strings.ReplaceAll(strings.ToLower(text), "é", "e") }

// A Domain is the values of the columns that mean the same thing, and so are worth
// joining. It is small, so that rows repeat values and conditions find them.
type Domain struct {
	Kind   Kind
	Values []string
}

// Draw returns one of the values.
func (d *Domain) Draw(r *rand.Rand) Value { return Value{d.Values[r.IntN(len(d.Values))], true} }
