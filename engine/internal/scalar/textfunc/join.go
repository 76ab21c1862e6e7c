package textfunc

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// These put strings together.
func init() {
	define(1, scalar.Many, concat, "concat")
	define(2, scalar.Many, concatWithSeparator, "concat_ws")
	define(2, 2, repeat, "repeat")
	define(1, 1, space, "space")
	define(3, 3, pad("lpad", func(text, padding string) string { return padding + text }), "lpad")
	define(3, 3, pad("rpad", func(text, padding string) string { return text + padding }), "rpad")
	define(2, scalar.Many, elt, "elt")
	define(2, scalar.Many, makeSet, "make_set")
	define(3, 5, exportSet, "export_set")
}

// fewParts is how many strings can be gathered without allocating.
const fewParts = 8

func joined(ctx *sql.Context, function string, parts []string, separator string) (any, error) {
	size := int64(len(separator)) * int64(len(parts)-1)
	for _, part := range parts {
		size += int64(len(part))
	}
	if err := scalar.CheckSize(ctx, function, size); err != nil {
		return nil, err
	}
	return strings.Join(parts, separator), nil
}

func repeated(ctx *sql.Context, function, text string, times int64) (string, error) {
	if err := scalar.CheckSize(ctx, function, product(int64(len(text)), times)); err != nil || times <= 0 || text == "" {
		return "", err
	}
	return strings.Repeat(text, int(times)), nil
}

func concat(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a, err := mixedAlphabet(ctx, "concat", args...)
	if err != nil {
		return scalar.Binding{}, err
	}
	readers := a.readAll(ctx, args)
	return a.result(a.totalWidth(ctx, args), func(ctx *sql.Context, row sql.Row) (any, error) {
		parts := make([]string, 0, fewParts)
		for _, read := range readers {
			part, ok, err := read(ctx, row)
			if !ok {
				return nil, err
			}
			parts = append(parts, part)
		}
		return joined(ctx, "concat", parts, "")
	})
}

// joinChosen joins those of some arguments that are chosen, and are not NULL.
func joinChosen(ctx *sql.Context, function string, readers []scalar.Reader[string], row sql.Row, separator string, chosen func(int) bool) (any, error) {
	parts := make([]string, 0, fewParts)
	for i, read := range readers {
		if !chosen(i) {
			continue
		}
		if part, ok, err := read(ctx, row); ok {
			parts = append(parts, part)
		} else if err != nil {
			return nil, err
		}
	}
	return joined(ctx, function, parts, separator)
}

func concatWithSeparator(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a, err := mixedAlphabet(ctx, "concat_ws", args...)
	if err != nil {
		return scalar.Binding{}, err
	}
	readers := a.readAll(ctx, args)
	width := a.totalWidth(ctx, args[1:]) + product(a.width(ctx, args[0]), int64(len(args)-2))
	return a.result(width, func(ctx *sql.Context, row sql.Row) (any, error) {
		separator, ok, err := readers[0](ctx, row)
		if !ok {
			return nil, err
		}
		return joinChosen(ctx, "concat_ws", readers[1:], row, separator, func(int) bool { return true })
	})
}

func repeat(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a := ownAlphabet(ctx, args[0])
	width := product(a.width(ctx, args[0]), atMost(ctx, args[1], scalar.LongestText))
	return a.result(width, scalar.Apply2(a.read(ctx, args[0]), scalar.Ints(ctx, args[1]),
		func(ctx *sql.Context, text string, times int64) (any, error) {
			return repeated(ctx, "repeat", text, times)
		}))
}

func space(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	return connectionAlphabet(ctx).result(atMost(ctx, args[0], scalar.LongestText), scalar.Apply(scalar.Ints(ctx, args[0]),
		func(ctx *sql.Context, times int64) (any, error) { return repeated(ctx, "space", " ", times) }))
}

func pad(function string, attach func(text, padding string) string) binder {
	return func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		a := ownAlphabet(ctx, args[0])
		return a.result(atMost(ctx, args[1], scalar.LongestText), scalar.Apply3(a.read(ctx, args[0]), scalar.Ints(ctx, args[1]), a.read(ctx, args[2]),
			func(ctx *sql.Context, text string, length int64, unit string) (any, error) {
				missing := length - a.count(text)
				switch {
				case length < 0:
					return nil, nil
				case missing <= 0:
					return a.left(text, length), nil
				case unit == "":
					return "", nil
				}
				padding, err := repeated(ctx, function, unit, missing/a.count(unit))
				if err != nil {
					return nil, err
				}
				text = attach(text, padding+a.left(unit, missing%a.count(unit)))
				return text, scalar.CheckSize(ctx, function, int64(len(text)))
			}))
	}
}

func elt(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a, err := mixedAlphabet(ctx, "elt", args[1:]...)
	if err != nil {
		return scalar.Binding{}, err
	}
	var width int64
	for _, arg := range args[1:] {
		width = max(width, a.width(ctx, arg))
	}
	position, choices := scalar.Ints(ctx, args[0]), a.readAll(ctx, args[1:])
	return a.result(width, func(ctx *sql.Context, row sql.Row) (any, error) {
		n, ok, err := position(ctx, row)
		if !ok || n < 1 || n > int64(len(choices)) {
			return nil, err
		}
		text, ok, err := choices[n-1](ctx, row)
		if !ok {
			return nil, err
		}
		return text, nil
	})
}

func makeSet(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	a, err := mixedAlphabet(ctx, "make_set", args[1:]...)
	if err != nil {
		return scalar.Binding{}, err
	}
	mask, members := bitsOf(ctx, args[0]), a.readAll(ctx, args[1:])
	return a.result(a.totalWidth(ctx, args[1:])+int64(len(members)-1), func(ctx *sql.Context, row sql.Row) (any, error) {
		bits, ok, err := mask(ctx, row)
		if !ok {
			return nil, err
		}
		return joinChosen(ctx, "make_set", members, row, ",", func(i int) bool { return bits>>i&1 == 1 })
	})
}

func exportSet(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
	const allBits = 64
	texts := args[1:min(len(args), 4)]
	a, err := mixedAlphabet(ctx, "export_set", texts...)
	if err != nil {
		return scalar.Binding{}, err
	}
	marks := both(a.read(ctx, args[1]), a.read(ctx, args[2]))
	layout := both(optional(ctx, args, 3, a.read, ","), optional(ctx, args, 4, scalar.Ints, allBits))
	return a.result(product(a.totalWidth(ctx, texts)+1, allBits), scalar.Apply3(bitsOf(ctx, args[0]), marks, layout,
		func(ctx *sql.Context, bits uint64, marks pair[string, string], layout pair[string, int64]) (any, error) {
			parts := slices.Repeat([]string{marks.second}, int(min(uint64(layout.second), allBits)))
			for i := range parts {
				if bits>>i&1 == 1 {
					parts[i] = marks.first
				}
			}
			return joined(ctx, "export_set", parts, layout.first)
		}))
}
