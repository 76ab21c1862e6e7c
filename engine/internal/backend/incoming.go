package backend

import (
	"slices"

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

// DecodeIncoming makes an analyzed plan decode the strings that it assigns to
// geometry and JSON columns before go-mysql-server can. Its geometry decoder
// allocates whatever a count in the bytes asks for, which ends the process, and
// its JSON parser rounds large integers.
func DecodeIncoming(ctx *sql.Context, root sql.Node) (sql.Node, error) {
	root, _, err := transform.NodeWithOpaque(ctx, root, func(ctx *sql.Context, n sql.Node) (sql.Node, transform.TreeIdentity, error) {
		switch n := n.(type) {
		case *plan.UpdateSource, *plan.Set:
			return transform.OneNodeExpressions(ctx, n, decodeAssignment)
		case *plan.Call:
			return decodeArguments(ctx, n)
		case *plan.AddColumn:
			decodeExpressionsOf(n.Column())
		case *plan.ModifyColumn:
			decodeExpressionsOf(n.NewColumn())
		case *plan.InsertInto:
			decoded, _, err := transform.OneNodeExpressions(ctx, n, decodeAssignment)
			if err != nil {
				return nil, transform.SameTree, err
			}
			insert := *decoded.(*plan.InsertInto)
			insert.Source, err = decodeColumns(ctx, n.Source, n.Destination.Schema(ctx))
			return &insert, transform.NewTree, err
		}
		return n, transform.SameTree, nil
	})
	return root, err
}

func decode(e sql.Expression, target sql.Type) sql.Expression {
	return &decoded{expression.UnaryExpressionStub{Child: e}, target}
}

// decodeDefault works inside a default or generated value, which converts its
// own result.
func decodeDefault(value *sql.ColumnDefaultValue) *sql.ColumnDefaultValue {
	if value == nil || value.Literal || !needsDecoding(value.OutType) {
		return value
	}
	inner := *value
	inner.Expr = decode(value.Expr, value.OutType)
	return &inner
}

func decodeExpressionsOf(c *sql.Column) {
	c.Default, c.Generated = decodeDefault(c.Default), decodeDefault(c.Generated)
}

func decodeArguments(ctx *sql.Context, call *plan.Call) (sql.Node, transform.TreeIdentity, error) {
	if call.Procedure == nil || len(call.Procedure.Params) != len(call.Params) {
		return call, transform.SameTree, nil
	}
	decodedCall := *call
	decodedCall.Params = slices.Clone(call.Params)
	for i, param := range call.Procedure.Params {
		switch {
		case !needsDecoding(param.Type):
		case param.Direction == plan.ProcedureParamDirection_In:
			decodedCall.Params[i] = decode(call.Params[i], param.Type)
		case types.IsGeometry(param.Type):
			// The argument must stay a variable, to be assigned to.
			if _, err := decode(call.Params[i], param.Type).Eval(ctx, nil); err != nil {
				return nil, transform.SameTree, err
			}
		}
	}
	return &decodedCall, transform.NewTree, nil
}

func decodeAssignment(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	if value, ok := e.(*sql.ColumnDefaultValue); ok {
		return decodeDefault(value), transform.NewTree, nil
	}
	if set, ok := e.(*expression.SetField); ok {
		_, untyped := set.LeftChild.(*expression.UserVar)
		if target := set.LeftChild.Type(ctx); !untyped && needsDecoding(target) {
			return expression.NewSetField(set.LeftChild, decode(set.RightChild, target)), transform.NewTree, nil
		}
	}
	return e, transform.SameTree, nil
}

// decodeColumns works on the projection that puts an INSERT's rows in column
// order, which lies under any triggers.
func decodeColumns(ctx *sql.Context, source sql.Node, schema sql.Schema) (sql.Node, error) {
	switch n := source.(type) {
	case *plan.TriggerExecutor:
		left, err := decodeColumns(ctx, n.Left(), schema)
		if err != nil {
			return nil, err
		}
		logic, err := DecodeIncoming(ctx, n.Right())
		if err != nil {
			return nil, err
		}
		return n.WithChildren(ctx, left, logic)
	case *plan.Project:
		columns := slices.Clone(n.Projections)
		for i, e := range columns[:min(len(columns), len(schema))] {
			if value, isDefault := e.(*sql.ColumnDefaultValue); isDefault {
				columns[i] = decodeDefault(value)
			} else if needsDecoding(schema[i].Type) {
				columns[i] = decode(e, schema[i].Type)
			}
		}
		return n.WithExpressions(ctx, columns...)
	}
	return source, nil
}

func needsDecoding(target sql.Type) bool {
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
	default:
		return v, nil
	}
	if types.IsJSON(target) {
		return jsondoc.Parse(data)
	}
	g, err := geoval.Decode(data)
	if err != nil {
		return nil, mysql.NewSQLError(1416, "22003", "Cannot get geometry object from data you sent to the GEOMETRY field: %s", geoval.Reason(err))
	}
	return g, nil
}
