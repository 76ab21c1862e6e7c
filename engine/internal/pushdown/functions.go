package pushdown

import (
	"cmp"
	"math"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/internal/timetype"
	"github.com/pkdb/pkdb/storage"
)

// Function returns BOX_COUNT, if that is the lower-case name. A shard refuses it: its table is
// in a string, where a proxy does not see it, and so one shard would answer for all.
func Function(catalog *analyzer.Catalog, name string, shard bool) (sql.Function, bool) {
	if name != boxCountName {
		return nil, false
	}
	return sql.FunctionN{Name: name, Fn: func(_ *sql.Context, args ...sql.Expression) (sql.Expression, error) {
		if shard {
			return nil, backend.Unsupported("BOX_COUNT on a shard, where it would count only that shard's rows; use SELECT COUNT(*) ... WHERE")
		}
		return newBoxCount(catalog, args)
	}}, true
}

// TableFunction returns KNN, if that is the lower-case name.
func TableFunction(catalog *analyzer.Catalog, name string) (sql.TableFunction, bool) {
	if name != knnName {
		return nil, false
	}
	return &knn{catalog: catalog}, true
}

// A target is the index that a call of KNN or BOX_COUNT names.
type target struct {
	function string
	database sql.Database
	table    *backend.Table
	index    *storage.Index
}

// findTarget resolves the first two arguments of a call: "table" or
// "database.table", and an index or the column of a one-column index.
func findTarget(ctx *sql.Context, catalog *analyzer.Catalog, function string, args []sql.Expression, row sql.Row) (*target, error) {
	t := &target{function: strings.ToUpper(function)}
	var names [2]string
	for i := range names {
		v, err := args[i].Eval(ctx, row)
		if b, isBytes := v.([]byte); isBytes {
			v = string(b)
		}
		var ok bool
		if names[i], ok = v.(string); !ok || err != nil {
			return nil, t.errorf("the first two arguments must be strings that name a table and its index")
		}
	}
	database, table, qualified := strings.Cut(names[0], ".")
	if !qualified {
		if database, table = ctx.GetCurrentDatabase(), names[0]; database == "" {
			return nil, sql.ErrNoDatabaseSelected.New()
		}
	}
	if err := backend.PermitOn(ctx, database, table)(sql.PrivilegeType_Select); err != nil {
		return nil, err
	}
	found, db, err := catalog.Table(ctx, database, table)
	if err != nil {
		return nil, err
	}
	t.database = db
	if t.table, _ = sql.GetUnderlyingTable(found).(*backend.Table); t.table == nil {
		return nil, t.errorf("%s is not a stored table", names[0])
	}
	t.index, err = t.findIndex(names[1])
	return t, err
}

func (t *target) findIndex(name string) (*storage.Index, error) {
	def := t.table.Definition()
	var byColumn *storage.Index
	var names []string
	for _, ix := range def.Trees() {
		if strings.EqualFold(ix.Name, name) {
			return ix, nil
		}
		if len(ix.Columns) == 1 && ix.Columns[0] == def.Column(name) {
			byColumn = cmp.Or(byColumn, ix)
		}
		names = append(names, ix.Name)
	}
	if byColumn != nil {
		return byColumn, nil
	}
	advice := "add a SPATIAL INDEX, or a KEY with COMMENT 'pkd'"
	if names != nil {
		advice = "it has " + strings.Join(names, ", ")
	}
	const erKeyDoesNotExist = 1176
	return nil, mysql.NewSQLError(erKeyDoesNotExist, mysql.SSClientError, "%s: table %s has no Pkd index %q; %s", t.function, def.Name, name, advice)
}

func (t *target) errorf(format string, args ...any) error {
	return geoval.WrongArguments.Errorf(t.function+": "+format, args...)
}

func (t *target) column(dim int) *storage.Column {
	return &t.table.Definition().Columns[t.index.Columns[dim]]
}

func (t *target) isGeometry() bool { return types.IsGeometry(t.column(0).Type) }

func (t *target) dims() int { return t.table.Definition().Dims(t.index) }

// field returns a column of the table, as an expression over its rows.
func (t *target) field(position int) sql.Expression {
	c := &t.table.Definition().Columns[position]
	return expression.NewGetField(position, c.Type, c.Name, c.Nullable)
}

// coordinate evaluates an argument that is a position along one dimension. It
// returns nil for NULL.
func (t *target) coordinate(ctx *sql.Context, arg sql.Expression, row sql.Row, dim int) (*expression.Literal, error) {
	v, err := arg.Eval(ctx, row)
	if v == nil || err != nil {
		return nil, err
	}
	var typ sql.Type = types.Float64
	if !t.isGeometry() {
		switch column := t.column(dim).Type; {
		case types.IsTime(column):
			typ = types.DatetimeMaxPrecision
		case timetype.Is(column):
			typ = types.Time
		case !types.IsFloat(column) && !types.IsFloat(arg.Type(ctx)):
			typ = types.InternalDecimalType // a DOUBLE could round it
		}
	}
	if b, isBytes := v.([]byte); isBytes {
		v = string(b)
	}
	converted, _, err := typ.Convert(ctx, v)
	if scalar.IsTemporal(typ) {
		converted, err = scalar.Slot{Type: typ, Name: t.column(dim).Name, Row: 1}.Fit(ctx, v, arg.Type(ctx))
	}
	if x, ok := storage.Coordinate(converted); err != nil || !ok || !(math.Abs(x) <= math.MaxFloat64) {
		return nil, t.errorf("the value for dimension %d of index %s is not a finite coordinate", dim+1, t.index.Name)
	}
	return expression.NewLiteral(converted, typ), nil
}

// rows returns the table as a plan, with any filters.
func (t *target) rows(filters ...sql.Expression) exec.Node {
	return exec.Filtered(&exec.Table{Table: t.table, Alias: t.table.Name()}, filters...)
}

// execute runs a plan that a function has made, with push-down on.
func execute(ctx *sql.Context, n exec.Node) (sql.RowIter, error) {
	newPlanner(ctx, true).visit(&n, nil)
	return n.Open(ctx, nil)
}
