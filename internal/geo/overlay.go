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
