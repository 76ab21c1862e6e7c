package scalar

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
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

func (d Derivation) String() string {
	return [...]string{"", "EXPLICIT", "NONE", "IMPLICIT", "SYSCONST", "COERCIBLE", "NUMERIC", "IGNORABLE"}[d]
}

// CollationCoercibility implements sql.CollationCoercible.
func (c *Call) CollationCoercibility(ctx *sql.Context) (sql.CollationID, byte) {
	text, ok := c.bound.Type.(sql.TypeWithCollation)
	if !ok {
		return sql.Collation_binary, byte(Numeric - 1)
	}
	firmest := c.bound.Derivation
	if firmest == OfArguments {
		firmest = Coercible
		for _, arg := range c.Args {
			firmest = min(firmest, ClaimOf(ctx, arg).Derivation)
		}
	}
	return text.Collation(), byte(firmest - 1)
}

// A Claim is the collation that an expression has as a string, and how firmly.
type Claim struct {
	Collation  sql.CollationID
	Derivation Derivation
}

func (c Claim) String() string { return fmt.Sprintf("(%s,%s)", c.Collation.Name(), c.Derivation) }

// ClaimOf returns the claim of an expression of any type.
func ClaimOf(ctx *sql.Context, e sql.Expression) Claim {
	typ := e.Type(ctx)
	if setting, ok := typ.(sql.SystemVariableType); ok && types.IsText(setting.UnderlyingType()) {
		return Claim{sql.Collation_utf8mb3_general_ci, System}
	}
	collated, isString := typ.(sql.TypeWithCollation)
	switch {
	case typ == types.Null:
		return Claim{sql.Collation_binary, Ignorable}
	case types.IsJSON(typ):
		return Claim{sql.Collation_utf8mb4_bin, Implicit}
	case types.IsBit(typ), types.IsGeometry(typ):
		return Claim{sql.Collation_binary, Implicit}
	case !isString:
		return Claim{ctx.GetCollation(), Numeric}
	}
	// The types of go-mysql-server's functions lack their collations, and what they say
	// of those is at times a number's.
	collation, rank := sql.GetCoercibility(ctx, e)
	if types.IsBinaryType(typ) || collation == sql.Collation_binary || collation == sql.Collation_Unspecified {
		collation = cmp.Or(collated.Collation(), sql.Collation_Default) // a new column has none yet
	}
	return Claim{collation, min(Derivation(rank+1), Coercible)}
}

type tolerance struct{}

// Tolerating returns a context in which no mix of collations is illegal. It is for the
// expressions in a table's definition, which earlier versions stored without this check:
// such a table could otherwise be neither written nor altered.
func Tolerating(ctx *sql.Context) *sql.Context {
	return ctx.WithContext(context.WithValue(ctx.Context, tolerance{}, true))
}

// Mix returns the claim of a string that an operation makes of some operands. It is
// Conflicting if none of them prevails, and such a string cannot be compared.
func Mix(ctx *sql.Context, operation string, operands ...sql.Expression) (Claim, error) {
	mixed := ClaimOf(ctx, operands[0])
	for _, e := range operands[1:] {
		next, ok := mixed.meet(ClaimOf(ctx, e))
		switch other := ClaimOf(ctx, e); {
		case next.Derivation == Conflicting && yields(ctx, mixed, other):
			mixed = other
		case next.Derivation == Conflicting && yields(ctx, other, mixed):
		case next.Derivation == Conflicting && ctx.Value(tolerance{}) != nil: // the earlier prevails
		case !ok:
			return next, illegalMix(ctx, operation, operands)
		default:
			mixed = next
		}
	}
	if set := mixed.Collation.CharacterSet(); set != sql.CharacterSet_utf8mb4 && set != sql.CharacterSet_binary && ctx.Value(tolerance{}) == nil {
		for _, e := range operands {
			if text, ok := constantText(ctx, e); ok && charsetOf(e.Type(ctx)) != sql.CharacterSet_binary && charset.Narrow(set, text) != text {
				return mixed, illegalMix(ctx, operation, operands)
			}
		}
	}
	if mixed.Derivation == Numeric {
		mixed.Derivation = Coercible
	}
	return mixed, nil
}

// yields settles one conflict that MySQL refuses. Many drivers name another collation than the
// server's as they connect, and a variable or a CAST then has that, beside columns that do not.
func yields(ctx *sql.Context, c, other Claim) bool {
	return c == Claim{ctx.GetCollation(), Implicit} && other == Claim{sql.Collation_utf8mb4_0900_ai_ci, Implicit}
}

// MixToCompare returns the collation by which an operation compares some strings.
func MixToCompare(ctx *sql.Context, operation string, operands ...sql.Expression) (sql.CollationID, error) {
	mixed, err := Mix(ctx, operation, operands...)
	if err == nil && mixed.Derivation == Conflicting {
		err = illegalMix(ctx, operation, operands)
	}
	return mixed.Collation, err
}

// CollationOf is MixToCompare for what cannot refuse. Strings that conflict go by their codes.
func CollationOf(ctx *sql.Context, operands ...sql.Expression) sql.CollationID {
	mixed, _ := Mix(ctx, "", operands...)
	return mixed.Collation
}

func (c Claim) meet(d Claim) (_ Claim, ok bool) {
	set := c.Collation.CharacterSet()
	switch {
	case c == d, c.prevails(d):
		return c, true
	case d.prevails(c):
		return d, true
	}
	return Claim{set.BinaryCollation(), Conflicting}, set == d.Collation.CharacterSet() && c.Derivation != Explicit
}

// prevails reports whether a string of the other claim is converted to suit this one.
func (c Claim) prevails(other Claim) bool {
	set, otherSet := c.Collation.CharacterSet(), other.Collation.CharacterSet()
	holdsOther := charset.IsUnicode(set) || otherSet == sql.CharacterSet_ascii
	switch {
	case c.Derivation > other.Derivation:
		return false
	case c.Derivation < other.Derivation:
		return set == otherSet || holdsOther || other.Derivation >= System || set == sql.CharacterSet_binary || otherSet == sql.CharacterSet_binary
	case set == otherSet:
		return c.Derivation != Explicit && c.isByCode() && !other.isByCode()
	case set == sql.CharacterSet_binary, otherSet == sql.CharacterSet_binary:
		return set == sql.CharacterSet_binary
	}
	return holdsOther && !charset.IsUnicode(otherSet) || set == sql.CharacterSet_utf8mb4 && otherSet == sql.CharacterSet_utf8mb3
}

func (c Claim) isByCode() bool { return strings.HasSuffix(c.Collation.Name(), "_bin") }

func illegalMix(ctx *sql.Context, operation string, operands []sql.Expression) error {
	claim := func(i int) Claim { return ClaimOf(ctx, operands[i]) }
	switch len(operands) {
	case 2:
		return mysql.NewSQLError(1267, "HY000", "Illegal mix of collations %s and %s for operation '%s'", claim(0), claim(1), operation)
	case 3:
		return mysql.NewSQLError(1270, "HY000", "Illegal mix of collations %s, %s, %s for operation '%s'", claim(0), claim(1), claim(2), operation)
	}
	return mysql.NewSQLError(1271, "HY000", "Illegal mix of collations for operation '%s'", operation)
}
