package geo

import (
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/golang/geo/s2"
	"github.com/peterstace/simplefeatures/geom"
	"github.com/peterstace/simplefeatures/rtree"
)

// Shape is a geometry that is ready to be asked many questions. It is safe for
// concurrent use.
type Shape struct {
	// geometry is measured, and seamless is related. They differ where sewn has had work to do.
	geometry, seamless geom.Geometry

	earth  *Spheroid // nil on the plane
	dim    int8
	single bool // all of it is one point, written one way
	mbr    MBR
	edges  []edge
	ends   []Point // the first and last point of each line

	// On the globe only: each edge as an arc, and each polygon's rings.
	arcs     []s2.Edge
	polygons [][]*s2.Loop
	outline  func() *Outline

	searches             atomic.Int32
	indexOnce, bandsOnce sync.Once
	index                *rtree.RTree
	bands                *bands
}

// These are about what a vertex takes: in an Outline, and in a Shape whose indexes are built.
const (
	OutlineBytes = 21
	ShapeBytes   = 330
)

// edge is a piece of a ring or a line. A lone point is an edge of no length.
type edge struct {
	a, b  Point
	cover Box
	owner int // the number of its polygon, or ofLine or ofPoint
}

const (
	ofLine  = -1
	ofPoint = -2
)

// NewShape prepares g, which is not empty and has finite coordinates. It lies
// on the given spheroid, or on the plane if that is nil.
func NewShape(g geom.Geometry, earth *Spheroid) *Shape {
	s := &Shape{geometry: g, seamless: g, earth: earth}
	if earth != nil {
		s.geometry = earth.shellsFirst(g)
		s.seamless = sewn(s.geometry)
		s.outline = sync.OnceValue(func() *Outline { return NewOutline(g, earth) })
	}
	s.edges = make([]edge, 0, s.seamless.DumpCoordinates().Length())
	if earth != nil {
		s.arcs = make([]s2.Edge, 0, cap(s.edges))
	}
	for i, part := range s.seamless.Dump() {
		s.dim = max(s.dim, int8(part.Dimension()))
		switch part.Type() {
		case geom.TypePoint:
			p, _ := part.MustAsPoint().XY()
			s.addEdge(p, p, ofPoint)
		case geom.TypeLineString:
			line := part.MustAsLineString().Coordinates()
			s.addPath(line, ofLine)
			s.ends = append(s.ends, line.GetXY(0), line.GetXY(line.Length()-1))
		default:
			s.addPolygon(part.MustAsPolygon(), i)
		}
	}
	s.single = s.dim == 0 && !slices.ContainsFunc(s.edges, func(e edge) bool { return e.a != s.edges[0].a })
	if earth == nil {
		s.boundOnPlane()
	} else {
		s.boundOnGlobe()
	}
	return s
}

func (s *Shape) addEdge(a, b Point, owner int) {
	s.edges = append(s.edges, edge{a: a, b: b, owner: owner})
	if s.earth != nil {
		s.arcs = append(s.arcs, s2.Edge{V0: toVector(a), V1: toVector(b)})
	}
}

func (s *Shape) addPath(path geom.Sequence, owner int) {
	for i := range path.Length() - 1 {
		a, b := path.GetXY(i), path.GetXY(i+1)
		if s.earth != nil {
			if via, needed := waypoint(a, b); needed {
				s.addEdge(a, via, owner)
				a = via
			}
		}
		s.addEdge(a, b, owner)
	}
}

func (s *Shape) addPolygon(polygon geom.Polygon, owner int) {
	var loops []*s2.Loop
	for _, ring := range polygon.Coordinates() {
		first := len(s.arcs)
		s.addPath(ring, owner)
		if loop := smallerSide(s.arcs[first:]); loop != nil {
			loops = append(loops, loop)
		}
	}
	if loops != nil {
		s.polygons = append(s.polygons, loops)
	}
}

func (s *Shape) boundOnPlane() {
	s.mbr.Box = BoxAt(s.edges[0].a)
	for i := range s.edges {
		e := &s.edges[i]
		e.cover = BoxAt(e.a).union(BoxAt(e.b))
		s.mbr.Box = s.mbr.union(e.cover)
	}
}

func (s *Shape) boundOnGlobe() {
	box := BoxAt(s.edges[0].a)
	longitudes := make([]Span, len(s.edges))
	for i := range s.edges {
		e := &s.edges[i]
		m := arcMBR(e.a, e.b, s.arcs[i])
		e.cover, longitudes[i], box = m.cover(), m.x(), box.union(m.Box)
	}
	x := coverLongitudes(longitudes)
	for _, pole := range [...]Point{{Y: -90}, {Y: 90}} {
		if !box.Intersects(Box{Point{X: math.Inf(-1), Y: pole.Y}, Point{X: math.Inf(1), Y: pole.Y}}) && s.loopsContain(toVector(pole)) {
			x, box = allLongitudes, box.union(BoxAt(pole))
		}
	}
	box.Min.X, box.Max.X = x.Lo, x.Hi
	s.mbr = MBR{box, true}
}

// MBR returns the minimum bounding rectangle of s.
func (s *Shape) MBR() MBR { return s.mbr }

// Cover returns a box that holds all of s, however its longitudes are written.
// Shapes whose covers do not intersect are disjoint.
func (s *Shape) Cover() Box { return s.mbr.cover() }

// Point returns the only point of s, if it has just one. Longitudes 180 and -180
// are two, as distances from them round differently.
func (s *Shape) Point() (p Point, ok bool) { return s.edges[0].a, s.single }

// IsCollection reports whether s is a geometry collection.
func (s *Shape) IsCollection() bool { return s.geometry.IsGeometryCollection() }

// worthIndexing counts a search. A shape read from a row is often searched only once.
func (s *Shape) worthIndexing() bool {
	const fewEdges, fewSearches = 32, 8
	return len(s.edges) > fewEdges && (s.searches.Load() >= fewSearches || s.searches.Add(1) >= fewSearches)
}

// edgeIndex returns an R-tree of the edges, or nil while it is not worth its cost.
func (s *Shape) edgeIndex() *rtree.RTree {
	if !s.worthIndexing() {
		return nil
	}
	s.indexOnce.Do(func() {
		items := make([]rtree.BulkItem, len(s.edges))
		for i, e := range s.edges {
			items[i] = rtree.BulkItem{Box: e.cover.rtree(), RecordID: i}
		}
		s.index = rtree.BulkLoad(items)
	})
	return s.index
}

// edgeBands is edgeIndex for bands, which some shapes cannot have.
func (s *Shape) edgeBands() *bands {
	if s.earth != nil || !s.worthIndexing() {
		return nil
	}
	s.bandsOnce.Do(func() { s.bands = newBands(s) })
	return s.bands
}

// anyEdge reports whether test holds of an edge whose cover meets the box.
func (s *Shape) anyEdge(box Box, test func(i int) bool) (found bool) {
	if box.Min.Y == box.Max.Y {
		if b := s.edgeBands(); b != nil {
			return slices.ContainsFunc(b.edges[b.at(box.Min.Y)], func(i int32) bool {
				return s.edges[i].cover.Intersects(box) && test(int(i))
			})
		}
	}
	if index := s.edgeIndex(); index != nil {
		_ = index.RangeSearch(box.rtree(), func(i int) error { // it returns only errors other than Stop
			// Stop ends only the current branch of the search.
			if found = found || test(i); found {
				return rtree.Stop
			}
			return nil
		})
		return found
	}
	for i := range s.edges {
		if s.edges[i].cover.Intersects(box) && test(i) {
			return true
		}
	}
	return false
}

// vertices yields the ends of the edges, some of them twice.
func (s *Shape) vertices(yield func(Point) bool) {
	for i, e := range s.edges {
		if (i == 0 || e.a != s.edges[i-1].b) && !yield(e.a) || e.b != e.a && !yield(e.b) {
			return
		}
	}
}
