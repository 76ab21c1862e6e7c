package inspect

import (
	"io"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/engine/internal/backend"
)

// A report is a system table, or a table function with no arguments, about the store itself.
type report struct {
	columns sql.Schema
	rows    func(*sql.Context, *Inspector) (sql.RowIter, error)
}

var reports = map[string]report{
	"pkd_backup": {sql.Schema{{Name: "chunk", Type: types.LongBlob}}, backupChunks},
	"pkd_indexes": {sql.Schema{
		{Name: "table_schema", Type: types.Text}, {Name: "table_name", Type: types.Text}, {Name: "index_name", Type: types.Text},
		{Name: "dimensions", Type: types.Int64}, {Name: "points", Type: types.Int64}, {Name: "shapes", Type: types.Int64},
		{Name: "unplaced", Type: types.Int64}, {Name: "height", Type: types.Int64}, {Name: "bytes", Type: types.Int64},
		{Name: "points_rebuilt", Type: types.Int64},
	}, indexFigures},
}

// Report returns the table function of a lower-case name, if it is one of them.
func (in *Inspector) Report(name string) (sql.TableFunction, bool) {
	r, ok := reports[name]
	return &reportNode{report: r, name: name, of: in}, ok
}

// indexFigures lists the Pkd indexes of the tables that the session may read.
func indexFigures(ctx *sql.Context, in *Inspector) (sql.RowIter, error) {
	stats, err := in.store.Stats()
	var rows []sql.Row
	for _, ix := range stats.Indexes {
		if backend.PermitOn(ctx, ix.Table.Database, ix.Table.Name)(sql.PrivilegeType_Select) == nil {
			height, bytes, rebuilt := ix.Measure()
			rows = append(rows, sql.Row{
				ix.Table.Database, ix.Table.Name, ix.Index.Name, int64(ix.Points.Dims()), int64(ix.Points.Len()),
				int64(ix.Shapes.Len()), int64(ix.Unplaced.Len()), int64(height), bytes, int64(rebuilt),
			})
		}
	}
	return sql.RowsToRowIter(rows...), err
}

// backupChunks streams the whole store, password hashes included, so it takes
// the right to read everything as well as the right to administer.
func backupChunks(ctx *sql.Context, in *Inspector) (sql.RowIter, error) {
	if err := in.accounts.Of(ctx).Require(access.Need{Privilege: sql.PrivilegeType_Reload}, access.Need{Privilege: sql.PrivilegeType_Select}); err != nil {
		return nil, err
	}
	export, err := backend.TxnOf(ctx).Export()
	return chunkIter{export}, err
}

type chunkIter struct{ stream io.Reader }

func (it chunkIter) Next(*sql.Context) (sql.Row, error) {
	chunk := make([]byte, 256<<10)
	n, err := it.stream.Read(chunk)
	return sql.Row{chunk[:n]}, err
}

func (chunkIter) Close(*sql.Context) error { return nil }

// A reportNode is a report in a plan.
type reportNode struct {
	report
	name string
	of   *Inspector
	db   sql.Database
}

var (
	_ sql.TableFunction = (*reportNode)(nil)
	_ sql.ExecSourceRel = (*reportNode)(nil)
)

func (n *reportNode) NewInstance(_ *sql.Context, db sql.Database, args []sql.Expression) (sql.Node, error) {
	if len(args) > 0 {
		return nil, sql.ErrInvalidArgumentNumber.New(n.name, 0, len(args))
	}
	return n.WithDatabase(db)
}

func (n *reportNode) WithDatabase(db sql.Database) (sql.Node, error) {
	return &reportNode{n.report, n.name, n.of, db}, nil
}

func (n *reportNode) RowIter(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	return n.rows(ctx, n.of)
}

func (n *reportNode) Name() string                   { return n.name }
func (n *reportNode) String() string                 { return strings.ToUpper(n.name) + "()" }
func (n *reportNode) Database() sql.Database         { return n.db }
func (n *reportNode) Schema(*sql.Context) sql.Schema { return n.columns.Copy() }
func (*reportNode) Resolved() bool                   { return true }
func (*reportNode) IsReadOnly() bool                 { return true }
func (*reportNode) Children() []sql.Node             { return nil }
func (*reportNode) Expressions() []sql.Expression    { return nil }

func (n *reportNode) WithChildren(*sql.Context, ...sql.Node) (sql.Node, error) { return n, nil }

func (n *reportNode) WithExpressions(*sql.Context, ...sql.Expression) (sql.Node, error) {
	return n, nil
}
