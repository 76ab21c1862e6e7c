package session

import (
	"slices"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/pkdb/pkdb/engine/internal/scalar"
	"github.com/pkdb/pkdb/internal/floattype"
)

// batchBytes is how much of a streamed result is gathered before it is sent.
const batchBytes = 32 << 10

// A reply is the Sink that writes to a client. vitess sends the description of
// the columns and the packet that ends the result, and the screen the rows between.
type reply struct {
	encoder
	conn   *mysql.Conn
	screen *screen
	send   func(*sqltypes.Result) error
	// head is the description, or all of a result that has no rows.
	head         sqltypes.Result
	stream, sent bool
	// part has the status flags of a result that is one of a CALL's, and is otherwise 0.
	part uint16
	// packets are the rows that have yet to be sent, with no sequence numbers.
	packets []byte
}

// reset readies the reply for a statement.
func (r *reply) reset(c *mysql.Conn, binary bool, send func(*sqltypes.Result) error) {
	*r = reply{encoder: encoder{binary: binary}, conn: c, screen: r.screen, send: send, packets: r.packets[:0]}
}

func (r *reply) Start(ctx *sql.Context, schema sql.Schema, stream bool) {
	r.schema, r.fields, r.stream, r.packets = schema, nil, stream, r.packets[:0]
	if !types.IsOkResultSchema(schema) {
		r.fields, r.utf8 = describeColumns(ctx, schema), ctx.GetCharacterSetResults() == sql.CharacterSet_utf8mb4
	}
	r.head = sqltypes.Result{Fields: r.fields}
}

func (r *reply) Sent() bool { return r.sent }

func (r *reply) Row(ctx *sql.Context, row sql.Row) error {
	if types.IsOkResult(row) {
		ok := row[0].(types.OkResult)
		r.head = sqltypes.Result{RowsAffected: ok.RowsAffected, InsertID: ok.InsertID}
		if ok.Info != nil {
			r.head.Info = ok.Info.String()
		}
		return nil
	}
	if len(r.fields) == 0 {
		return nil
	}
	start := len(r.packets)
	packets, err := r.appendRow(ctx, append(r.packets, make([]byte, headerLen)...), row)
	if err != nil {
		return err
	}
	// A packet of the greatest size says that another follows.
	for ; len(packets)-start-headerLen >= mysql.MaxPacketSize; start += headerLen + mysql.MaxPacketSize {
		le.PutUint32(packets[start:], mysql.MaxPacketSize)
		packets = slices.Insert(packets, start+headerLen+mysql.MaxPacketSize, make([]byte, headerLen)...)
	}
	le.PutUint32(packets[start:], uint32(len(packets)-start-headerLen))
	if r.packets = packets; !r.stream || len(packets) < batchBytes || mayRunAgain(ctx) {
		return nil
	}
	return r.flush()
}

func (r *reply) sendHead() error {
	if r.part != 0 {
		return r.screen.writePackets(r.appendHead(nil))
	}
	return r.send(&r.head)
}

// flush sends what there is so far.
func (r *reply) flush() (err error) {
	if !r.sent {
		r.sent, err = true, r.sendHead()
	}
	if err == nil && len(r.packets) > 0 {
		err = r.screen.writePackets(r.packets)
	}
	if r.packets = r.packets[:0]; cap(r.packets) > 4*batchBytes {
		r.packets = nil
	}
	return err
}

// anyScale is the number of decimals that MySQL reports for floating point.
const anyScale = 31

func describeColumns(ctx *sql.Context, schema sql.Schema) []*query.Field {
	if len(schema) == 0 {
		return nil
	}
	textCharset := uint32(ctx.GetCharacterSetResults())
	fields, backing := make([]*query.Field, len(schema)), make([]query.Field, len(schema))
	for i, c := range schema {
		f := &backing[i]
		name := strings.ToValidUTF8(c.Name, "?") // an expression is its own name, binary literals and all
		f.Name, f.OrgName, f.Table, f.OrgTable, f.Database = name, name, c.Source, c.Source, c.DatabaseSource
		f.Type, f.ColumnLength, f.Flags = c.Type.Type(), c.Type.MaxTextResponseByteLength(ctx), columnFlags(c)
		f.Charset = uint32(sql.Collation_binary)
		if collated, ok := c.Type.(sql.TypeWithCollation); ok && collated.Collation() != sql.Collation_binary || f.Type == sqltypes.TypeJSON || sqltypes.IsText(f.Type) {
			if f.Charset = textCharset; f.Charset == 0 {
				f.Charset = uint32(sql.CharacterSet_utf8mb4)
			}
		}
		if sqltypes.IsFloat(f.Type) {
			f.Decimals = anyScale
		}
		switch typ := c.Type.(type) {
		case floattype.Fixed:
			f.Decimals, f.ColumnLength = uint32(typ.Scale), uint32(typ.Precision)
		case sql.DecimalType:
			f.Decimals = uint32(typ.Scale())
		case sql.DatetimeType, types.TimeType:
			f.Decimals = uint32(scalar.FractionDigits(typ))
		}
		fields[i] = f
	}
	return fields
}

func columnFlags(c *sql.Column) uint32 {
	_, flags := sqltypes.TypeToMySQL(c.Type.Type())
	for _, f := range [...]struct {
		set  bool
		flag query.MySqlFlag
	}{
		{!c.Nullable, query.MySqlFlag_NOT_NULL_FLAG},
		{c.PrimaryKey, query.MySqlFlag_PRI_KEY_FLAG},
		{c.AutoIncrement, query.MySqlFlag_AUTO_INCREMENT_FLAG},
	} {
		if f.set {
			flags |= int64(f.flag)
		}
	}
	return uint32(flags)
}
