package mend

import (
	"bytes"
	"maps"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/planbuilder"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// go-mysql-server keeps whatever a procedure assigns to a variable, whatever its type, and
// reads it back through Go's formatting: 3 in a VARCHAR comes out as "%!s(int32=3)". So
// each query that feeds variables is marked with their types, a comment for each column,
// and [ForVariables] converts its rows.

const typeMark = "/* to a variable of type "

// variables are the types of those in scope, by their names in lower case.
type variables map[string]sqlparser.ColumnType

func markProcedure(procedure *sqlparser.ProcedureSpec) {
	params := variables{}
	for _, p := range procedure.Params {
		params[strings.ToLower(p.Name)] = p.Type
	}
	params.mark(procedure.Body, map[string]*sqlparser.Select{})
}

func (v variables) mark(statement sqlparser.SQLNode, cursors map[string]*sqlparser.Select) {
	_ = sqlparser.Walk(func(node sqlparser.SQLNode) (bool, error) { // the visitor has no errors
		switch n := node.(type) {
		case *sqlparser.BeginEndBlock:
			inner, innerCursors := maps.Clone(v), maps.Clone(cursors)
			inner.declare(n, innerCursors)
			for _, s := range n.Statements {
				inner.mark(s, innerCursors)
			}
			return false, nil
		case *sqlparser.Set:
			for _, e := range n.Exprs {
				if _, known := v[e.Name.Name.Lowered()]; known && e.Scope == sqlparser.SetScope_None {
					value := &sqlparser.Select{SelectExprs: sqlparser.SelectExprs{&sqlparser.AliasedExpr{Expr: e.Expr}}}
					value.Comments, e.Expr = v.marks(e.Name.Name.String()), &sqlparser.Subquery{Select: value}
				}
			}
		case *sqlparser.Select:
			if n.Into != nil {
				n.Comments = nil
				for _, name := range n.Into.Variables {
					n.Comments = append(n.Comments, v.marks(name.String())...)
				}
			}
		case *sqlparser.FetchCursor:
			if query := cursors[strings.ToLower(n.Name)]; query != nil {
				query.Comments = v.marks(n.Variables...)
			}
		}
		return true, nil
	}, statement)
}

// declare notes a block's variables and cursors. It turns each DEFAULT into a SET, since
// only a literal one would be evaluated.
func (v variables) declare(block *sqlparser.BeginEndBlock, cursors map[string]*sqlparser.Select) {
	var sets sqlparser.Statements
	end := 0
	for i, s := range block.Statements {
		d, ok := s.(*sqlparser.Declare)
		if !ok {
			break
		}
		if end = i + 1; d.Cursor != nil {
			cursors[strings.ToLower(d.Cursor.Name)], _ = d.Cursor.SelectStmt.(*sqlparser.Select)
		}
		if d.Variables == nil {
			continue
		}
		value := d.Variables.VarType.Default
		d.Variables.VarType.Default = nil
		for _, name := range d.Variables.Names {
			if v[name.Lowered()] = d.Variables.VarType; value != nil {
				sets = append(sets, &sqlparser.Set{Exprs: sqlparser.SetVarExprs{{Name: &sqlparser.ColName{Name: name}, Expr: value}}})
			}
		}
	}
	block.Statements = slices.Insert(block.Statements, end, sets...)
}

func (v variables) marks(names ...string) (comments sqlparser.Comments) {
	for _, name := range names {
		text := ""
		if typ, known := v[strings.ToLower(name)]; known {
			text = sqlparser.String(&typ)
		}
		comments = append(comments, []byte(typeMark+text+" */"))
	}
	return comments
}

// marksOf finds the marks of a query, or of the one value that a SET selects.
func marksOf(statement sqlparser.Statement) sqlparser.Comments {
	query, ok := statement.(*sqlparser.Select)
	if !ok {
		return nil
	}
	if len(query.Comments) > 0 && bytes.HasPrefix(query.Comments[0], []byte(typeMark)) {
		return query.Comments
	}
	if column, ok := query.SelectExprs[0].(*sqlparser.AliasedExpr); ok {
		if value, ok := column.Expr.(*sqlparser.Subquery); ok {
			return marksOf(value.Select)
		}
	}
	return nil
}

// ForVariables converts the rows of a procedure's statement, if they are to be assigned.
func ForVariables(ctx *sql.Context, statement sqlparser.Statement, schema sql.Schema, rows []sql.Row) error {
	marks := marksOf(statement)
	for i, mark := range marks[:min(len(marks), len(schema))] {
		text := strings.TrimSuffix(strings.TrimPrefix(string(mark), typeMark), " */")
		if text == "" {
			continue
		}
		typ, err := planbuilder.ParseColumnTypeString(ctx, text)
		for r := 0; r < len(rows) && err == nil; r++ {
			rows[r] = rows[r].Copy()
			rows[r][i], err = assigned(ctx, rows[r][i], schema[i].Type, typ)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func assigned(ctx *sql.Context, v any, from, to sql.Type) (_ any, err error) {
	if v == nil {
		return nil, nil
	}
	if backend.NeedsSpelling(from, to) {
		if v, err = backend.Spell(ctx, v, from, to); err != nil {
			return nil, err
		}
	}
	convert := to.Convert
	if number, ok := to.(sql.RoundingNumberType); ok {
		convert = number.ConvertRound
	}
	if types.IsGeometry(to) {
		if v, err = backend.DecodeString(v, to); err != nil {
			return nil, err
		}
	}
	converted, fit, err := convert(ctx, v)
	if err == nil && fit != sql.InRange {
		err = outOfRange(1264, "Out of range value for a variable of type %s: %v", to, v)
	}
	if err != nil {
		return nil, err
	}
	return Printable(ctx, converted, to)
}

// Printable returns a variable's value in a form that survives being read back.
func Printable(ctx *sql.Context, v any, typ sql.Type) (any, error) {
	switch v := v.(type) {
	case nil, string, *sqlparser.SQLVal:
		return v, nil
	case float32:
		return float64(v), nil
	case types.GeometryValue:
		return string(v.Serialize()), nil
	}
	if backend.IsCoded(typ) || types.IsYear(typ) {
		return backend.Spell(ctx, v, typ, types.LongText)
	}
	return v, nil
}
