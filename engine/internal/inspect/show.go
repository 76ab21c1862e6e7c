package inspect

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/information_schema"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/rowexec"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/internal/sqltext"
	"github.com/pkdb/pkdb/storage"
)

// Dumps and migrations depend on SHOW CREATE TABLE and SHOW COLUMNS. This file
// corrects where go-mysql-server's say something else than what was declared.

// A formatter writes the clauses of SHOW CREATE TABLE.
type formatter struct {
	sql.MySqlSchemaFormatter
	ctx   *sql.Context
	table *backend.Table
}

func (f *formatter) GenerateCreateTableColumnDefinition(c *sql.Column, defaultText, onUpdate string, tableCollation sql.CollationID) string {
	column := *c
	column.Virtual = backend.IsVirtual(c)
	if text, ok := backend.ShownDefault(f.ctx, c); ok {
		defaultText = sqltext.QuoteString(text)
	}
	if !types.IsEnum(c.Type) && !types.IsSet(c.Type) {
		clause := f.MySqlSchemaFormatter.GenerateCreateTableColumnDefinition(&column, defaultText, onUpdate, tableCollation)
		start := "  " + sqltext.QuoteName(c.Name) + " " + c.Type.String()
		return strings.Replace(clause, start, start+signOf(f.table, c.Name), 1)
	}
	if c.Default != nil && strings.HasPrefix(c.Default.String(), "'") {
		defaultText = c.Default.String() // and not its ordinal, which may be another member's name
	}
	members := c.Type.(sql.TypeWithCollation).StringWithTableCollation(tableCollation)
	clause := f.MySqlSchemaFormatter.GenerateCreateTableColumnDefinition(&column, defaultText, onUpdate, tableCollation)
	return strings.Replace(clause, " "+members, " "+strings.ReplaceAll(members, `\`, `\\`), 1)
}

// signOf returns what follows the name of a column's type, if the table is a stored one.
func signOf(table *backend.Table, column string) string {
	if table != nil {
		if def := table.Definition(); def.Column(column) >= 0 && def.Columns[def.Column(column)].Unsigned {
			return " unsigned"
		}
	}
	return ""
}

func (f *formatter) GenerateCreateTableIndexDefinition(unique, spatial, fullText, vector bool, name string, columns []string, comment string) (string, bool) {
	comment, columns = sql.EscapeSpecialCharactersInComment(comment), withDirections(f.table.Definition().Index(name), columns)
	return f.MySqlSchemaFormatter.GenerateCreateTableIndexDefinition(unique, spatial, fullText, vector, name, columns, comment)
}

func (f *formatter) GenerateCreateTablePrimaryKeyDefinition([]string) string {
	def := f.table.Definition()
	key := def.Index("PRIMARY")
	columns := make([]string, len(key.Columns))
	for i, column := range key.Columns {
		if columns[i] = sqltext.QuoteName(def.Columns[column].Name); key.Prefixes != nil && key.Prefixes[i] > 0 {
			columns[i] += "(" + strconv.Itoa(key.Prefixes[i]) + ")"
		}
	}
	clause := "  PRIMARY KEY (" + strings.Join(withDirections(key, columns), ",") + ")"
	if key.Comment != "" {
		clause += " COMMENT " + sqltext.QuoteString(key.Comment)
	}
	return clause
}

func withDirections(key *storage.Index, columns []string) []string {
	for i := range columns {
		if backend.Descends(key, i) {
			columns[i] += " DESC"
		}
	}
	return columns
}

func (f *formatter) GenerateCreateTableForiegnKeyDefinition(name string, columns []string, parent string, parentColumns []string, onDelete, onUpdate string) string {
	clause := f.MySqlSchemaFormatter.GenerateCreateTableForiegnKeyDefinition(name, columns, parent, parentColumns, onDelete, onUpdate)
	for _, key := range f.table.Definition().ForeignKeys {
		if key.Name == name && !strings.EqualFold(key.ParentDatabase, f.table.DatabaseName()) {
			return strings.Replace(clause, ") REFERENCES ", ") REFERENCES "+sqltext.QuoteName(key.ParentDatabase)+".", 1)
		}
	}
	return clause
}

func (f *formatter) GenerateCreateTableCheckConstraintClause(name, condition string, enforced bool) string {
	for _, check := range f.table.Definition().Checks {
		if check.Name == name {
			condition = check.Expression // whose names are quoted properly
		}
	}
	return f.MySqlSchemaFormatter.GenerateCreateTableCheckConstraintClause(name, condition, enforced)
}

func (f *formatter) GenerateCreateTableStatement(name string, clauses []string, temporary, autoIncrement, charset, collation, _ string) string {
	return f.MySqlSchemaFormatter.GenerateCreateTableStatement(name, clauses, temporary, autoIncrement, charset, collation, f.table.Comment())
}

// Show returns the rows of n if it is a SHOW that needs correcting, and otherwise nil.
func (in *Inspector) Show(ctx *sql.Context, n sql.Node) (sql.RowIter, error) {
	switch n := n.(type) {
	case *plan.ShowTableStatus:
		return showTableStatus(ctx, n)
	case *plan.ShowStatus:
		return nil, sql.StatusVariables.SetGlobal("Uptime", in.Uptime())
	case *plan.ShowCreateTable:
		if table := backend.TableUnder(n.Child); table != nil {
			return rowexec.NewBuilder(nil, sql.EngineOverrides{SchemaFormatter: &formatter{ctx: ctx, table: table}}).Build(ctx, n, nil)
		}
	case *plan.ShowColumns:
		return showColumns(ctx, n)
	case *plan.ShowIndexes:
		if table := backend.TableUnder(n.Child); table != nil {
			return showIndexes(ctx, n, table.Definition())
		}
	}
	return nil, nil
}

func showColumns(ctx *sql.Context, n *plan.ShowColumns) (sql.RowIter, error) {
	described, err := rowexec.NewBuilder(nil, sql.EngineOverrides{}).Build(ctx, n, nil)
	if err != nil {
		return nil, err
	}
	rows, err := sql.RowIterToRows(ctx, described)
	columns := slices.DeleteFunc(slices.Clone(n.TargetSchema()), func(c *sql.Column) bool { return c.HiddenSystem && !n.Extended })
	schema := n.Schema(ctx)
	for i, row := range rows {
		set := func(field string, value any) {
			if at := schema.IndexOfColName(field); at >= 0 {
				row[at] = value
			}
		}
		c := columns[i]
		if collated, ok := c.Type.(sql.TypeWithCollation); ok && !types.IsBinaryType(c.Type) {
			set("Type", collated.StringWithTableCollation(collated.Collation()))
			set("Collation", cmp.Or(collated.Collation(), backend.DefaultCollation).Name())
		}
		if sign := signOf(backend.TableUnder(n.Child), c.Name); sign != "" {
			set("Type", c.Type.String()+sign)
		}
		if text, ok := backend.ShownDefault(ctx, c); ok {
			set("Default", text)
		} else if c.Default != nil && c.Default.IsLiteral() {
			set("Default", information_schema.GetColumnDefault(ctx, c.Default))
		}
	}
	return sql.RowsToRowIter(rows...), err
}
