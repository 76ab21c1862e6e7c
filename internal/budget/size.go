package budget

import (
	"github.com/cockroachdb/apd/v3"
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/internal/jsondoc"
)

// The sizes of Go's own structures.
const (
	word, box, header = 8, 16, 24
	// Entry is what a map spends on a key beside its bytes, with the room that it keeps to grow.
	Entry = 80
)

// SizeOf estimates the memory of a row, with its place in a list.
func SizeOf(row sql.Row) int64 { return 2*header + sizeOfAll(row) }

func sizeOfAll[T any](values []T) (size int64) {
	for _, v := range values {
		size += box + SizeOfValue(v)
	}
	return size
}

// SizeOfValue estimates the memory of one value.
func SizeOfValue(v any) int64 {
	const point = 3 * word
	switch v := v.(type) {
	case nil, bool, int8, uint8:
		return 0
	case int16, int32, int64, uint16, uint32, uint64, float32, float64:
		return word
	case string:
		return box + int64(len(v))
	case []byte:
		return header + int64(len(v))
	case *apd.Decimal:
		return int64(v.Size())
	case types.JSONDocument:
		return box + SizeOfValue(v.Val)
	case jsondoc.Array:
		return header + sizeOfAll(v)
	case jsondoc.Object:
		size := int64(4 * Entry)
		for key, member := range v {
			size += Entry + int64(len(key)) + SizeOfValue(member)
		}
		return size
	case jsondoc.Typed:
		return header + int64(len(v.Text))
	case types.LineString:
		return header + point*int64(len(v.Points))
	case types.MultiPoint:
		return header + point*int64(len(v.Points))
	case types.Polygon:
		return header + sizeOfAll(v.Lines)
	case types.MultiLineString:
		return header + sizeOfAll(v.Lines)
	case types.MultiPolygon:
		return header + sizeOfAll(v.Polygons)
	case types.GeomColl:
		return header + sizeOfAll(v.Geoms)
	}
	return point // or a time
}
