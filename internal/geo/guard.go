package geo

import (
	"errors"
	"fmt"
	"slices"

	"github.com/peterstace/simplefeatures/geom"
)

// guarded runs one of simplefeatures' overlay algorithms, after checking that
// its inputs are valid. They panic when rounding breaks their invariants.
func guarded[T any](run func() (T, error), inputs ...geom.Geometry) (result T, err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("%w: %v", ErrInvalid, r)
		}
	}()
	for _, g := range inputs {
		if err := checkMagnitude(g); err != nil {
			return result, err
		}
		if err := g.Validate(); err != nil {
			return result, fmt.Errorf("%w: %w", ErrInvalid, err)
		}
	}
	if err := checkCrossings(inputs...); err != nil {
		return result, err
	}
	if result, err = run(); err != nil && !errors.Is(err, ErrInvalid) {
		err = fmt.Errorf("%w: %w", ErrInvalid, err)
	}
	return result, err
}

// maxCoordinate keeps a product of three coordinates finite.
const maxCoordinate = 1e100

func checkMagnitude(g geom.Geometry) error {
	if lo, hi, ok := g.Envelope().MinMaxXYs(); ok && (Box{lo, hi}).magnitude() > maxCoordinate {
		return fmt.Errorf("%w: coordinates beyond %g overflow", ErrInvalid, maxCoordinate)
	}
	return nil
}

// maxCrossings bounds the memory of an overlay, which makes a vertex of each
// crossing. A few thousand edges can cross millions of times.
const maxCrossings = 100_000

func checkCrossings(inputs ...geom.Geometry) error {
	all := geom.NewGeometryCollection(inputs).AsGeometry()
	if n := all.DumpCoordinates().Length(); n*n/2 <= maxCrossings {
		return nil
	}
	// Members may be empty, and a Shape may not.
	parts := slices.DeleteFunc(all.Dump(), geom.Geometry.IsEmpty)
	s, crossings := NewShape(geom.NewGeometryCollection(parts).AsGeometry(), nil), 0
	for i, e := range s.edges {
		tooMany := s.anyEdge(e.cover, func(j int) bool {
			if j > i && segmentsCross(e.a, e.b, s.edges[j].a, s.edges[j].b) {
				crossings++
			}
			return crossings > maxCrossings
		})
		if tooMany {
			return fmt.Errorf("%w: its edges cross more than %d times", ErrInvalid, maxCrossings)
		}
	}
	return nil
}
