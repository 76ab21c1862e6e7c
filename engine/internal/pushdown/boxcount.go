package pushdown

import (
	"cmp"
	"math"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/analyzer"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
	"github.com/pkdb/pkdb/storage"
)

const boxCountName = "box_count"

// boxCount is the function BOX_COUNT(table, index, low corner, high corner).
type boxCount struct {
	catalog *analyzer.Catalog
	args    []sql.Expression
}

var (
	_ sql.FunctionExpression         = (*boxCount)(nil)
	_ sql.NonDeterministicExpression = (*boxCount)(nil)
)

func newBoxCount(catalog *analyzer.Catalog, args []sql.Expression) (sql.Expression, error) {
	if len(args) < 4 {
		return nil, geoval.WrongArguments.Errorf("BOX_COUNT takes a table, an index and two corners, and was given %d arguments", len(args))
	}
	return &boxCount{catalog, args}, nil
}

func (e *boxCount) FunctionName() string         { return boxCountName }
func (e *boxCount) Description() string          { return "counts the rows of a Pkd index that lie in a box" }
func (e *boxCount) IsNonDeterministic() bool     { return true }
func (e *boxCount) Resolved() bool               { return expression.ExpressionsResolved(e.args...) }
func (e *boxCount) Type(*sql.Context) sql.Type   { return types.Int64 }
func (e *boxCount) IsNullable(*sql.Context) bool { return true }
func (e *boxCount) Children() []sql.Expression   { return e.args }
func (e *boxCount) String() string               { return boxCountName + "(" + exec.List(e.args) + ")" }

func (e *boxCount) WithChildren(_ *sql.Context, args ...sql.Expression) (sql.Expression, error) {
	return newBoxCount(e.catalog, args)
}

func (e *boxCount) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	t, err := findTarget(ctx, e.catalog, boxCountName, e.args, row)
	if err != nil {
		return nil, err
	}
	dims, args := t.dims(), e.args[2:]
	if len(args) != 2*dims {
		return nil, t.errorf("index %s has %d dimensions, so its two corners need %d coordinates, not %d", t.index.Name, dims, 2*dims, len(args))
	}
	corners := make([]*expression.Literal, len(args))
	floats := make([]float64, 0, len(args))
	for i, arg := range args {
		if corners[i], err = t.coordinate(ctx, arg, row, i%dims); corners[i] == nil {
			return nil, err
		}
		if x, ok := corners[i].Val.(float64); ok && (t.isGeometry() || types.IsFloat(t.column(i%dims).Type)) {
			floats = append(floats, x)
		}
	}
	if len(floats) < len(args) {
		return t.countBetween(ctx, corners[:dims], corners[dims:])
	}
	return t.countInBox(ctx, floats[:dims], floats[dims:])
}

// countBetween counts on columns whose values the tree has rounded, so that the
// rows at the edges may have to be read.
func (t *target) countBetween(ctx *sql.Context, lo, hi []*expression.Literal) (any, error) {
	var limits []sql.Expression
	for dim, position := range t.index.Columns {
		limit, err := scalar.Lookup("between").Call(ctx, t.field(position), lo[dim], hi[dim])
		if err != nil {
			return nil, err
		}
		limits = append(limits, limit)
	}
	place := len(t.table.Definition().Columns)
	count := &exec.Aggregate{Place: place, New: func() scalar.Accumulator { return new(scalar.Count) }}
	group := &exec.Group{Unary: exec.Unary{Input: t.rows(limits...)}, Aggregates: []*exec.Aggregate{count}, Width: place + 1}
	iter, err := execute(ctx, &exec.Project{Unary: exec.Unary{Input: group}, Columns: []sql.Expression{expression.NewGetField(place, types.Int64, "", false)}})
	if err != nil {
		return nil, err
	}
	rows, err := sql.RowIterToRows(ctx, iter)
	if err != nil {
		return nil, err
	}
	return rows[0][0], nil
}

// countInBox counts the points in a box, and the shapes whose MBRs meet it.
func (t *target) countInBox(ctx *sql.Context, lo, hi []float64) (int64, error) {
	reader, err := t.table.Reader(ctx)
	if err != nil {
		return 0, err
	}
	trees, err := reader.Spatial(t.index)
	if err != nil {
		return 0, err
	}
	if len(trees.SRIDs) > 1 {
		return 0, geoval.DifferentSRIDs.Errorf("%s: column %s holds geometries of %d different SRIDs", t.function, t.column(0).Name, len(trees.SRIDs))
	}
	srs, err := systemOf(trees)
	if err != nil {
		return 0, err
	}
	if srs.Earth != nil {
		box := geo.Box{Min: geo.Point{X: lo[0], Y: lo[1]}, Max: geo.Point{X: hi[0], Y: hi[1]}}
		return t.countOnGlobe(ctx, reader, trees, srs, box)
	}
	n := trees.Points.Count(lo, hi)
	if t.isGeometry() && lo[0] <= hi[0] && lo[1] <= hi[1] {
		n += trees.Shapes.Count(overlapping(lo[0], lo[1], hi[0], hi[1]))
	}
	return int64(n), nil
}

// overlapping returns the corners of the 4-D box of the envelopes that meet a box.
func overlapping(west, south, east, north float64) (lo, hi []float64) {
	far := math.Inf(1)
	return []float64{-far, -far, west, south}, []float64{east, north, far, far}
}

func (t *target) countOnGlobe(ctx *sql.Context, reader backend.Reader, trees *storage.Spatial, srs *geoval.SRS, box geo.Box) (int64, error) {
	if err := cmp.Or(srs.CheckDegrees(box.Min), srs.CheckDegrees(box.Max)); err != nil || box.Min.Y > box.Max.Y {
		return 0, err
	}
	between := func(west, east float64) int {
		return trees.Points.Count([]float64{west, box.Min.Y}, []float64{east, box.Max.Y})
	}
	n, west, east := between(box.Min.X, box.Max.X), box.Min.X, box.Max.X
	if west > east {
		n, west, east = between(west, 180)+between(-180, east), -180, 180
		box.Max.X += 360
	}
	// A shape's entry is wider than its MBR if it crosses the antimeridian.
	lo, hi := overlapping(west, box.Min.Y, east, box.Max.Y)
	for _, id := range trees.Shapes.Report(nil, lo, hi) {
		row, err := reader.Row(ctx, id)
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return 0, err
		}
		if row == nil {
			continue
		}
		mbr := srs.Shape(row[t.index.Columns[0]].(types.GeometryValue)).MBR()
		if meets, _ := mbr.RelateBox(box).Test(geo.Intersects); meets {
			n++
		}
	}
	return int64(n), nil
}
