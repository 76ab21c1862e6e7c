package textfunc

import (
	"unicode/utf8"

	"github.com/pkdb/pkdb/internal/collation"

	"cmp"
	"slices"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/charset"
)

// These measure strings, and compare them by their collation.
func init() {
	define(1, 1, measure(rawBytes, func(raw string) int64 { return int64(len(raw)) }), "length", "octet_length")
	define(1, 1, measure(rawBytes, func(raw string) int64 { return 8 * int64(len(raw)) }), "bit_length")
	define(1, 1, measure(rawBytes, func(raw string) int64 { return bigEndian(binaryAlphabet.left(raw, 1)) }), "ascii")
	define(1, 1, charLength, "char_length", "character_length")
	define(1, 1, ord, "ord")
	define(2, 3, locate("locate", 0, 1), "locate")
	define(2, 2, locate("instr", 1, 0), "instr")
	define(2, 2, strcmp, "strcmp")
	define(2, 2, findInSet, "find_in_set")
	define(2, scalar.Many, field, "field")
}

// rawBytes reads a string as the bytes of its own character set.
func rawBytes(ctx *sql.Context, e sql.Expression) scalar.Reader[string] {
	return binaryAlphabet.read(ctx, e)
}

func measure(read func(*sql.Context, sql.Expression) scalar.Reader[string], of func(string) int64) binder {
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		return integer(scalar.Apply(read(ctx, args[0]), func(_ *sql.Context, text string) (any, error) { return of(text), nil }))
	}
}

func bigEndian(raw string) (n int64) {
	for _, b := range []byte(raw) {
		n = n<<8 | int64(b)
	}
	return n
}

func charLength(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a := ownAlphabet(ctx, args[0])
	return measure(a.read, a.count)(ctx, args)
}

func ord(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a := ownAlphabet(ctx, args[0])
	return measure(a.read, func(text string) int64 { return bigEndian(charset.Encode(a.set(), a.left(text, 1))) })(ctx, args)
}

func comparingAlphabet(ctx *sql.Context, function string, args ...sql.Expression) (alphabet, error) {
	collation, err := scalar.MixToCompare(ctx, function, args...)
	return alphabet{Collation: collation}, err
}

// index returns the number of characters before the first match, or -1. As in MySQL, a match
// has as many bytes as the part, so that é is not found in e, though ß is in ss.
func (a alphabet) index(ctx *sql.Context, text, part string) int64 {
	if a.isBinary() {
		return int64(strings.Index(text, part))
	}
	rules, length := collation.Of(a.Collation), a.count(part)
	for skipped := int64(0); ; skipped++ {
		candidate := text[:min(len(part), len(text))]
		if !charset.IsUTF8(a.set()) {
			candidate = a.left(text, length)
		} else if len(candidate) < len(part) {
			return -1
		}
		unpadded := strings.HasSuffix(candidate, " ") == strings.HasSuffix(part, " ")
		if rules.Compare(candidate, part) == 0 && unpadded && utf8.ValidString(candidate) && (charset.IsUTF8(a.set()) || a.count(candidate) == length) {
			return skipped
		}
		if text == "" || ctx.Err() != nil {
			return -1
		}
		text = a.after(text, 1)
	}
}

// locate is given the positions of its arguments.
func locate(function string, sought, within int) binder {
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		a, err := comparingAlphabet(ctx, function, args[within], args[sought])
		if err != nil {
			return scalar.Binding{}, err
		}
		return integer(scalar.Apply3(a.read(ctx, args[sought]), a.read(ctx, args[within]), optional(ctx, args, 2, scalar.Ints, 1),
			func(ctx *sql.Context, part, text string, from int64) (any, error) {
				if from >= 1 && from-1 <= a.count(text) {
					if at := a.index(ctx, a.after(text, from-1), part); at >= 0 {
						return from + at, nil
					}
				}
				return int64(0), nil
			}))
	}
}

func (a alphabet) compare(x, y string) int {
	if a.isBinary() {
		return strings.Compare(x, y)
	}
	return collation.Of(a.Collation).Compare(x, y)
}

func strcmp(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a, err := comparingAlphabet(ctx, "strcmp", args...)
	if err != nil {
		return scalar.Binding{}, err
	}
	return integer(scalar.Apply2(a.read(ctx, args[0]), a.read(ctx, args[1]),
		func(_ *sql.Context, x, y string) (any, error) { return int64(a.compare(x, y)), nil }))
}

func findInSet(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a, err := comparingAlphabet(ctx, "find_in_set", args...)
	if err != nil {
		return scalar.Binding{}, err
	}
	// In a SET, a constant's position is among all the members, and not among those present.
	set, ofSet := args[1].Type(ctx).(sql.SetType)
	ofSet = ofSet && scalar.ClaimOf(ctx, args[0]).Derivation >= scalar.Coercible
	return integer(scalar.Apply2(a.read(ctx, args[0]), a.read(ctx, args[1]), func(_ *sql.Context, sought, list string) (any, error) {
		if list == "" {
			return int64(0), nil
		}
		sought += "," // so that trailing spaces count
		matches := func(member string) bool { return a.compare(member+",", sought) == 0 }
		var at int64
		for member := range strings.SplitSeq(list, ",") {
			switch at++; {
			case !matches(member):
			case ofSet:
				return int64(slices.IndexFunc(set.Values(), matches) + 1), nil
			default:
				return at, nil
			}
		}
		return int64(0), nil
	}))
}

// field compares all its arguments in one way: as strings, exactly, or else as doubles.
func field(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	var numbers, doubles, texts bool
	for _, arg := range args {
		typ := arg.Type(ctx)
		number := isNumber(typ)
		numbers, doubles, texts = numbers || number, doubles || types.IsFloat(typ), texts || !number && typ != types.Null
	}
	switch {
	case doubles, numbers && texts:
		return positionAmong(ctx, args, scalar.Floats, cmp.Compare[float64])
	case numbers:
		return positionAmong(ctx, args, scalar.Decimals, (*apd.Decimal).Cmp)
	}
	a, err := comparingAlphabet(ctx, "field", args...)
	if err != nil {
		return scalar.Binding{}, err
	}
	return positionAmong(ctx, args, a.read, a.compare)
}

func positionAmong[T any](ctx *sql.Context, args []sql.Expression, read func(*sql.Context, sql.Expression) scalar.Reader[T], compare func(T, T) int) (scalar.Binding, error) {
	readers := make([]scalar.Reader[T], len(args))
	for i, arg := range args {
		readers[i] = read(ctx, arg)
	}
	return scalar.Binding{Type: types.Int64, Nulls: scalar.NullNever, Eval: func(ctx *sql.Context, row sql.Row) (any, error) {
		sought, given, err := readers[0](ctx, row)
		for i := 1; given && err == nil && i < len(readers); i++ {
			var v T
			var ok bool
			if v, ok, err = readers[i](ctx, row); ok && compare(sought, v) == 0 {
				return int64(i), nil
			}
		}
		return int64(0), err
	}}, nil
}
