package geo

import "github.com/peterstace/simplefeatures/geom"

// Overlay is an operation on the point sets of two planar geometries.
type Overlay uint8

// The overlays of the OpenGIS standard.
const (
	Union Overlay = iota
	Intersection
	Difference
	SymmetricDifference
)

// Apply returns the result of the operation, which may be empty.
func (o Overlay) Apply(a, b geom.Geometry) (geom.Geometry, error) {
	operation := [...]func(a, b geom.Geometry) (geom.Geometry, error){
		Union: geom.Union, Intersection: geom.Intersection, Difference: geom.Difference, SymmetricDifference: geom.SymmetricDifference,
	}[o]
	return guarded(func() (geom.Geometry, error) { return overlaid(operation, a, b) }, a, b)
}

// overlaid runs one of simplefeatures' overlays, and undoes what that does to the edges that nothing crosses.
func overlaid(operation func(a, b geom.Geometry) (geom.Geometry, error), a, b geom.Geometry) (geom.Geometry, error) {
	result, err := operation(a, b)
	if err != nil {
		return result, err
	}
	operands := geom.NewGeometryCollection([]geom.Geometry{a, b}).AsGeometry()
	return withMergedVertices(withoutStrays(result, operands), operands), nil
}

// snapDistance bounds that within which simplefeatures puts a point on a line: 512 units in the
// last place of the largest coordinate.
func snapDistance(operands geom.Geometry) float64 {
	lo, hi, _ := operands.Envelope().MinMaxXYs()
	return Box{lo, hi}.magnitude() * 0x1p-43
}
