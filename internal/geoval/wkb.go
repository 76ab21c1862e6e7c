package geoval

import (
	"encoding/binary"
	"math"

	"github.com/dolthub/go-mysql-server/sql/types"
)

// Decode reads MySQL's internal format: a little-endian SRID, then WKB. It
// checks the encoding, and leaves the content to Validate. What it allocates
// is proportional to len(b).
func Decode(b []byte) (types.GeometryValue, error) {
	if len(b) < types.SRIDSize {
		return nil, errTruncated
	}
	return DecodeWKB(b[types.SRIDSize:], binary.LittleEndian.Uint32(b))
}

// DecodeWKB is Decode for bare WKB.
func DecodeWKB(b []byte, srid uint32) (types.GeometryValue, error) {
	r := wkbReader{rest: b, srid: srid}
	g := r.geometry(0)
	if r.err != nil {
		return nil, r.err
	}
	if len(r.rest) > 0 {
		return nil, InvalidData.Errorf("%d bytes follow the end of the geometry", len(r.rest))
	}
	return g, nil
}

var errTruncated = InvalidData.Errorf("the bytes end before the geometry does")

// wkbReader keeps its first error, after which every read returns zero.
type wkbReader struct {
	rest      []byte
	srid      uint32
	bigEndian bool
	err       error
}

func (r *wkbReader) fail(err error) {
	if r.err == nil {
		r.err, r.rest = err, nil
	}
}

// unsigned reads an integer of the given size in bytes.
func (r *wkbReader) unsigned(size int) uint64 {
	if len(r.rest) < size {
		r.fail(errTruncated)
		return 0
	}
	var word [8]byte
	field := r.rest[:size]
	r.rest = r.rest[size:]
	if r.bigEndian {
		copy(word[8-size:], field)
		return binary.BigEndian.Uint64(word[:])
	}
	copy(word[:], field)
	return binary.LittleEndian.Uint64(word[:])
}

func (r *wkbReader) header() Kind {
	order := r.unsigned(types.EndianSize)
	if order > 1 {
		r.fail(InvalidData.Errorf("the byte order mark of the WKB is %d, not 0 or 1", order))
	}
	r.bigEndian = order == 0
	return Kind(r.unsigned(types.TypeSize))
}

// wkbList reads a count and that many elements, of at least minSize bytes each.
func wkbList[G any](r *wkbReader, minSize int, element func() G) []G {
	n := r.unsigned(types.CountSize)
	if n > uint64(len(r.rest)/minSize) {
		r.fail(InvalidData.Errorf("the WKB counts %d elements, but only %d bytes follow", n, len(r.rest)))
		return nil
	}
	// Nested lists can all claim the same bytes, so a long one grows as it is read.
	list := make([]G, 0, min(n, 256))
	for ; n > 0 && r.err == nil; n-- {
		list = append(list, element())
	}
	return list
}

// wkbMembers reads the parts of a multi-geometry, which each have a header.
func wkbMembers[G any](r *wkbReader, want Kind, body func() G) []G {
	return wkbList(r, types.WKBHeaderSize+types.CountSize, func() G {
		if kind := r.header(); kind != want {
			r.fail(InvalidData.Errorf("a Multi%v holds a member of WKB type %d", want, uint32(kind)))
		}
		return body()
	})
}

func (r *wkbReader) point() types.Point {
	x := math.Float64frombits(r.unsigned(8))
	return types.Point{SRID: r.srid, X: x, Y: math.Float64frombits(r.unsigned(8))}
}

func (r *wkbReader) line() types.LineString {
	if r.bigEndian || len(r.rest) < types.CountSize ||
		uint64(binary.LittleEndian.Uint32(r.rest)) > uint64((len(r.rest)-types.CountSize)/types.PointSize) {
		return types.LineString{SRID: r.srid, Points: wkbList(r, types.PointSize, r.point)}
	}
	// Nearly all the bytes of a large geometry come this way.
	points := make([]types.Point, r.unsigned(types.CountSize))
	for i := range points {
		x, y := binary.LittleEndian.Uint64(r.rest), binary.LittleEndian.Uint64(r.rest[8:])
		points[i], r.rest = types.Point{SRID: r.srid, X: math.Float64frombits(x), Y: math.Float64frombits(y)}, r.rest[types.PointSize:]
	}
	return types.LineString{SRID: r.srid, Points: points}
}

func (r *wkbReader) polygon() types.Polygon {
	return types.Polygon{SRID: r.srid, Lines: wkbList(r, types.CountSize, r.line)}
}

func (r *wkbReader) geometry(depth int) types.GeometryValue {
	switch kind := r.header(); kind {
	case Point:
		return r.point()
	case LineString:
		return r.line()
	case Polygon:
		return r.polygon()
	case MultiPoint:
		return types.MultiPoint{SRID: r.srid, Points: wkbMembers(r, Point, r.point)}
	case MultiLineString:
		return types.MultiLineString{SRID: r.srid, Lines: wkbMembers(r, LineString, r.line)}
	case MultiPolygon:
		return types.MultiPolygon{SRID: r.srid, Polygons: wkbMembers(r, Polygon, r.polygon)}
	case Collection:
		if depth == MaxDepth {
			r.fail(errTooDeep)
		}
		member := func() types.GeometryValue { return r.geometry(depth + 1) }
		return types.GeomColl{SRID: r.srid, Geoms: wkbList(r, types.WKBHeaderSize+types.CountSize, member)}
	default:
		r.fail(InvalidData.Errorf("WKB type %d is not one of the seven two-dimensional types", uint32(kind)))
		return nil
	}
}
