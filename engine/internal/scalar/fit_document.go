package scalar

import (
	"errors"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// There is no nearest document or geometry, so these refuse even in a lenient write.

// ErrBinaryJSON is for a binary string where a document is wanted.
var ErrBinaryJSON = mysql.NewSQLError(3144, "22032", "Cannot create a JSON value from a string with CHARACTER SET 'binary'.")

func (s Slot) fitJSON(ctx *sql.Context, v any, from sql.Type) (any, error) {
	if doc, ok := v.(types.JSONDocument); ok {
		return v, jsondoc.CheckDepth(doc.Val)
	}
	invalid := func(cause string) error {
		return mysql.NewSQLError(3140, "22032", "Invalid JSON text: %s in value for column '%s'.", cause, s.Name)
	}
	switch class := classOf(from); {
	case types.IsBinaryType(from) && class == classBytes:
		return nil, ErrBinaryJSON
	case class != classText && class != classMember && class != classJSON:
		return nil, invalid(`"not a JSON text, may need CAST" at position 0`)
	}
	text, err := textOf(ctx, v, from)
	if err != nil {
		return nil, err
	}
	doc, err := ReadJSON(ctx, text)
	if malformed, ok := errors.AsType[*jsondoc.SyntaxError](err); ok {
		err = invalid(malformed.Error())
	}
	return types.JSONDocument{Val: doc}, err
}

// Geometry returns a value as one. It decodes a string, since go-mysql-server's decoder
// allocates whatever a count in the bytes asks for, which ends the process.
func Geometry(ctx *sql.Context, v any) (types.GeometryValue, error) {
	if g, ok := v.(types.GeometryValue); ok {
		return g, nil
	}
	raw, err := asBytes(ctx, v)
	if err != nil {
		return nil, err
	}
	g, err := geoval.Decode(raw)
	if err != nil {
		return nil, mysql.NewSQLError(1416, "22003", "Cannot get geometry object from data you sent to the GEOMETRY field: %s", geoval.Reason(err))
	}
	return g, nil
}

func (s Slot) fitGeometry(ctx *sql.Context, v any) (any, error) {
	g, err := Geometry(ctx, v)
	if err != nil {
		return nil, err
	}
	if v, _, err = s.Type.Convert(ctx, g); sql.ErrNotMatchingSRID.Is(err) {
		err = sql.ErrNotMatchingSRIDWithColName.New(s.Name, err)
	}
	return v, err
}
