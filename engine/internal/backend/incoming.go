package backend

import (
	"errors"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/internal/jsondoc"
)

// DecodeIncoming makes a column that is being defined decode the strings of its default
// before go-mysql-server can. Its geometry decoder allocates whatever a count in the
// bytes asks for, which ends the process, and its JSON parser rounds large integers.
func DecodeIncoming(ctx *sql.Context, root sql.Node) {
	transform.InspectWithOpaque(ctx, root, func(_ *sql.Context, n sql.Node) bool {
		switch n := n.(type) {
		case *plan.AddColumn:
			decodeExpressionsOf(n.Column())
		case *plan.ModifyColumn:
			decodeExpressionsOf(n.NewColumn())
		}
		return true
	})
}

func decode(e sql.Expression, target sql.Type) sql.Expression {
	return &decoded{expression.UnaryExpressionStub{Child: e}, target}
}

// decodeDefault works inside a default or generated value, which converts its
// own result.
func decodeDefault(value *sql.ColumnDefaultValue) *sql.ColumnDefaultValue {
	if value == nil || value.Literal || !NeedsDecoding(value.OutType) {
		return value
	}
	inner := *value
	inner.Expr = decode(value.Expr, value.OutType)
	return &inner
}

func decodeExpressionsOf(c *sql.Column) {
	c.Default, c.Generated = decodeDefault(c.Default), decodeDefault(c.Generated)
}

// NeedsDecoding reports whether strings must go through DecodeString to become values of a type.
func NeedsDecoding(target sql.Type) bool {
	return target != nil && (target.Type() == sqltypes.Geometry || target.Type() == sqltypes.TypeJSON)
}

// decoded turns a string into a geometry or a JSON document, and lets any other
// value through.
type decoded struct {
	expression.UnaryExpressionStub
	target sql.Type
}

func (d *decoded) Type(*sql.Context) sql.Type { return d.target }

func (d *decoded) String() string { return d.Child.String() }

func (d *decoded) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	if len(children) != 1 {
		return nil, sql.ErrInvalidChildrenNumber.New(d, len(children), 1)
	}
	return &decoded{expression.UnaryExpressionStub{Child: children[0]}, d.target}, nil
}

func (d *decoded) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	v, err := d.Child.Eval(ctx, row)
	if err != nil {
		return nil, err
	}
	return DecodeString(v, d.target)
}

// DecodeString returns v, as a value of the geometry or JSON type target if it is
// a string.
func DecodeString(v any, target sql.Type) (any, error) {
	var data []byte
	switch v := v.(type) {
	case string:
		data = []byte(v)
	case []byte:
		data = v
	case types.JSONDocument:
		return v, jsondoc.CheckDepth(v.Val)
	default:
		return v, nil
	}
	if types.IsJSON(target) {
		doc, err := jsondoc.Parse(string(data))
		if malformed, ok := errors.AsType[*jsondoc.SyntaxError](err); ok {
			err = mysql.NewSQLError(3140, "22032", "Invalid JSON text: %v in value for a column.", malformed)
		}
		return types.JSONDocument{Val: doc}, err
	}
	g, err := geoval.Decode(data)
	if err != nil {
		return nil, mysql.NewSQLError(1416, "22003", "Cannot get geometry object from data you sent to the GEOMETRY field: %s", geoval.Reason(err))
	}
	return g, nil
}
