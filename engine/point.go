package engine

import (
	"database/sql/driver"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/geoval"
)

// A Point is the value of a POINT column, to bind and to scan. On a geographic
// SRID such as 4326, X is the longitude and Y the latitude. Scan a column that
// can be NULL into a *Point or an sql.Null[Point].
type Point struct {
	X, Y float64
	SRID uint32
}

// Value implements driver.Valuer, with the bytes that MySQL keeps for a geometry.
func (p Point) Value() (driver.Value, error) {
	point := types.Point{SRID: p.SRID, X: p.X, Y: p.Y}
	return point.Serialize(), geoval.Validate(point)
}

// Scan implements sql.Scanner.
func (p *Point) Scan(value any) error {
	data, ok := value.([]byte)
	if !ok {
		return fmt.Errorf("a Point cannot hold %v; select the geometry itself, and use *Point where it can be NULL", value)
	}
	g, err := geoval.Decode(data)
	if err != nil {
		return err
	}
	point, ok := g.(types.Point)
	if !ok {
		return fmt.Errorf("a Point cannot hold a %T", g)
	}
	*p = Point{point.X, point.Y, point.SRID}
	return nil
}
