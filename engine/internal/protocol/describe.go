package protocol

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/pkdb/pkdb/engine/internal/planner"
	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/engine/internal/session"
	"github.com/pkdb/pkdb/internal/floattype"
	"github.com/pkdb/pkdb/storage"
)

// The types of the protocol.
const (
	typeOldDecimal byte = iota
	typeTiny
	typeShort
	typeLong
	typeFloat
	typeDouble
	typeNull
	typeTimestamp
	typeLongLong
	typeInt24
	typeDate
	typeTime
	typeDatetime
	typeYear
	_
	typeVarchar
	typeBit
)

const (
	typeJSON byte = 0xf5 + iota
	typeDecimal
	_
	_
	typeTinyBlob
	_
	_
	typeBlob
	typeVarString
	typeString
	typeGeometry
)

// The flags of a column.
const (
	flagNotNull uint16 = 1 << iota
	flagPrimaryKey
	flagUniqueKey
	flagLeadsKey
	flagBlob
	flagUnsigned
	flagZeroFill
	flagBinary
	flagEnum
	flagAutoIncrement
	flagTimestamp
	flagSet
	flagNoDefault
	flagOnUpdate
	flagInKey
)

const (
	binaryCollation = sql.Collation_binary
	// anyScale is the number of decimals that MySQL reports for floating point.
	anyScale = 31
)

// A column is what a client is told of one, and how its values are sent.
type column struct {
	database, table, storedTable, name, storedName string

	kind, decimals byte
	flags          uint16
	length         uint32
	collation      sql.CollationID

	typ sql.Type
	// charset is set for text, and is the one to send it in.
	charset sql.CharacterSetID
}

func (col *column) appendDefinition(dst []byte) []byte {
	const longestName, fixedBytes = 1 << 16, 12 // an expression is its own name
	for _, name := range [...]string{"def", col.database, col.table, col.storedTable, col.name, col.storedName} {
		dst = appendCounted(dst, name[:min(len(name), longestName)])
	}
	dst = le.AppendUint32(le.AppendUint16(append(dst, fixedBytes), uint16(col.collation)), col.length)
	return append(le.AppendUint16(append(dst, col.kind), col.flags), col.decimals, 0, 0)
}

func (c *conn) writeDefinitions(columns []column, flags uint16) {
	for i := range columns {
		c.end(columns[i].appendDefinition(c.begin()))
	}
	if len(columns) > 0 && !c.can(mysql.CapabilityClientDeprecateEOF) {
		c.writeEnd(outcome{flags: flags})
	}
}

func (c *conn) describe(columns []column, head session.Head) []column {
	return describe(columns, head, c.session.Manner().Results)
}

// describe appends the columns of a result whose text is sent in a collation.
func describe(columns []column, head session.Head, results sql.CollationID) []column {
	if !head.HasRows() {
		return columns
	}
	for i, given := range head.Columns {
		var origin planner.Origin
		if head.Origins != nil {
			origin = head.Origins[i]
		}
		// An expression is its own name, binary literals and all.
		col := column{name: strings.ToValidUTF8(given.Name, "?"), table: given.Source, database: given.DatabaseSource, typ: given.Type}
		col.describeType(cmp.Or(origin.Type, given.Type), results)
		col.set(flagNotNull, !given.Nullable)
		switch {
		case origin.Table != nil:
			col.describeStored(origin.Table, origin.Position)
		case given.Source != "":
			col.storedName = col.name
		case types.IsBoolean(given.Type): // or JDBC would give a Boolean for a condition
			col.kind = typeLongLong
		}
		if set := results.CharacterSet(); set != sql.CharacterSet_utf8mb4 {
			for _, name := range [...]*string{&col.database, &col.table, &col.storedTable, &col.name, &col.storedName} {
				*name = encodeText(set, *name)
			}
		}
		columns = append(columns, col)
	}
	return columns
}

func (col *column) set(flag uint16, on bool) {
	if on {
		col.flags |= flag
	}
}

func (col *column) describeStored(def *storage.Table, position int) {
	stored := &def.Columns[position]
	col.storedTable, col.storedName = def.Name, stored.Name
	col.set(flagAutoIncrement, stored.AutoIncrement)
	col.set(flagNoDefault, !stored.Nullable && !stored.AutoIncrement && stored.Default == "" && stored.Generated == "")
	col.set(flagOnUpdate, stored.OnUpdate != "")
	col.set(flagTimestamp, col.kind == typeTimestamp && (stored.OnUpdate != "" || strings.HasPrefix(stored.Default, "CURRENT")))
	if col.set(flagUnsigned, stored.Unsigned); stored.Unsigned && col.kind == typeDecimal {
		col.length--
	}
	for _, ix := range def.Indexes {
		if at := slices.Index(ix.Columns, position); at >= 0 {
			col.set(flagInKey, true)
			col.set(flagPrimaryKey, ix.Primary)
			col.set(flagUniqueKey, !ix.Primary && ix.Unique && len(ix.Columns) == 1)
			col.set(flagLeadsKey, !ix.Primary && at == 0 && (!ix.Unique || len(ix.Columns) > 1))
		}
	}
}

// integers has the type and the width of each, with a sign and without.
var integers = map[query.Type]struct {
	kind   byte
	length uint32
}{
	sqltypes.Int8: {typeTiny, 4}, sqltypes.Uint8: {typeTiny, 3}, sqltypes.Int16: {typeShort, 6}, sqltypes.Uint16: {typeShort, 5},
	sqltypes.Int24: {typeInt24, 9}, sqltypes.Uint24: {typeInt24, 8}, sqltypes.Int32: {typeLong, 11}, sqltypes.Uint32: {typeLong, 10},
	sqltypes.Int64: {typeLongLong, 20}, sqltypes.Uint64: {typeLongLong, 20},
}

func (col *column) describeType(typ sql.Type, results sql.CollationID) {
	col.collation = binaryCollation
	switch wire := typ.Type(); wire {
	case sqltypes.Null:
		col.kind, col.flags = typeNull, flagBinary
	case sqltypes.Float32, sqltypes.Float64:
		if col.kind, col.length, col.decimals = typeDouble, 22, anyScale; wire == sqltypes.Float32 {
			col.kind, col.length = typeFloat, 12
		}
		if fixed, ok := typ.(floattype.Fixed); ok {
			col.length, col.decimals = uint32(fixed.Precision), byte(fixed.Scale)
		}
	case sqltypes.Decimal:
		exact := typ.(sql.DecimalType)
		col.kind, col.decimals, col.length = typeDecimal, exact.Scale(), uint32(exact.Precision()+1+min(exact.Scale(), 1))
	case sqltypes.Year:
		col.kind, col.length, col.flags = typeYear, 4, flagUnsigned|flagZeroFill
	case sqltypes.Bit:
		col.kind, col.length, col.flags = typeBit, uint32(typ.(types.BitType).NumberOfBits()), flagUnsigned
	case sqltypes.Date, sqltypes.Time, sqltypes.Datetime, sqltypes.Timestamp:
		col.describeTime(typ)
	case sqltypes.Geometry:
		col.kind, col.length, col.flags = typeGeometry, math.MaxUint32, flagBlob|flagBinary
	case sqltypes.TypeJSON:
		col.kind, col.length, col.flags = typeJSON, math.MaxUint32, flagBlob|flagBinary
		col.collation = cmp.Or(results, sql.Collation_utf8mb4_bin)
		col.charset = col.collation.CharacterSet()
	default:
		integer, ok := integers[wire]
		if !ok {
			col.describeString(typ, results)
			return
		}
		if col.kind, col.length = integer.kind, integer.length; types.IsBoolean(typ) {
			col.length = 1
		}
		col.set(flagUnsigned, sqltypes.IsUnsigned(wire))
	}
}

func (col *column) describeTime(typ sql.Type) {
	col.kind, col.length, col.flags = typeDatetime, uint32(len(time.DateTime)), flagBinary
	switch typ.Type() {
	case sqltypes.Date:
		col.kind, col.length = typeDate, uint32(len(time.DateOnly))
	case sqltypes.Time:
		col.kind, col.length = typeTime, uint32(len("-838:59:59"))
	case sqltypes.Timestamp:
		col.kind = typeTimestamp
	}
	if col.decimals = byte(scalar.FractionDigits(typ)); col.decimals > 0 {
		col.length += 1 + uint32(col.decimals)
	}
}

// describeString gives the most bytes that a value can have as it is sent. A TEXT counts
// as many characters as it holds bytes, and by that clients tell its four sizes apart.
func (col *column) describeString(typ sql.Type, results sql.CollationID) {
	own, characters := sql.Collation_utf8mb4_0900_ai_ci, int64(types.TextBlobMax)
	if collated, ok := typ.(sql.TypeWithCollation); ok {
		own = cmp.Or(collated.Collation(), own)
	}
	switch typ := typ.(type) {
	case sql.StringType:
		if characters = typ.MaxCharacterLength(); types.IsTextBlob(typ) {
			characters = typ.MaxByteLength()
		}
	case sql.EnumType:
		characters = 0
		for _, member := range typ.Values() {
			characters = max(characters, int64(utf8.RuneCountInString(member)))
		}
	case sql.SetType:
		characters = int64(utf8.RuneCountInString(strings.Join(typ.Values(), ",")))
	}
	switch wire := typ.Type(); wire {
	case sqltypes.Text, sqltypes.Blob:
		col.kind, col.flags = typeBlob, flagBlob
	case sqltypes.Char, sqltypes.Binary, sqltypes.Enum, sqltypes.Set:
		col.kind = typeString
		col.set(flagEnum, wire == sqltypes.Enum)
		col.set(flagSet, wire == sqltypes.Set)
	case sqltypes.Vector:
		col.kind, own = typeVarString, binaryCollation
	default:
		col.kind = typeVarString
	}
	col.set(flagBinary, own == binaryCollation || strings.HasSuffix(own.Name(), "_bin"))
	if col.collation = cmp.Or(results, own); own == binaryCollation {
		col.collation = own
	} else if col.charset = col.collation.CharacterSet(); col.collation == binaryCollation {
		col.charset = own.CharacterSet()
	}
	col.length = uint32(min(characters*cmp.Or(col.charset, sql.CharacterSet_binary).MaxLength(), math.MaxUint32))
}
