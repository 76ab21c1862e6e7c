package jsonfunc

import (
	"cmp"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/jsonpath"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// These make documents.
func init() {
	scalar.Define(scalar.Cast("json", cast))
	define("json_array", 0, scalar.Many, array)
	define("json_object", 0, scalar.Many, object)
	define("json_set", 3, scalar.Many, changing(jsonpath.Path.Set, toOnePlace))
	define("json_insert", 3, scalar.Many, changing(jsonpath.Path.Insert, toOnePlace))
	define("json_replace", 3, scalar.Many, changing(jsonpath.Path.Replace, toOnePlace))
	define("json_array_append", 3, scalar.Many, changing(jsonpath.Path.ArrayAppend, toOnePlace))
	define("json_array_insert", 3, scalar.Many, changing(jsonpath.Path.ArrayInsert, toCell))
	define("json_remove", 2, scalar.Many, remove)
	define("json_merge", 2, scalar.Many, merge)
	define("json_merge_preserve", 2, scalar.Many, merge)
	define("json_merge_patch", 2, scalar.Many, patch)
}

func cast(ctx *sql.Context, e sql.Expression, _ scalar.Target) (scalar.Binding, error) {
	c := call{ctx: ctx, name: "cast_as_json", args: []sql.Expression{e}}
	read := c.value(0)
	if types.IsTextOnly(c.typeOf(0)) { // an ENUM or a SET is a string
		read = c.document(0)
	}
	return result(types.JSON, scalar.Apply(read, func(_ *sql.Context, v jsondoc.Value) (any, error) { return document(v) }))
}

func array(c call) (scalar.Binding, error) {
	return result(types.JSON, scalar.Apply(all(0, len(c.args), c.orNull),
		func(ctx *sql.Context, elements jsondoc.Array) (any, error) { return c.built(ctx, elements) }))
}

func object(c call) (scalar.Binding, error) {
	if len(c.args)%2 != 0 {
		return c.wrongCount()
	}
	keys := all(0, len(c.args)/2, func(i int) scalar.Reader[string] { return c.key(2 * i) })
	values := all(0, len(c.args)/2, func(i int) scalar.Reader[jsondoc.Value] { return c.orNull(2*i + 1) })
	return result(types.JSON, scalar.Apply2(keys, values, func(ctx *sql.Context, keys []string, values jsondoc.Array) (any, error) {
		members := make(jsondoc.Object, len(keys))
		for i, key := range keys {
			members[key] = values[i]
		}
		return c.built(ctx, members)
	}))
}

func (c call) key(i int) scalar.Reader[string] {
	read := scalar.Texts(c.ctx, c.args[i])
	if c.isBinary(i) {
		read = refused[string](c, i, scalar.ErrBinaryJSON)
	}
	return func(ctx *sql.Context, row sql.Row) (string, bool, error) {
		key, ok, err := read(ctx, row)
		if !ok && err == nil {
			err = mysql.NewSQLError(3158, "22032", "JSON documents may not contain NULL member names.")
		}
		return key, ok, err
	}
}

func toCell(p jsonpath.Path) error {
	if !p.MatchesMany() && !p.EndsInCell() {
		return mysql.NewSQLError(3165, "42000", "A path expression is not a path to a cell in an array.")
	}
	return toOnePlace(p)
}

func toPart(p jsonpath.Path) error {
	if len(p) == 0 {
		return mysql.NewSQLError(3153, "42000", "The path expression '$' is not allowed in this context.")
	}
	return toOnePlace(p)
}

// changing binds a function of a document, and of pairs of a path and a value.
func changing(change func(p jsonpath.Path, doc, v jsondoc.Value) jsondoc.Value, allows check) func(call) (scalar.Binding, error) {
	return func(c call) (scalar.Binding, error) {
		if len(c.args)%2 == 0 {
			return c.wrongCount()
		}
		paths := all(0, len(c.args)/2, func(i int) scalar.Reader[jsonpath.Path] { return c.path(2*i+1, allows) })
		values := all(0, len(c.args)/2, func(i int) scalar.Reader[jsondoc.Value] { return c.orNull(2*i + 2) })
		return result(types.JSON, scalar.Apply3(c.document(0), paths, values,
			func(ctx *sql.Context, doc jsondoc.Value, paths []jsonpath.Path, values jsondoc.Array) (any, error) {
				for i, p := range paths {
					doc = change(p, doc, values[i])
				}
				return c.built(ctx, doc)
			}))
	}
}

func remove(c call) (scalar.Binding, error) {
	return result(types.JSON, scalar.Apply2(c.document(0), c.paths(1, toPart), func(_ *sql.Context, doc jsondoc.Value, paths []jsonpath.Path) (any, error) {
		for _, p := range paths {
			doc = p.Remove(doc)
		}
		return document(doc)
	}))
}

func merge(c call) (scalar.Binding, error) {
	return result(types.JSON, scalar.Apply(all(0, len(c.args), c.document), func(ctx *sql.Context, docs jsondoc.Array) (any, error) {
		merged := docs[0]
		for _, doc := range docs[1:] {
			merged = jsondoc.Merged(merged, doc)
		}
		return c.built(ctx, merged)
	}))
}

// patch is not NULL for every NULL: a patch that is no object replaces whatever came before.
func patch(c call) (scalar.Binding, error) {
	readers := make([]scalar.Reader[jsondoc.Value], len(c.args))
	for i := range readers {
		readers[i] = c.document(i)
	}
	return result(types.JSON, func(ctx *sql.Context, row sql.Row) (any, error) {
		patched, known, err := readers[0](ctx, row)
		for _, read := range readers[1:] {
			doc, ok, failure := read(ctx, row)
			known = ok && (known || jsondoc.KindOf(doc) != jsondoc.KindObject)
			patched, err = jsondoc.Patched(patched, doc), cmp.Or(err, failure)
		}
		if !known || err != nil {
			return nil, err
		}
		return c.built(ctx, patched)
	})
}
