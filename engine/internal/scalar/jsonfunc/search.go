package jsonfunc

import (
	"context"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/jsonpath"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// These look for something in a document.
func init() {
	define("json_extract", 2, scalar.Many, extract)
	define("json_value", 1, 3, scalarAt)
	define("json_contains", 2, 3, contains)
	define("json_contains_path", 3, scalar.Many, containsPath)
	define("json_search", 3, scalar.Many, search)
	define("json_overlaps", 2, 2, func(c call) (scalar.Binding, error) { return test(c.document(0), c.document(1), jsondoc.Overlaps) })
	scalar.Define(scalar.Function{
		Name: "member of", Min: 2, Max: 2,
		Bind: func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
			c := call{ctx: ctx, name: "member of", args: args}
			return test(c.value(0), c.document(1), func(_ context.Context, v, array jsondoc.Value) bool { return jsondoc.IsMember(v, array) })
		},
		Print: func(args []sql.Expression) string { return "(" + scalar.Join(args, " member of (") + "))" },
	})
}

func test(a, b scalar.Reader[jsondoc.Value], holds func(ctx context.Context, a, b jsondoc.Value) bool) (scalar.Binding, error) {
	return result(types.Boolean, scalar.Apply2(a, b, func(ctx *sql.Context, x, y jsondoc.Value) (any, error) { return holds(ctx, x, y), ctx.Err() }))
}

// part reads what a path leads to in the first argument. It is NULL if that is nothing.
func (c call) part(pathAt int) scalar.Reader[jsondoc.Value] {
	docs, paths := c.document(0), c.path(pathAt, toOnePlace)
	return func(ctx *sql.Context, row sql.Row) (jsondoc.Value, bool, error) {
		doc, ok, err := docs(ctx, row)
		if !ok {
			return nil, false, err
		}
		p, ok, err := paths(ctx, row)
		if ok {
			doc, ok = p.First(doc)
		}
		return doc, ok, err
	}
}

func extract(c call) (scalar.Binding, error) {
	return result(types.JSON, scalar.Apply2(c.document(0), c.paths(1, anyPath), func(ctx *sql.Context, doc jsondoc.Value, paths []jsonpath.Path) (any, error) {
		if len(paths) == 1 && !paths[0].MatchesMany() {
			if v, found := paths[0].First(doc); found {
				return document(v)
			}
			return nil, nil
		}
		var matches jsondoc.Array
		for _, p := range paths {
			matches = append(matches, p.All(doc)...)
		}
		if matches == nil {
			return nil, nil
		}
		return c.built(ctx, matches)
	}))
}

// returnable has the types that a third argument may name, in place of RETURNING.
var returnable = map[string]sql.Type{
	"signed": types.Int64, "unsigned": types.Uint64, "float": types.Float32, "double": types.Float64, "decimal": types.Float64,
	"char": types.LongText, "json": types.JSON, "time": types.Time, "date": types.Date, "datetime": types.DatetimeMaxPrecision, "year": types.Year,
}

// scalarAt is JSON_VALUE, which is NULL where it has no one value that fits.
func scalarAt(c call) (scalar.Binding, error) {
	const width = 512
	typ := scalar.TextType(sql.Collation_utf8mb4_0900_bin, width)
	if len(c.args) == 3 {
		name, _ := scalar.Constant(c.ctx, c.args[2])
		text, _ := name.(string)
		if typ = returnable[strings.ToLower(text)]; typ == nil {
			return scalar.Binding{}, mysql.NewSQLError(1210, "HY000", "Incorrect arguments to json_value: the third must name a type, such as 'signed'")
		}
	}
	convert := scalar.Converter(types.LongText, typ)
	read := c.document(0)
	documents := func(ctx *sql.Context, row sql.Row) (jsondoc.Value, bool, error) {
		doc, ok, err := read(ctx, row)
		if refusal, is := errors.AsType[*mysql.SQLError](err); is && refusal.Num == scalar.ErInvalidJSONArgument {
			ctx.Warn(refusal.Num, "%s", refusal.Message)
			return nil, false, nil
		}
		return doc, ok, err
	}
	return result(typ, scalar.Apply2(documents, c.path(1, anyPath), func(ctx *sql.Context, doc jsondoc.Value, p jsonpath.Path) (any, error) {
		v, found := p.First(doc)
		switch {
		case !found || v == nil || p.MatchesMany() && len(p.All(doc)) > 1:
			return nil, nil
		case types.IsJSON(typ):
			return document(v)
		}
		if text := jsondoc.Unquoted(v); len(c.args) == 3 || utf8.RuneCountInString(text) <= width {
			return convert(ctx, text)
		}
		return nil, nil
	}))
}

func contains(c call) (scalar.Binding, error) {
	return result(types.Boolean, scalar.Apply3(c.document(0), c.document(1), c.path(2, toOnePlace),
		func(ctx *sql.Context, doc, sought jsondoc.Value, p jsonpath.Path) (any, error) {
			if part, found := p.First(doc); found {
				return jsondoc.Contains(ctx, part, sought), ctx.Err()
			}
			return nil, nil
		}))
}

func containsPath(c call) (scalar.Binding, error) {
	return result(types.Boolean, scalar.Apply3(c.document(0), c.wantsAll(1), c.paths(2, anyPath),
		func(_ *sql.Context, doc jsondoc.Value, wantsAll bool, paths []jsonpath.Path) (any, error) {
			decided := slices.ContainsFunc(paths, func(p jsonpath.Path) bool {
				_, found := p.First(doc)
				return found != wantsAll
			})
			return decided != wantsAll, nil
		}))
}

func search(c call) (scalar.Binding, error) {
	// The column only stands for the strings of a document, which have its collation.
	var escape sql.Expression
	if len(c.args) > 3 {
		escape = c.args[3]
	}
	like, err := scalar.NewLike(c.ctx, expression.NewGetField(0, types.CreateLongText(sql.Collation_utf8mb4_bin), "", false), c.args[2], escape)
	if err != nil {
		return scalar.Binding{}, err
	}
	docs, wantsAll, paths := c.document(0), c.wantsAll(1), c.paths(4, anyPath)
	return result(types.JSON, func(ctx *sql.Context, row sql.Row) (any, error) {
		matches, err := like.Matcher(ctx, row)
		if matches == nil {
			return nil, err
		}
		return scalar.Apply3(docs, wantsAll, paths, func(_ *sql.Context, doc jsondoc.Value, wantsAll bool, under []jsonpath.Path) (any, error) {
			var found jsondoc.Array
			for _, p := range jsonpath.Search(doc, under, matches) {
				found = append(found, p.String())
			}
			switch {
			case found == nil:
				return nil, nil
			case len(found) == 1 || !wantsAll:
				return document(found[0])
			}
			return document(found)
		})(ctx, row)
	})
}
