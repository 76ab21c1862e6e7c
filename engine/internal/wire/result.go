package wire

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/internal/geoval"
)

// batchBytes is how much of a streamed result is gathered before it is sent.
const batchBytes = 64 << 10

// A reply is the Sink that writes to a client.
type reply struct {
	send   func(*sqltypes.Result) error
	schema sql.Schema
	stream bool
	sent   bool
	batch  *sqltypes.Result
	// values and text back the rows of batch.
	values []sqltypes.Value
	text   []byte
	size   int
}

func (r *reply) Start(ctx *sql.Context, schema sql.Schema, stream bool) {
	r.schema, r.stream, r.batch = schema, stream, new(sqltypes.Result)
	if !types.IsOkResultSchema(schema) {
		r.batch.Fields = describeColumns(ctx, schema)
	}
}

func (r *reply) Sent() bool { return r.sent }

func (r *reply) Row(ctx *sql.Context, row sql.Row) error {
	if types.IsOkResult(row) {
		ok := row[0].(types.OkResult)
		r.batch = &sqltypes.Result{RowsAffected: ok.RowsAffected, InsertID: ok.InsertID}
		if ok.Info != nil {
			r.batch.Info = ok.Info.String()
		}
		return nil
	}
	if len(r.schema) == 0 {
		return nil
	}
	first := len(r.values)
	for i, column := range r.schema {
		value, err := r.render(ctx, column.Type, row[i])
		if err != nil {
			return err
		}
		r.values = append(r.values, value)
		r.size += value.Len() + 1
	}
	r.batch.Rows = append(r.batch.Rows, r.values[first:len(r.values):len(r.values)])
	if !r.stream || r.size < batchBytes {
		return nil
	}
	return r.flush()
}

func (r *reply) render(ctx *sql.Context, typ sql.Type, v any) (sqltypes.Value, error) {
	if v == nil {
		return sqltypes.NULL, nil
	}
	if _, ok := v.(types.GeometryValue); !ok && typ.Type() == sqltypes.Geometry {
		var err error
		if v, err = backend.DecodeString(v, typ); err != nil {
			return sqltypes.NULL, err
		}
	}
	const room = 64
	if cap(r.text) < room {
		r.text = make([]byte, 0, min(max(r.size, 8*room), batchBytes))
	}
	if x, ok := v.(float64); ok && typ.Type() == sqltypes.Float64 {
		// go-mysql-server would write a million as 1e+06.
		text := geoval.AppendDouble(r.text, x)
		r.text = text[len(text):]
		return sqltypes.MakeTrusted(sqltypes.Float64, text), nil
	}
	// A type may use the buffer or not, so give up as much as the value's length.
	value, err := typ.SQL(ctx, r.text, v)
	used := min(value.Len(), cap(r.text))
	r.text = r.text[used:used:cap(r.text)]
	return value, err
}

func (r *reply) flush() error {
	batch := r.batch
	r.batch, r.values, r.size, r.sent = &sqltypes.Result{Fields: batch.Fields}, nil, 0, true
	return r.send(batch)
}

// finish sends what is left of a statement that succeeded.
func (r *reply) finish() error {
	if r.sent && len(r.batch.Rows) == 0 {
		return nil
	}
	return r.flush()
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
		f.Name, f.OrgName, f.Table, f.OrgTable, f.Database = c.Name, c.Name, c.Source, c.Source, c.DatabaseSource
		f.Type, f.ColumnLength, f.Flags = c.Type.Type(), c.Type.MaxTextResponseByteLength(ctx), columnFlags(c)
		f.Charset = uint32(sql.Collation_binary)
		if collated, ok := c.Type.(sql.TypeWithCollation); ok && collated.Collation() != sql.Collation_binary || f.Type == sqltypes.TypeJSON || sqltypes.IsText(f.Type) {
			if f.Charset = textCharset; f.Charset == 0 {
				f.Charset = uint32(sql.CharacterSet_utf8mb4)
			}
		}
		switch typ := c.Type.(type) {
		case sql.DecimalType:
			f.Decimals = uint32(typ.Scale())
		case sql.DatetimeType:
			f.Decimals = uint32(typ.Precision())
		case types.TimeType:
			f.Decimals = 6
		}
		if sqltypes.IsFloat(f.Type) {
			f.Decimals = anyScale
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
