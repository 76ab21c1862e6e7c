package backend

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/transform"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/storage"
)

// A shape is a table's definition in go-mysql-server's terms.
type shape struct {
	def    *storage.Table
	schema sql.PrimaryKeySchema
	// indexes lists them all, and ordered those that its planner can use.
	indexes, ordered []sql.Index
	stamps           stamps
}

func newShape(database string, def *storage.Table, defining bool) *shape {
	columns := make(sql.Schema, len(def.Columns))
	for i, c := range def.Columns {
		columns[i] = &sql.Column{
			Name: c.Name, Type: c.Type, Source: def.Name, DatabaseSource: database,
			Nullable: c.Nullable, AutoIncrement: c.AutoIncrement, HiddenSystem: c.Hidden,
			Default: unresolved(c.Default), OnUpdate: unresolved(c.OnUpdate), Generated: unresolved(c.Generated),
			Extra: c.Extra, Comment: c.Comment,
		}
		markGenerated(columns[i], c, def, defining)
	}
	s := &shape{def: def, schema: sql.PrimaryKeySchema{Schema: columns, PkOrdinals: []int{}}, stamps: stampsOf(def)}
	for _, ix := range slices.SortedFunc(slices.Values(def.Indexes), primaryThenByName) {
		if ix.Primary {
			s.schema.PkOrdinals = slices.Clone(ix.Columns)
			for _, c := range ix.Columns {
				columns[c].PrimaryKey = true
			}
		}
		described := newIndex(database, def, ix)
		s.indexes = append(s.indexes, described)
		if ix.Ordered() {
			s.ordered = append(s.ordered, described)
		}
	}
	return s
}

func primaryThenByName(a, b *storage.Index) int {
	switch {
	case a.Primary:
		return -1
	case b.Primary:
		return 1
	}
	return strings.Compare(a.Name, b.Name)
}

// shapeOf returns a shape that is shared between statements, unless this one
// changes definitions: go-mysql-server then modifies the columns it is given.
func (s *Session) shapeOf(database string, def *storage.Table) *shape {
	if s == nil || s.Statement.Defining || def.Temporary {
		return newShape(database, def, s != nil && (s.Statement.Altering || s.Statement.Defining && len(def.Checks) == 0))
	}
	if catalog := s.Catalog(); s.shapesOf != catalog {
		s.shapes, s.shapesOf = map[*storage.Table]*shape{}, catalog
	}
	if s.shapes[def] == nil {
		s.shapes[def] = newShape(database, def, false)
	}
	return s.shapes[def]
}

func unresolved(text string) *sql.ColumnDefaultValue {
	if text == "" {
		return nil
	}
	return sql.NewUnresolvedColumnDefaultValue(text)
}

// expressionText returns SQL that parses back to a column's expression, also
// after its table has been renamed.
func expressionText(ctx *sql.Context, value *sql.ColumnDefaultValue) (string, error) {
	if value == nil {
		return "", nil
	}
	if text, ok := value.Expr.(*sql.UnresolvedColumnDefault); ok {
		return text.ExprString, nil
	}
	if literal, ok := value.Expr.(*expression.Literal); ok && value.Literal {
		if span, ok := literal.Value().(types.Timespan); ok { // which would be printed without quotes
			text, err := value.Type(ctx).SQL(ctx, nil, span)
			return "'" + text.ToString() + "'", err
		}
	}
	bare, err := WithBareNames(ctx, value)
	if err != nil {
		return "", err
	}
	return bare.String(), nil
}

// WithBareNames returns e so that it prints its columns in quotes, and without their table.
func WithBareNames(ctx *sql.Context, e sql.Expression) (sql.Expression, error) {
	bare, _, err := transform.Expr(ctx, e, func(_ *sql.Context, e sql.Expression) (sql.Expression, transform.TreeIdentity, error) {
		if field, ok := e.(*expression.GetField); ok {
			return field.WithTable("").WithQuotedNames(sql.GetSchemaFormatter(sql.EngineOverrides{}), true), transform.NewTree, nil
		}
		return e, transform.SameTree, nil
	})
	return bare, err
}

func storedColumn(ctx *sql.Context, c *sql.Column, tableCollation sql.CollationID) (storage.Column, error) {
	out := storage.Column{
		Name: c.Name, Type: c.Type, Nullable: c.Nullable && !c.PrimaryKey, AutoIncrement: c.AutoIncrement,
		Virtual: IsVirtual(c), Hidden: c.HiddenSystem, Comment: c.Comment, Unsigned: isUnsigned(ctx, c.Name, c.Type, false),
	}
	if c.Extra != extraVirtual && c.Extra != extraStored {
		out.Extra = c.Extra
	}
	var err error
	if collated, ok := c.Type.(sql.TypeWithCollation); ok && collated.Collation() == sql.Collation_Unspecified {
		if out.Type, err = collated.WithNewCollation(tableCollation); err != nil {
			return out, err
		}
	}
	if out.Type, err = storage.StoredType(out.Type); err != nil {
		return out, err
	}
	if err := checkDefault(ctx, c); err != nil {
		return out, err
	}
	if out.Default, err = expressionText(ctx, c.Default); err != nil {
		return out, err
	}
	if instant, ok := defaultInstant(ctx, c); ok {
		out.Default = instant
	}
	if out.OnUpdate, err = expressionText(ctx, c.OnUpdate); err != nil {
		return out, err
	}
	out.Generated, err = expressionText(ctx, c.Generated)
	return out, err
}

// setSchema gives def the columns of schema, and its primary key if it has one.
// declared holds the key's prefix lengths and comment, if any.
func setSchema(ctx *sql.Context, def *storage.Table, schema sql.PrimaryKeySchema, declared sql.IndexDef) error {
	def.Columns = make([]storage.Column, len(schema.Schema))
	for i, c := range schema.Schema {
		var err error
		if def.Columns[i], err = storedColumn(ctx, c, collationNamed(def.Collation)); err != nil {
			return err
		}
	}
	if len(schema.PkOrdinals) == 0 {
		return nil
	}
	primary := &storage.Index{
		Name: "PRIMARY", Columns: slices.Clone(schema.PkOrdinals), Primary: true, Unique: true,
		Comment: declared.Comment, Tree: asksForTree(declared.Comment),
	}
	if len(declared.Columns) == len(primary.Columns) {
		primary.Prefixes = prefixLengths(declared.Columns)
	}
	complete(ctx, def, primary)
	def.Indexes = slices.Insert(def.Indexes, 0, primary)
	return nil
}

// asksForTree reports whether an index comment starts with the word "pkd".
func asksForTree(comment string) bool {
	words := strings.Fields(comment)
	return len(words) > 0 && strings.EqualFold(words[0], "pkd")
}

func prefixLengths(columns []sql.IndexColumn) []int {
	if !slices.ContainsFunc(columns, func(c sql.IndexColumn) bool { return c.Length > 0 }) {
		return nil
	}
	lengths := make([]int, len(columns))
	for i, c := range columns {
		lengths[i] = int(c.Length)
	}
	return lengths
}
