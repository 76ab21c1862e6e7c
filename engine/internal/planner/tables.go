package planner

import (
	"cmp"
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/planner/joins"
	"github.com/pkdb/pkdb/storage"
)

// guessedRows is the size of a table that cannot say.
const guessedRows = 100

func (b *binder) table(s *scope, e *sqlparser.AliasedTableExpr, optional bool) *from {
	if e.AsOf != nil || e.Partitions != nil {
		b.check(backend.Unsupported("AS OF, or the choice of a partition"))
	}
	t := &table{name: e.As.String()}
	name, isName := e.Expr.(sqlparser.TableName)
	if !isName {
		d := b.definitionOf(s, e.Expr)
		d.lateral = e.Lateral
		return b.derived(s, t, &d, optional)
	}
	t.name = cmp.Or(t.name, name.Name.String())
	if c := s.ctes.find(name); c != nil {
		return b.common(s, t, c, optional)
	}
	permit, in := b.permitOn(name), cmp.Or(name.DbQualifier.String(), b.ctx.GetCurrentDatabase())
	if node, public := b.SystemTable(b.ctx, in, name.Name.String()); node != nil {
		if !public {
			b.check(permit(sql.PrivilegeType_Select))
		}
		if e.As.IsEmpty() {
			t.database = in
		}
		return b.foreign(s, t, node, nil, optional)
	}
	if s.writes {
		t.unread = permit
		b.check(permit(backend.AnyPrivilege))
	} else {
		b.check(permit(sql.PrivilegeType_Select))
	}
	f := b.tableOrView(s, t, e, optional)
	for _, source := range t.sources {
		source.permits = append(source.permits, permit)
	}
	return f
}

func (b *binder) tableOrView(s *scope, t *table, e *sqlparser.AliasedTableExpr, optional bool) *from {
	name := e.Expr.(sqlparser.TableName)
	found, database := b.find(name)
	if e.As.IsEmpty() {
		t.database = database.Name()
	}
	switch found := found.(type) {
	case nil:
		return b.view(s, t, database, name, optional)
	case *backend.Table:
		return b.stored(s, t, found, e.Hints, optional)
	}
	// Only the analyzer knows what the tables of information_schema need.
	whole := &sqlparser.AliasedTableExpr{Expr: sqlparser.TableName{Name: name.Name, DbQualifier: sqlparser.NewTableIdent(database.Name())}}
	whole.Auth.AuthType = sqlparser.AuthType_IGNORE
	node, err := b.Analyzer.Analyze(b.ctx, b.borrowTable(whole), nil, new(sql.QueryFlags))
	b.check(err)
	t.system = database.Name() == sql.InformationSchemaDatabaseName
	f := b.foreign(s, t, node, nil, optional)
	if t.system {
		t.sources[0].focus = b.focusOn(t.sources[0], found.Name())
	}
	return f
}

// find returns the table of a name, which is nil if that is a view's.
func (b *binder) find(name sqlparser.TableName) (sql.Table, sql.Database) {
	in := cmp.Or(name.DbQualifier.String(), b.ctx.GetCurrentDatabase())
	if in == "" {
		b.check(sql.ErrNoDatabaseSelected.New())
	}
	if system, _ := b.SystemTable(b.ctx, in, name.Name.String()); system != nil { // whose readers do not come here
		b.refuse(1036, "HY000", "Table '%s' is read only", name.Name.String())
	}
	database, err := b.Analyzer.Catalog.Database(b.ctx, in)
	b.check(err)
	found, ok, err := database.GetTableInsensitive(b.ctx, name.Name.String())
	if b.check(err); !ok {
		b.definitionOfView(database, name)
		return nil, database
	}
	return found, database
}

func (b *binder) stored(s *scope, t *table, stored *backend.Table, hints *sqlparser.IndexHints, optional bool) *from {
	def, schema := stored.Definition(), stored.Schema(b.ctx)
	if s.writes && def.PrimaryKey() == nil {
		schema = append(slices.Clip(schema), &sql.Column{Type: types.Uint64, HiddenSystem: true}) // for the row's id
	}
	rows, _, _ := stored.RowCount(b.ctx)
	b.sizes = append(b.sizes, tableSize{stored, rows})
	node := &exec.Table{Table: stored, Alias: t.name}
	if strings.EqualFold(t.name, def.Name) {
		node.Alias, t.name = def.Name, def.Name
	}
	source := &joins.Source{Node: node, Rows: float64(rows), Allows: b.allowedBy(hints, def)}
	f := b.source(s, t, schema, source, optional)
	for _, c := range t.columns {
		c.stored = def
	}
	for _, index := range def.Indexes {
		if index.Unique {
			t.sources[0].keys = append(t.sources[0].keys, index.Columns)
		}
	}
	node.Generated = b.generatedPlaces(stored)
	for position, c := range def.Columns {
		if !c.Hidden {
			continue
		}
		e := b.storedExpression(t, c.Generated)
		if !keysHold(b.ctx, c.Type, e) {
			continue
		}
		if source.Indexed == nil {
			source.Indexed = map[int]sql.Expression{}
		}
		source.Indexed[position] = e
	}
	return f
}

func (b *binder) generatedPlaces(stored *backend.Table) (generated map[int]sql.Expression) {
	def := stored.Definition()
	for _, index := range def.Trees() {
		if c := def.Columns[index.Columns[0]]; c.Generated != "" && types.IsGeometry(c.Type) {
			if generated == nil {
				generated = map[int]sql.Expression{}
			}
			generated[index.Columns[0]] = b.storedExpression(b.alone(&scope{sees: -1}, stored).tables[0], c.Generated)
		}
	}
	return generated
}

func (b *binder) allowedBy(hints *sqlparser.IndexHints, def *storage.Table) func(*storage.Index) bool {
	if hints == nil {
		return nil
	}
	var listed []*storage.Index
	for _, name := range hints.Indexes {
		if listed = append(listed, def.Index(name.String())); listed[len(listed)-1] == nil {
			b.refuse(1176, "42000", "Key '%s' doesn't exist in table '%s'", name.String(), def.Name)
		}
	}
	return func(index *storage.Index) bool {
		return slices.Contains(listed, index) != (hints.Type == sqlparser.IgnoreStr)
	}
}

// borrowTable has go-mysql-server bind a table that names no column.
func (b *binder) borrowTable(e sqlparser.TableExpr) sql.Node {
	all := &sqlparser.Select{SelectExprs: sqlparser.SelectExprs{new(sqlparser.StarExpr)}, From: sqlparser.TableExprs{e}}
	node, _, err := b.builtin.BindOnly(all, "", nil)
	b.check(err)
	return node
}

func (b *binder) foreign(s *scope, t *table, node sql.Node, args []sql.Expression, optional bool) *from {
	foreign := &exec.Foreign{Node: node, Builder: b.Analyzer.ExecBuilder, Name: t.name, Args: args}
	return b.source(s, t, node.Schema(b.ctx), &joins.Source{Node: foreign, Rows: guessedRows}, optional)
}

// injector returns a function that binds an operand for go-mysql-server, and adds it to a list.
func (b *binder) injector(s *scope, list *[]sql.Expression) func(sqlparser.Expr) sqlparser.Expr {
	return func(e sqlparser.Expr) sqlparser.Expr {
		*list = append(*list, b.value(s.in(false, false), e))
		return Inject((*list)[len(*list)-1])
	}
}

func (b *binder) tableFunction(s *scope, e *sqlparser.TableFuncExpr, optional bool) *from {
	var args []sql.Expression
	call := *e
	call.Exprs = withArguments(e.Exprs, b.injector(s, &args))
	node := b.borrowTable(&call).(*plan.Project).Child
	if e.Columns == nil {
		node = node.Children()[0] // under its alias
	}
	return b.foreign(s, &table{name: cmp.Or(e.Alias.String(), e.Name)}, node, args, optional)
}
