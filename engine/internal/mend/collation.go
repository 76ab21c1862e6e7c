package mend

import (
	"bytes"
	"encoding/hex"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/expression/function/aggregation"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"
)

// go-mysql-server compares strings by their bytes, whatever their collation, in
// IN lists, tuples, DISTINCT, COUNT(DISTINCT) and set operations. Those are given keys
// in place of the strings, which are equal when the collation says that the strings are.

func compareByKey(ctx *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
	switch e := e.(type) {
	case *expression.HashInTuple:
		if left, list := withKeys(ctx, e.Left(), e.Right().Children()); left != nil {
			in, err := expression.NewHashInTuple(ctx, left, expression.Tuple(list))
			return in, transform.NewTree, err
		}
	case *expression.InTuple:
		if left, list := withKeys(ctx, e.Left(), e.Right().Children()); left != nil {
			return expression.NewInTuple(left, expression.Tuple(list)), transform.NewTree, nil
		}
	case *expression.Equals:
		if _, tuples := e.Left().(expression.Tuple); tuples {
			if left, right := withKeys(ctx, e.Left(), []sql.Expression{e.Right()}); left != nil {
				return expression.NewEquals(left, right[0]), transform.NewTree, nil
			}
		}
	case *aggregation.CountDistinct:
		if keys, _ := withKeys(ctx, expression.Tuple(e.Children()), nil); keys != nil {
			count, err := e.WithChildren(ctx, keys.Children()...)
			return count, transform.NewTree, err
		}
	}
	return e, transform.SameTree, nil
}

// hashByCollation mends a hash join on strings of two types, such as a VARCHAR and a TEXT,
// which would hash their bytes. The join tests its condition on the rows that it finds.
func hashByCollation(ctx *sql.Context, n *plan.HashLookup) (sql.Node, transform.TreeIdentity, error) {
	collation := collationOf(ctx, n.Expressions())
	if !types.IsTextOnly(n.CompareType) || collation == sql.Collation_binary || collation == sql.Collation_Unspecified {
		return n, transform.SameTree, nil
	}
	mended := *n
	mended.CompareType = types.CreateLongText(collation)
	return &mended, transform.NewTree, nil
}

// collationOf returns the collation by which some strings are compared.
func collationOf(ctx *sql.Context, operands []sql.Expression) sql.CollationID {
	collation, rank := sql.GetCoercibility(ctx, operands[0])
	for _, e := range operands[1:] {
		next, nextRank := sql.GetCoercibility(ctx, e)
		collation, rank = sql.ResolveCoercibility(collation, rank, next, nextRank)
	}
	return collation
}

// withKeys replaces the strings of a value or tuple, and of those that it is
// compared with, by their keys. It returns nil if there is no need.
func withKeys(ctx *sql.Context, left sql.Expression, others []sql.Expression) (sql.Expression, []sql.Expression) {
	tuple, isTuple := left.(expression.Tuple)
	if !isTuple {
		typ := left.Type(ctx)
		if types.IsTextOnly(typ) { // the type of a function such as CONCAT does not have its collation
			typ = types.CreateLongText(collationOf(ctx, append([]sql.Expression{left}, others...)))
		}
		collation, loose := looseCollation(typ)
		if !loose || slices.ContainsFunc(others, func(e sql.Expression) bool { return !types.IsTextOnly(e.Type(ctx)) && e.Type(ctx) != types.Null }) {
			return nil, nil
		}
		keys := make([]sql.Expression, len(others))
		for i, e := range others {
			keys[i] = keyOf(e, collation)
		}
		return keyOf(left, collation), keys
	}
	rows := make([]sql.Expression, len(others))
	for i, e := range others {
		row, ok := e.(expression.Tuple)
		if !ok || len(row) != len(tuple) {
			return nil, nil
		}
		rows[i] = slices.Clone(row)
	}
	var keyed sql.Expression
	tuple = slices.Clone(tuple)
	for at := range tuple {
		column := make([]sql.Expression, len(rows))
		for i, row := range rows {
			column[i] = row.(expression.Tuple)[at]
		}
		if key, keys := withKeys(ctx, tuple[at], column); key != nil {
			tuple[at], keyed = key, tuple
			for i, row := range rows {
				row.(expression.Tuple)[at] = keys[i]
			}
		}
	}
	return keyed, rows
}

// looseCollation returns the collation of a type under which different strings
// can be equal.
func looseCollation(typ sql.Type) (sql.CollationID, bool) {
	text, ok := typ.(types.StringType)
	if !ok {
		return 0, false
	}
	c := text.Collation()
	return c, c != sql.Collation_Unspecified && c != sql.Collation_utf8mb4_0900_bin && c != c.CharacterSet().BinaryCollation()
}

// rowKeys returns what tells the rows of n apart, or nil if that is their values.
func rowKeys(ctx *sql.Context, n sql.Node) []sql.Expression {
	columns := columnTypes(ctx, n)
	keys, needed := make([]sql.Expression, len(columns)), false
	for i, typ := range columns {
		keys[i] = trailingColumn{expression.NewLiteral(nil, typ), len(columns) - i}
		if collation, loose := looseCollation(typ); loose {
			keys[i], needed = keyOf(keys[i], collation), true
		}
	}
	if !needed {
		return nil
	}
	return keys
}

// columnTypes sees through the casts by which a UNION reconciles its sides, as
// those lose the collation.
func columnTypes(ctx *sql.Context, n sql.Node) (columns []sql.Type) {
	if union, ok := n.(*plan.SetOp); ok {
		return columnTypes(ctx, union.Left())
	}
	project, _ := n.(*plan.Project)
	for i, c := range n.Schema(ctx) {
		columns = append(columns, c.Type)
		if project == nil || !types.IsTextOnly(c.Type) {
			continue
		}
		if alias, ok := project.Projections[i].(*expression.Alias); ok {
			if cast, ok := alias.Child.(*expression.Convert); ok && types.IsTextOnly(cast.Child.Type(ctx)) {
				columns[i] = cast.Child.Type(ctx)
			}
		}
	}
	return columns
}

// A trailingColumn is a column counted from the end of the row, which in a
// subquery starts with the outer row. The literal only lends it a type.
type trailingColumn struct {
	sql.Expression
	fromEnd int
}

func (c trailingColumn) Eval(_ *sql.Context, row sql.Row) (any, error) {
	return row[len(row)-c.fromEnd], nil
}

func (c trailingColumn) WithChildren(*sql.Context, ...sql.Expression) (sql.Expression, error) {
	return c, nil
}

// A collationKey is the weights of a string's characters.
type collationKey struct {
	expression.UnaryExpressionStub
	collation sql.CollationID
}

func keyOf(e sql.Expression, collation sql.CollationID) sql.Expression {
	return &collationKey{expression.UnaryExpressionStub{Child: e}, collation}
}

func (*collationKey) Type(*sql.Context) sql.Type { return types.LongBlob }
func (k *collationKey) String() string           { return k.Child.String() }

func (k *collationKey) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	if len(children) != 1 {
		return nil, sql.ErrInvalidChildrenNumber.New(k, len(children), 1)
	}
	return keyOf(children[0], k.collation), nil
}

func (k *collationKey) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	v, err := k.Child.Eval(ctx, row)
	text, ok := v.(string)
	if !ok || err != nil {
		return v, err
	}
	var key bytes.Buffer
	err = k.collation.WriteWeightString(&key, text)
	// Some of the operators hash a key as text, which it must then be.
	return hex.AppendEncode([]byte{}, key.Bytes()), err
}
