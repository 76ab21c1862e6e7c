package jsonfunc

import (
	"errors"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// These tell what a document is, or give its text.
func init() {
	define("json_type", 1, 1, typeName)
	define("json_depth", 1, 1, depth)
	define("json_length", 1, 2, length)
	define("json_keys", 1, 2, keys)
	define("json_valid", 1, 1, valid)
	define("json_pretty", 1, 1, pretty)
	define("json_quote", 1, 1, quote)
	define("json_unquote", 1, 1, unquote)
}

func typeName(c call) (scalar.Binding, error) {
	const width = 17
	return textResult(width, scalar.Apply(c.document(0), func(_ *sql.Context, v jsondoc.Value) (any, error) { return jsondoc.TypeName(v), nil }))
}

func depth(c call) (scalar.Binding, error) {
	return result(types.Int64, scalar.Apply(c.document(0), func(_ *sql.Context, v jsondoc.Value) (any, error) { return int64(jsondoc.Depth(v)), nil }))
}

func length(c call) (scalar.Binding, error) {
	return result(types.Int64, scalar.Apply(c.part(1), func(_ *sql.Context, v jsondoc.Value) (any, error) {
		if members, ok := v.(jsondoc.Object); ok {
			return int64(len(members)), nil
		}
		return int64(len(jsondoc.Wrapped(v))), nil
	}))
}

func keys(c call) (scalar.Binding, error) {
	return result(types.JSON, scalar.Apply(c.part(1), func(_ *sql.Context, v jsondoc.Value) (any, error) {
		members, ok := v.(jsondoc.Object)
		if !ok {
			return nil, nil
		}
		names := make(jsondoc.Array, len(members))
		for i, key := range jsondoc.Keys(members) {
			names[i] = key
		}
		return document(names)
	}))
}

func valid(c call) (scalar.Binding, error) {
	isText, isJSON := c.isText(0), types.IsJSON(c.typeOf(0))
	return result(types.Boolean, scalar.Apply(scalar.Texts(c.ctx, c.args[0]), func(ctx *sql.Context, text string) (any, error) {
		if !isText {
			return isJSON, nil
		}
		_, err := scalar.ReadJSON(ctx, text)
		if _, malformed := errors.AsType[*jsondoc.SyntaxError](err); err != nil && !malformed {
			return nil, err
		}
		return err == nil, nil
	}))
}

func (c call) printed(ctx *sql.Context, text []byte) (any, error) {
	return string(text), scalar.CheckSize(ctx, c.name, int64(len(text)))
}

func pretty(c call) (scalar.Binding, error) {
	return textResult(scalar.LongestText, scalar.Apply(c.document(0), func(ctx *sql.Context, v jsondoc.Value) (any, error) {
		if err := jsondoc.CheckDepth(v); err != nil {
			return nil, err // its margins would grow as the square
		}
		return c.printed(ctx, jsondoc.AppendPretty(nil, v))
	}))
}

// text reads the only argument, which must be a string of characters.
func (c call) text() scalar.Reader[string] {
	switch {
	case c.isText(0):
		return scalar.Texts(c.ctx, c.args[0])
	case c.isBinary(0):
		return refused[string](c, 0, scalar.ErrBinaryJSON)
	}
	return refused[string](c, 0, mysql.NewSQLError(3064, "HY000", "Incorrect type for argument 1 in function %s.", c.name))
}

func quote(c call) (scalar.Binding, error) {
	const longestEscape = int64(len(`\u0000`))
	return textResult(longestEscape*scalar.TextWidth(c.ctx, c.args[0])+2, scalar.Apply(c.text(),
		func(ctx *sql.Context, text string) (any, error) {
			return c.printed(ctx, jsondoc.AppendQuoted(nil, text))
		}))
}

func unquote(c call) (scalar.Binding, error) {
	width := scalar.TextWidth(c.ctx, c.args[0])
	if types.IsJSON(c.typeOf(0)) {
		return textResult(width, scalar.Apply(c.document(0), func(_ *sql.Context, v jsondoc.Value) (any, error) { return jsondoc.Unquoted(v), nil }))
	}
	return textResult(width, scalar.Apply(c.text(), func(ctx *sql.Context, text string) (any, error) {
		if len(text) < 2 || !strings.HasPrefix(text, `"`) || !strings.HasSuffix(text, `"`) {
			return text, nil
		}
		return scalar.ParseJSON(ctx, text, 1, c.name)
	}))
}
