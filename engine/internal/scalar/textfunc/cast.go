package textfunc

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
)

// These give a string its character set and collation, or tell what they are.
func init() {
	scalar.Define(
		scalar.Cast("char", cast),
		scalar.Cast("binary", func(ctx *sql.Context, e sql.Expression, to scalar.Target) (scalar.Binding, error) {
			return cast(ctx, e, scalar.Target{Length: to.Length, Charset: "binary"})
		}),
		scalar.Function{
			Name: "convert using", Min: 2, Max: 2,
			Bind: func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
				return cast(ctx, args[0], scalar.Target{Length: -1, Charset: args[1].String()})
			},
			Print: func(args []sql.Expression) string { return "convert(" + scalar.Join(args, " using ") + ")" },
		},
		scalar.Function{Name: "collate", Min: 2, Max: 2, Bind: collate, Print: scalar.Infix("collate")},
		scalar.Function{Name: "char", Min: 2, Max: scalar.Many, Bind: char, Print: func(args []sql.Expression) string {
			return fmt.Sprintf("char(%s using %s)", scalar.Join(args[1:], ", "), cmp.Or(args[0].String(), "binary"))
		}},
	)
	define(1, 1, naming(func(c sql.CollationID) string { return c.CharacterSet().Name() }), "charset")
	define(1, 1, naming(sql.CollationID.Name), "collation")
	define(1, 1, coercibility, "coercibility")
}

func defaultCollationOf(name string) (sql.CollationID, error) {
	set, err := sql.ParseCharacterSet(name)
	switch {
	case err != nil:
		return 0, mysql.NewSQLError(1115, "42000", "Unknown character set: '%s'", name)
	case set.Encoder() == nil || set.DefaultCollation().Sorter() == nil:
		return 0, mysql.NewSQLError(1235, "42000", "pkdb does not support the character set %s", name)
	}
	return set.DefaultCollation(), nil
}

func cast(ctx *sql.Context, e sql.Expression, to scalar.Target) (_ scalar.Binding, err error) {
	a := alphabet{ctx.GetCollation(), scalar.Implicit}
	if to.Charset != "" {
		if a.Collation, err = defaultCollationOf(to.Charset); err != nil {
			return scalar.Binding{}, err
		}
	}
	width, read := int64(to.Length), scalar.Texts(ctx, e)
	if to.Length < 0 {
		width = a.width(ctx, e)
	}
	if a.isBinary() {
		read = rawBytes(ctx, e)
	}
	decodes := ownAlphabet(ctx, e).isBinary()
	return a.result(width, scalar.Apply(read, func(ctx *sql.Context, text string) (any, error) {
		if !decodes {
			text = charset.Narrow(a.set(), text)
		} else if decoded, ok := scalar.Decoded(ctx, a.set(), text).(string); ok {
			text = decoded
		} else {
			return nil, nil
		}
		if to.Length < 0 {
			return text, nil
		}
		return a.fitted(ctx, text, width)
	}))
}

// fitted cuts a text to a length. A binary one is also padded to it.
func (a alphabet) fitted(ctx *sql.Context, text string, length int64) (string, error) {
	kept, lost := a.cut(text, length)
	if lost != "" {
		ctx.Warn(mysql.ERTruncatedWrongValue, "Truncated incorrect CHAR(%d) value: '%.128s'", length, text)
	}
	if !a.isBinary() {
		return kept, nil
	}
	padding, err := repeated(ctx, "cast_as_binary", "\x00", length-a.count(kept))
	return kept + padding, err
}

func collate(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	name := args[1].String()
	collation, err := sql.ParseCollation("", name, false)
	switch claim := scalar.ClaimOf(ctx, args[0]); {
	case err != nil:
		return scalar.Binding{}, mysql.NewSQLError(1273, "HY000", "Unknown collation: '%s'", name)
	case collation.Sorter() == nil:
		return scalar.Binding{}, mysql.NewSQLError(1235, "42000", "pkdb does not support the collation %s", name)
	case collation.CharacterSet() != claim.Collation.CharacterSet() && claim.Derivation < scalar.Numeric && !isOfCatalog(args[0]):
		return scalar.Binding{}, mysql.NewSQLError(1253, "42000", "COLLATION '%s' is not valid for CHARACTER SET '%s'", name, claim.Collation.CharacterSet().Name())
	}
	a := alphabet{collation, scalar.Explicit}
	return a.result(a.width(ctx, args[0]), scalar.Apply(a.read(ctx, args[0]), func(_ *sql.Context, text string) (any, error) { return text, nil }))
}

// isOfCatalog reports whether e is a column of information_schema. Some of those are not
// of the character set that they have in MySQL, whose collations tools ask for.
func isOfCatalog(e sql.Expression) bool {
	column, ok := scalar.Bare(e).(*expression.GetField)
	return ok && strings.EqualFold(column.Database(), sql.InformationSchemaDatabaseName)
}

func char(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	const longestCode = 4
	collation, err := defaultCollationOf(cmp.Or(args[0].String(), "binary"))
	if err != nil {
		return scalar.Binding{}, err
	}
	var codes []scalar.Reader[uint64]
	for _, arg := range args[1:] {
		codes = append(codes, bitsOf(ctx, arg))
	}
	a := alphabet{collation, scalar.Coercible}
	return a.result(longestCode*int64(len(codes)), func(ctx *sql.Context, row sql.Row) (any, error) {
		var raw strings.Builder
		for _, read := range codes {
			code, ok, err := read(ctx, row)
			if ok {
				raw.WriteString(cmp.Or(strings.TrimLeft(string(binary.BigEndian.AppendUint32(nil, uint32(code))), "\x00"), "\x00"))
			} else if err != nil {
				return nil, err
			}
		}
		return scalar.Decoded(ctx, a.set(), raw.String()), nil
	})
}

func always(v any) scalar.Evaluator {
	return func(*sql.Context, sql.Row) (any, error) { return v, nil }
}

func naming(name func(sql.CollationID) string) binder {
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		const longestName = 64
		claim := scalar.ClaimOf(ctx, args[0])
		if claim.Derivation == scalar.Numeric {
			claim.Collation = sql.Collation_binary
		}
		return alphabet{sql.Collation_utf8mb3_general_ci, scalar.Coercible}.result(longestName, always(name(claim.Collation)))
	}
}

func coercibility(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return scalar.Binding{Type: types.Int64, Nulls: scalar.NullNever, Eval: always(int64(scalar.ClaimOf(ctx, args[0]).Derivation - 1))}, nil
}
