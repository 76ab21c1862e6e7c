// Package jsonfunc adds MySQL's JSON functions to package scalar's table.
//
// An argument has one of three roles. A string that is given as a document is parsed, one
// that is given as a value becomes a JSON string, and a path is parsed by package jsonpath.
package jsonfunc

import (
	"cmp"
	"strings"
	"sync/atomic"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/scalar/jsonpath"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// A call is a function that is being bound. Its methods take an argument's position.
type call struct {
	ctx  *sql.Context
	name string
	args []sql.Expression
	// mistyped, if set, gets the error of a first argument that can be no document, which is
	// refused whatever its values are.
	mistyped *error
}

func define(name string, least, most int, bind func(call) (scalar.Binding, error)) {
	scalar.Define(scalar.Function{Name: name, Min: least, Max: most, Bind: func(ctx *sql.Context, args []sql.Expression) (scalar.Binding, error) {
		var mistyped error
		b, err := bind(call{ctx, name, args, &mistyped})
		return b, cmp.Or(err, mistyped)
	}})
}

func (c call) typeOf(i int) sql.Type { return c.args[i].Type(c.ctx) }

func (c call) isText(i int) bool {
	_, collated := c.typeOf(i).(sql.TypeWithCollation)
	return collated && !types.IsBinaryType(c.typeOf(i))
}

func (c call) isBinary(i int) bool { return types.IsText(c.typeOf(i)) && !c.isText(i) }

func (c call) wrongCount() (scalar.Binding, error) {
	return scalar.Binding{}, mysql.NewSQLError(1582, "42000", "Incorrect parameter count in the call to native function '%s'", c.name)
}

// parsed reads a string through a parser. It keeps the latest result, since the string is
// usually the same for every row.
func parsed[T any](read scalar.Reader[string], parse func(string) (T, error)) scalar.Reader[T] {
	type outcome struct {
		text  string
		value T
	}
	var latest atomic.Pointer[outcome]
	return func(ctx *sql.Context, row sql.Row) (none T, _ bool, _ error) {
		text, ok, err := read(ctx, row)
		if !ok {
			return none, false, err
		}
		if o := latest.Load(); o != nil && o.text == text {
			return o.value, true, nil
		}
		value, err := parse(text)
		if err == nil {
			latest.Store(&outcome{text, value})
		}
		return value, err == nil, err
	}
}

// refused reads an argument of the wrong type, which may still be NULL.
func refused[T any](c call, i int, err error) scalar.Reader[T] {
	return parsed(scalar.Texts(c.ctx, c.args[i]), func(string) (none T, _ error) { return none, err })
}

func (c call) document(i int) scalar.Reader[jsondoc.Value] {
	switch {
	case types.IsJSON(c.typeOf(i)):
		return c.value(i)
	case c.isText(i):
		return parsed(scalar.Texts(c.ctx, c.args[i]), func(text string) (jsondoc.Value, error) { return scalar.ParseJSON(c.ctx, text, i+1, c.name) })
	case c.isBinary(i):
		return refused[jsondoc.Value](c, i, scalar.ErrBinaryJSON)
	}
	err := mysql.NewSQLError(3146, "22032",
		"Invalid data type for JSON data in argument %d to function %s; a JSON string or JSON type is required.", i+1, c.name)
	if c.mistyped != nil && i == 0 && c.typeOf(i) != types.Null {
		*c.mistyped = err
	}
	return refused[jsondoc.Value](c, i, err)
}

// value gives JSON's null for NULL, though not as ok.
func (c call) value(i int) scalar.Reader[jsondoc.Value] {
	read := scalar.Read[types.JSONDocument](c.ctx, c.args[i], types.JSON)
	// A condition may give its truth as a number, as a BOOL column does.
	_, computed := c.args[i].(*scalar.Call)
	isTruth := computed && c.typeOf(i) == types.Boolean
	return func(ctx *sql.Context, row sql.Row) (jsondoc.Value, bool, error) {
		doc, ok, err := read(ctx, row)
		if n, isNumber := doc.Val.(int64); isTruth && isNumber {
			return n != 0, ok, err
		}
		return doc.Val, ok, err
	}
}

// A check refuses the paths that a function cannot use.
type check func(jsonpath.Path) error

func anyPath(jsonpath.Path) error { return nil }

func toOnePlace(p jsonpath.Path) error {
	if p.MatchesMany() {
		return mysql.NewSQLError(3149, "42000", "In this situation, path expressions may not contain the * and ** tokens or an array range.")
	}
	return nil
}

// path gives $ if the call ends before the position.
func (c call) path(i int, allows check) scalar.Reader[jsonpath.Path] {
	if i >= len(c.args) {
		return func(*sql.Context, sql.Row) (jsonpath.Path, bool, error) { return nil, true, nil }
	}
	return parsed(scalar.Texts(c.ctx, c.args[i]), func(text string) (jsonpath.Path, error) {
		p, err := jsonpath.Parse(text)
		if err != nil {
			return nil, mysql.NewSQLError(3143, "42000", "%v", err)
		}
		return p, allows(p)
	})
}

// paths reads all the arguments from a position on, or else $.
func (c call) paths(from int, allows check) scalar.Reader[[]jsonpath.Path] {
	return all(from, max(len(c.args), from+1), func(i int) scalar.Reader[jsonpath.Path] { return c.path(i, allows) })
}

// all reads several arguments, and is NULL if any is.
func all[T any](from, to int, reader func(int) scalar.Reader[T]) scalar.Reader[[]T] {
	var readers []scalar.Reader[T]
	for i := from; i < to; i++ {
		readers = append(readers, reader(i))
	}
	return func(ctx *sql.Context, row sql.Row) (_ []T, ok bool, err error) {
		values := make([]T, len(readers))
		for i, read := range readers {
			if values[i], ok, err = read(ctx, row); !ok {
				return nil, false, err
			}
		}
		return values, true, nil
	}
}

// orNull reads a value for which NULL is JSON's null.
func (c call) orNull(i int) scalar.Reader[jsondoc.Value] {
	read := c.value(i)
	return func(ctx *sql.Context, row sql.Row) (jsondoc.Value, bool, error) {
		v, _, err := read(ctx, row)
		return v, err == nil, err
	}
}

// wantsAll reads 'one' or 'all'.
func (c call) wantsAll(i int) scalar.Reader[bool] {
	return parsed(scalar.Texts(c.ctx, c.args[i]), func(word string) (bool, error) {
		if word = strings.ToLower(word); word != "one" && word != "all" {
			return false, mysql.NewSQLError(3154, "42000", "The oneOrAll argument to %s may take these values: 'one' or 'all'.", c.name)
		}
		return word == "all", nil
	})
}

func result(typ sql.Type, eval scalar.Evaluator) (scalar.Binding, error) {
	return scalar.Binding{Type: typ, Nulls: scalar.NullAtTimes, Eval: eval}, nil
}

func textResult(width int64, eval scalar.Evaluator) (scalar.Binding, error) {
	return result(scalar.TextType(sql.Collation_utf8mb4_bin, width), eval)
}

func document(v jsondoc.Value) (any, error) { return types.JSONDocument{Val: v}, nil }

// built is document for a value that may be deeper or larger than those it was made of.
// Values share their parts, so a few calls could otherwise describe one of any size.
func (c call) built(ctx *sql.Context, v jsondoc.Value) (any, error) {
	if err := cmp.Or(jsondoc.CheckDepth(v), scalar.CheckSize(ctx, c.name, jsondoc.LeastSize(v))); err != nil {
		return nil, err
	}
	return document(v)
}
