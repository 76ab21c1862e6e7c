package scalar

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"encoding/base64"

	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// toJSON converts as a comparison and JSON_ARRAY do: a string becomes a JSON string. Only
// a cast, a write and an argument that must be a document parse it.
func toJSON(from sql.Type) Conversion {
	convert := asJSONValue(from)
	return func(ctx *sql.Context, v any) (any, error) {
		switch typed := v.(type) {
		case types.JSONDocument:
			return v, nil
		case bool:
			return types.JSONDocument{Val: typed}, nil
		}
		v, err := convert(ctx, v)
		return types.JSONDocument{Val: v}, err
	}
}

// asJSONValue converts to a jsondoc.Value.
func asJSONValue(from sql.Type) Conversion {
	spell := spelling(from)
	typed := func(kind jsondoc.Kind, finish func(string) string) Conversion {
		return func(ctx *sql.Context, v any) (any, error) {
			v, err := spell(ctx, v)
			text, _ := v.(string)
			return jsondoc.Typed{Kind: kind, Text: finish(text)}, err
		}
	}
	switch {
	case types.IsJSON(from):
		return func(ctx *sql.Context, v any) (any, error) {
			text, err := spell(ctx, v)
			if err != nil {
				return nil, err
			}
			return ParseJSON(ctx, text.(string), 1, "cast_as_json")
		}
	case types.IsGeometry(from):
		return func(*sql.Context, any) (any, error) {
			return nil, mysql.NewSQLError(1235, "42000", "pkdb does not support a geometry as a JSON value; use ST_AsGeoJSON")
		}
	case types.IsBit(from):
		return typed(jsondoc.KindBit, opaque(from))
	case types.IsBinaryType(from):
		return typed(jsondoc.KindBlob, opaque(from))
	case types.IsDateType(from):
		return typed(jsondoc.KindDate, strings.Clone)
	case classOf(from) == classTime:
		return typed(jsondoc.KindDatetime, withMicroseconds)
	case classOf(from) == classDuration:
		return typed(jsondoc.KindTime, withMicroseconds)
	case classOf(from) == classFloat:
		return Converter(from, types.Float64)
	case types.IsDecimal(from):
		return func(ctx *sql.Context, v any) (any, error) {
			text, err := spell(ctx, v) // with all the digits of its scale
			if err == nil {
				v, _, err = apd.NewFromString(text.(string))
			}
			return v, err
		}
	case types.IsUnsigned(from), types.IsYear(from):
		return Converter(from, types.Uint64)
	case classOf(from) == classExact:
		return Converter(from, types.Int64)
	}
	return spell
}

func withMicroseconds(text string) string {
	whole, fraction, _ := strings.Cut(text, ".")
	return whole + "." + (fraction + "000000")[:6]
}

// opaque prints bytes with the number that their type has in the protocol.
func opaque(typ sql.Type) func(string) string {
	number, _ := sqltypes.TypeToMySQL(typ.Type())
	if typ.Type() == sqltypes.VarBinary || typ.Equals(types.LongBlob) { // which every literal is
		number = 15
	}
	return func(raw string) string {
		return fmt.Sprint("base64:type", number, ":", base64.StdEncoding.EncodeToString([]byte(raw)))
	}
}

// ErInvalidJSONArgument is the number of ParseJSON's error.
const ErInvalidJSONArgument = 3141

// ParseJSON parses a function's argument, which is counted from 1.
func ParseJSON(ctx *sql.Context, text string, argument int, function string) (jsondoc.Value, error) {
	v, err := ReadJSON(ctx, text)
	if malformed, ok := errors.AsType[*jsondoc.SyntaxError](err); ok {
		err = mysql.NewSQLError(ErInvalidJSONArgument, "22032", "Invalid JSON text in argument %d to function %s: %v.", argument, function, malformed)
	}
	return v, err
}

// ReadJSON parses a text, if there is room for the document that it could be.
func ReadJSON(ctx *sql.Context, text string) (jsondoc.Value, error) {
	if len(text) > budget.Large/budget.Entry {
		values := strings.Count(text, ",") + 4*strings.Count(text, "{") + strings.Count(text, "[")
		if err := budget.Afford(ctx, int64(len(text)+values*budget.Entry/2)); err != nil {
			return nil, err
		}
	}
	return jsondoc.Parse(text)
}

// appendJSON appends the key of a document, or of a value that is compared with one.
func appendJSON(ctx *sql.Context, key []byte, v any) ([]byte, error) {
	converted, _, err := types.JSON.Convert(ctx, v)
	if err != nil {
		return nil, err
	}
	v, err = converted.(sql.JSONWrapper).ToInterface(ctx)
	return appendJSONValue(ctx, key, v), err
}

func appendJSONValue(ctx *sql.Context, key []byte, v jsondoc.Value) []byte {
	const end = 0 // of an array or an object, before every kind
	key = append(key, 1+byte(jsondoc.KindOf(v)))
	switch v := v.(type) {
	case nil:
		return key
	case bool:
		return strconv.AppendBool(key, v)
	case float64:
		return append(appendFloat(key, v), 1) // as appendExact would for its digits
	case string:
		return appendBytes(key, []byte(v))
	case jsondoc.Typed:
		if span, err := types.Time.ConvertToTimespan(v.Text); v.Kind == jsondoc.KindTime && err == nil {
			return appendInteger(key, int64(span))
		}
		return appendBytes(key, []byte(v.Text))
	case jsondoc.Array:
		for _, element := range v {
			key = appendJSONValue(ctx, key, element)
		}
		return append(key, end)
	case jsondoc.Object:
		key = appendInteger(key, int64(len(v)))
		for _, name := range jsondoc.Keys(v) {
			key = appendJSONValue(ctx, appendBytes(key, []byte(name)), v[name])
		}
		return key
	}
	return appendExact(ctx, key, v)
}
