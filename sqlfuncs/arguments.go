package sqlfuncs

import (
	"math"
	"slices"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/geoval"
)

// arguments are the values of one call, none of them NULL.
type arguments struct {
	ctx    *sql.Context
	call   *call
	values sql.Row
}

func (a arguments) has(i int) bool { return i < len(a.values) }

func (a arguments) float(i int) (float64, error) {
	if x, ok := a.values[i].(float64); ok && math.Abs(x) <= math.MaxFloat64 {
		return x, nil
	}
	x, _, err := types.Float64.Convert(a.ctx, a.values[i])
	if err != nil || !(math.Abs(x.(float64)) <= math.MaxFloat64) {
		return 0, geoval.WrongArguments.Errorf("argument %d is not a finite number", i+1)
	}
	return x.(float64), nil
}

// integer reads a whole number between lo and hi.
func (a arguments) integer(i int, lo, hi int64, outside geoval.Code) (int64, error) {
	x, err := a.float(i)
	if err != nil {
		return 0, err
	}
	if x != math.Trunc(x) || x < float64(lo) || x > float64(hi) {
		return 0, outside.Errorf("argument %d is %v, and must be a whole number from %d to %d", i+1, x, lo, hi)
	}
	return int64(x), nil
}

func (a arguments) text(i int) (string, error) {
	switch v := a.values[i].(type) {
	case string:
		return v, nil
	case []byte:
		return string(v), nil
	case types.GeometryValue:
		return "", geoval.InvalidData.Errorf("argument %d is a geometry, not a string", i+1)
	}
	s, _, err := types.LongText.Convert(a.ctx, a.values[i])
	if err != nil {
		return "", err
	}
	return s.(string), nil
}

// gdalUnknownSRID is what GDAL sends for a column that declares no SRID, whose
// values it has stored with SRID 0.
const gdalUnknownSRID = -2

// srs reads an optional SRID.
func (a arguments) srs(i int) (*geoval.SRS, error) {
	if !a.has(i) {
		return geoval.LookupSRS(0)
	}
	if x, err := a.float(i); err == nil && x == gdalUnknownSRID {
		return geoval.LookupSRS(0)
	}
	srid, err := a.integer(i, 0, math.MaxUint32, geoval.OutOfRange)
	if err != nil {
		return nil, err
	}
	return geoval.LookupSRS(uint32(srid))
}

// operand is a geometry that has passed geoval.Validate.
type operand struct {
	value types.GeometryValue
	srs   *geoval.SRS
	// prepared is set by arguments.pair, unless value is a point or is empty.
	prepared *geoval.Prepared
}

func (o operand) kind() geoval.Kind { return geoval.KindOf(o.value) }

func (o operand) point() (geo.Point, bool) {
	p, ok := o.value.(types.Point)
	return geoval.XY(p), ok
}

// notImplemented returns the code for a function that does not take such a geometry.
func (o operand) notImplemented() geoval.Code {
	if o.srs.Earth != nil {
		return geoval.NotForGeographic
	}
	return geoval.NotForCartesian
}

func (o operand) ready() *geoval.Prepared {
	if o.prepared != nil {
		return o.prepared
	}
	return o.srs.Prepare(o.value)
}

func (o operand) shape() *geo.Shape { return o.ready().Shape() }

// geometry reads a geometry, which must be of one of the kinds if any is given.
func (a arguments) geometry(i int, kinds ...geoval.Kind) (operand, error) {
	g, err := geoval.FromSQL(a.values[i])
	if err != nil {
		return operand{}, err
	}
	if kind := geoval.KindOf(g); kinds != nil && !slices.Contains(kinds, kind) {
		return operand{}, geoval.WrongType.Errorf("argument %d is a %v, not a %v", i+1, kind, kinds[0])
	}
	srs, err := geoval.LookupSRS(g.GetSRID())
	return operand{value: g, srs: srs}, err
}

// planar reads a geometry for an operation that would be wrong on the globe.
func (a arguments) planar(i int) (operand, error) {
	g, err := a.geometry(i)
	if err == nil && g.srs.Earth != nil {
		err = geoval.NotForGeographic.Errorf("not implemented for geographic systems such as SRID %d", g.srs.ID)
	}
	return g, err
}

// pair reads the first two arguments, which must share an SRID.
func (a arguments) pair() (g, h operand, err error) {
	if g, err = a.prepare(0); err != nil {
		return g, h, err
	}
	if h, err = a.prepare(1); err != nil {
		return g, h, err
	}
	return g, h, sameSRID(g, h)
}

func sameSRID(g, h operand) error {
	if g.srs.ID != h.srs.ID {
		return geoval.DifferentSRIDs.Errorf("the geometries have different SRIDs, %d and %d", g.srs.ID, h.srs.ID)
	}
	return nil
}

func (a arguments) prepare(i int) (operand, error) {
	if last := a.call.lastShapes[i].Load(); last != nil {
		if g, ok := a.values[i].(types.GeometryValue); ok && geoval.Shared(g, last.value) {
			return *last, nil
		} else if ok && geoval.Equal(g, last.value) { // as when a cached plan runs again
			again := &operand{g, last.srs, last.prepared}
			a.call.lastShapes[i].Store(again)
			return *again, nil
		}
	}
	g, err := a.geometry(i)
	if err != nil || g.kind() == geoval.Point || geoval.IsEmpty(g.value) {
		return g, err
	}
	remembered := &operand{g.value, g.srs, g.ready()}
	a.call.lastShapes[i].Store(remembered)
	return *remembered, nil
}
