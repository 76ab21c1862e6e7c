package storage

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/pkdb/pkdb/internal/floattype"
	"github.com/pkdb/pkdb/internal/timetype"
)

// A table's definition is stored as JSON: its exported fields, the ids of its
// spaces, and a storedType for each column. Types are spelled out field by
// field so that the format does not depend on how a SQL parser prints them.

type (
	plainTable  Table
	plainIndex  Index
	plainColumn Column

	storedTable struct {
		ID           uint32 `json:"id"`
		Fingerprints uint32 `json:"fingerprints,omitempty"`
		*plainTable
	}
	storedIndex struct {
		ID uint32 `json:"id"`
		*plainIndex
	}
	storedColumn struct {
		*plainColumn
		Type storedType `json:"type"`
	}
	storedType struct {
		Kind   string `json:"kind"`
		Length int64  `json:"length,omitempty"`
		Scale  uint8  `json:"scale,omitempty"`
		// Digits is for a TIME, which has six without it, and is the D of a FLOAT(M,D) or a DOUBLE(M,D).
		Digits    *uint8   `json:"digits,omitempty"`
		Collation string   `json:"collation,omitempty"`
		Values    []string `json:"values,omitempty"`
		SRID      *uint32  `json:"srid,omitempty"`
	}
)

// MarshalJSON returns the stored form of the definition.
func (t *Table) MarshalJSON() ([]byte, error) {
	stored := storedTable{ID: t.id, plainTable: (*plainTable)(t)}
	if t.identity != nil && t.identity.fingerprints() {
		stored.Fingerprints = t.identity.id
	}
	return json.Marshal(stored)
}

// UnmarshalJSON reads and validates the stored form of a definition.
func (t *Table) UnmarshalJSON(text []byte) error {
	stored := storedTable{plainTable: (*plainTable)(t)}
	if err := json.Unmarshal(text, &stored); err != nil {
		return err
	}
	for _, ix := range t.Indexes {
		if ix == nil {
			return errors.New("an index is null")
		}
	}
	t.id = stored.ID
	return t.compile(stored.Fingerprints)
}

// MarshalJSON returns the stored form of the definition.
func (ix *Index) MarshalJSON() ([]byte, error) {
	return json.Marshal(storedIndex{ix.id, (*plainIndex)(ix)})
}

// UnmarshalJSON reads the stored form of a definition.
func (ix *Index) UnmarshalJSON(text []byte) error {
	stored := storedIndex{plainIndex: (*plainIndex)(ix)}
	err := json.Unmarshal(text, &stored)
	ix.id = stored.ID
	return err
}

// MarshalJSON returns the stored form of the definition.
func (c *Column) MarshalJSON() ([]byte, error) {
	typ, err := describeType(c.Type)
	if err != nil {
		return nil, err
	}
	return json.Marshal(storedColumn{(*plainColumn)(c), typ})
}

// UnmarshalJSON reads the stored form of a definition.
func (c *Column) UnmarshalJSON(text []byte) error {
	stored := storedColumn{plainColumn: (*plainColumn)(c)}
	err := json.Unmarshal(text, &stored)
	if err == nil {
		c.Type, err = stored.Type.sqlType()
	}
	return err
}

var scalarKinds = map[string]query.Type{
	"int8": sqltypes.Int8, "int16": sqltypes.Int16, "int24": sqltypes.Int24,
	"int32": sqltypes.Int32, "int64": sqltypes.Int64,
	"uint8": sqltypes.Uint8, "uint16": sqltypes.Uint16, "uint24": sqltypes.Uint24,
	"uint32": sqltypes.Uint32, "uint64": sqltypes.Uint64,
	"float": sqltypes.Float32, "double": sqltypes.Float64, "decimal": sqltypes.Decimal, "bit": sqltypes.Bit,
	"date": sqltypes.Date, "datetime": sqltypes.Datetime, "timestamp": sqltypes.Timestamp,
	"time": sqltypes.Time, "year": sqltypes.Year,
	"char": sqltypes.Char, "varchar": sqltypes.VarChar, "text": sqltypes.Text,
	"binary": sqltypes.Binary, "varbinary": sqltypes.VarBinary, "blob": sqltypes.Blob,
	"enum": sqltypes.Enum, "set": sqltypes.Set, "json": sqltypes.TypeJSON,
	"vector": sqltypes.Vector, "null": sqltypes.Null,
}

var geometryKinds = map[string]sql.Type{
	"geometry": types.GeometryType{}, "point": types.PointType{},
	"linestring": types.LineStringType{}, "polygon": types.PolygonType{},
	"multipoint": types.MultiPointType{}, "multilinestring": types.MultiLineStringType{},
	"multipolygon": types.MultiPolygonType{}, "geometrycollection": types.GeomCollType{},
}

func isGeometry(t sql.Type) bool { return t.Type() == sqltypes.Geometry }

func describeType(t sql.Type) (storedType, error) {
	var d storedType
	if t == nil {
		return d, errors.New("it has no type")
	}
	for kind, base := range scalarKinds {
		if base == t.Type() {
			d.Kind = kind
		}
	}
	if collated, ok := t.(sql.TypeWithCollation); ok {
		d.Collation = collated.Collation().Name()
	}
	switch t := t.(type) {
	case sql.SpatialColumnType:
		if srid, declared := t.GetSpatialTypeSRID(); declared {
			d.SRID = &srid
		}
		for kind, shape := range geometryKinds {
			if shape.String() == t.SetSRID(0).String() {
				d.Kind = kind
			}
		}
	case sql.DecimalType:
		d.Length, d.Scale = int64(t.Precision()), t.Scale()
	case sql.DatetimeType:
		d.Scale = uint8(t.Precision())
	case types.TimeType:
		if digits := uint8(timetype.Digits(t)); digits < timetype.MaxDigits {
			d.Digits = &digits
		}
	case sql.EnumType:
		d.Values = t.Values()
	case sql.SetType:
		d.Values = t.Values()
	case sql.StringType:
		d.Length = t.Length()
	case types.BitType:
		d.Length = int64(t.NumberOfBits())
	case types.VectorType:
		d.Length = int64(t.Dimensions)
	case floattype.Fixed:
		d.Length, d.Digits = int64(t.Precision), new(uint8(t.Scale))
	case sql.NumberType:
		d.Length = int64(t.DisplayWidth())
	}
	if d.Kind == "" {
		return d, fmt.Errorf("the type %s cannot be stored", t)
	}
	return d, nil
}

func (d storedType) sqlType() (sql.Type, error) {
	if shape, ok := geometryKinds[d.Kind]; ok {
		if d.SRID != nil {
			shape = shape.(sql.SpatialColumnType).SetSRID(*d.SRID)
		}
		return shape, nil
	}
	base, ok := scalarKinds[d.Kind]
	if !ok {
		return nil, fmt.Errorf("unknown column type %q", d.Kind)
	}
	collation, err := sql.ParseCollation("", d.Collation, false)
	if err != nil {
		return nil, err
	}
	switch base {
	case sqltypes.Decimal:
		return types.CreateColumnDecimalType(uint8(d.Length), d.Scale)
	case sqltypes.Bit:
		return types.CreateBitType(uint8(d.Length))
	case sqltypes.Date, sqltypes.Datetime, sqltypes.Timestamp:
		return types.CreateDatetimeType(base, int(d.Scale))
	case sqltypes.Time:
		if d.Digits == nil || *d.Digits >= timetype.MaxDigits {
			return types.Time, nil
		}
		return timetype.New(int(*d.Digits)), nil
	case sqltypes.Float32, sqltypes.Float64:
		if d.Digits == nil {
			break
		}
		if d.Length < max(int64(*d.Digits), 1) || d.Length > floattype.MaxPrecision || *d.Digits > floattype.MaxScale {
			return nil, fmt.Errorf("there is no type %s(%d,%d)", d.Kind, d.Length, *d.Digits)
		}
		return floattype.New(types.MustCreateNumberType(base), int(d.Length), int(*d.Digits)), nil
	case sqltypes.Year:
		return types.Year, nil
	case sqltypes.Char, sqltypes.VarChar, sqltypes.Text, sqltypes.Binary, sqltypes.VarBinary, sqltypes.Blob:
		return types.CreateString(base, d.Length, collation)
	case sqltypes.Enum:
		return types.CreateEnumType(d.Values, collation)
	case sqltypes.Set:
		return types.CreateSetType(d.Values, collation)
	case sqltypes.TypeJSON:
		return types.JSON, nil
	case sqltypes.Vector:
		return types.CreateVectorType(int(d.Length))
	case sqltypes.Null:
		return types.Null, nil
	}
	return types.CreateNumberTypeWithDisplayWidth(base, int(d.Length))
}

// StoredType returns t as it will be read back from the catalog. The two
// differ for the types of expressions, which CREATE TABLE ... SELECT passes on.
func StoredType(t sql.Type) (sql.Type, error) {
	if variable, ok := t.(sql.SystemVariableType); ok {
		t = variable.UnderlyingType()
	}
	d, err := describeType(t)
	if err != nil {
		return nil, err
	}
	return d.sqlType()
}
