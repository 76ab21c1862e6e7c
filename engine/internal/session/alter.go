package session

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/dialect"
)

// alter runs an ALTER TABLE in steps, where go-mysql-server cannot run it whole. It binds every
// clause against the table as it was, takes a column's name in another case for a duplicate, and
// ignores ALTER CHECK and the CONVERT of CONVERT TO. It is still one statement.
func (s *Session) alter(ctx *sql.Context, stmt *Statement, ast *sqlparser.AlterTable, params Params, out Sink) error {
	var first, moves []*sqlparser.DDL
	var later [][]*sqlparser.DDL
	addsColumn := slices.ContainsFunc(ast.Statements, func(c *sqlparser.DDL) bool { return c.ColumnAction == sqlparser.AddStr })
	for _, clause := range ast.Statements {
		switch {
		case clause.ColumnAction == sqlparser.RenameStr && clause.Column.Equal(clause.ToColumn):
			away, back := *clause, *clause
			away.ToColumn, back.Column = interimName, interimName
			later = append(later, []*sqlparser.DDL{&away}, []*sqlparser.DDL{&back})
		case addsColumn && addsOnlyCheck(clause):
			later = append(later, []*sqlparser.DDL{clause})
		case clause.Action == sqlparser.RenameStr:
			moves = append(moves, clause)
		default:
			first = append(first, clause)
		}
	}
	own := dialect.AlterationOf(stmt.text, s.settings.mode.ParserOptions())
	if later == nil && moves == nil && own.Enforcements == nil && !own.Converts {
		return s.delegate(ctx, stmt, params, out)
	}
	s.ClearWarnings()
	if in := cmp.Or(ast.Table.DbQualifier.String(), s.GetCurrentDatabase()); !backend.IsTemporary(ctx, in, ast.Table.Name.String()) &&
		backend.FindView(ctx, in, ast.Table.Name.String()) != nil {
		return sql.ErrExpectedTableFoundView.New(in + "." + ast.Table.Name.String())
	}
	step := func(clauses []*sqlparser.DDL) error {
		if clauses == nil {
			return nil
		}
		part, tree := *stmt, *ast
		part.ast, tree.Statements = &tree, clauses
		bound, flags, err := s.bind(ctx, &part, params)
		if err != nil {
			return err
		}
		return s.runBound(ctx, &part, bound, flags, discard{})
	}
	for _, clauses := range slices.Insert(later, 0, first) {
		if err := step(clauses); err != nil {
			return err
		}
	}
	if own.Enforcements != nil || own.Converts {
		if err := s.alterOwn(ctx, ast.Table, own); err != nil { // whose clauses were among the first, for their privileges
			return err
		}
	}
	if moves != nil { // as in MySQL, the last counts
		if err := s.rename(ctx, stmt, moves[len(moves)-1]); err != nil {
			return err
		}
	}
	return succeed(ctx, out, 0)
}

func (s *Session) alterOwn(ctx *sql.Context, name sqlparser.TableName, own dialect.Alteration) error {
	table, err := s.storedTable(ctx, name)
	if err == nil && own.Converts {
		err = table.ModifyStoredCollation(ctx, table.Collation())
	}
	for _, e := range own.Enforcements {
		if err == nil {
			err = table.EnforceCheck(ctx, e.Check, e.Enforced)
		}
	}
	return err
}

var interimName = sqlparser.NewColIdent("pkdb is renaming this column")

func addsOnlyCheck(clause *sqlparser.DDL) bool {
	if clause.ColumnAction != "" || !strings.EqualFold(clause.ConstraintAction, sqlparser.AddStr) {
		return false
	}
	_, isCheck := clause.TableSpec.Constraints[0].Details.(*sqlparser.CheckConstraintDefinition)
	return isCheck
}
