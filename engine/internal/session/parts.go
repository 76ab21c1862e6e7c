package session

import (
	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"
	"github.com/dolthub/vitess/go/vt/proto/query"
)

// vitess sends one result for a statement. The result sets that come before the OK or
// the error of a CALL are therefore written here, whole, and vitess never hears of them.

var _ series = (*reply)(nil)

// statusOutputs is SERVER_PS_OUT_PARAMS.
const statusOutputs = 0x1000

func (r *reply) beginPart(outputs bool) {
	if r.part = mysql.ServerMoreResultsExists; outputs {
		r.part |= statusOutputs
	}
}

func (r *reply) endPart(s *Session, keep bool) error {
	defer r.reset(r.conn, r.binary, r.send)
	if !keep && !r.sent {
		return nil
	}
	setStatus(r.conn, s)
	r.packets = r.appendEnd(r.packets, s.WarningCount())
	if err := r.flush(); err != nil {
		return err
	}
	return r.screen.flush()
}

func (r *reply) expectsEOF() bool { return r.conn.Capabilities&mysql.CapabilityClientDeprecateEOF == 0 }

// appendHead appends the packets that describe the columns.
func (r *reply) appendHead(packets []byte) []byte {
	packets = appendPacket(packets, appendLength(nil, len(r.fields)))
	for _, f := range r.fields {
		packets = appendPacket(packets, columnDefinition(f))
	}
	if r.expectsEOF() {
		return r.appendEnd(packets, 0)
	}
	return packets
}

// appendEnd appends an EOF packet, or the OK that stands for one.
func (r *reply) appendEnd(packets []byte, warnings uint16) []byte {
	status := r.conn.StatusFlags | r.part
	if r.expectsEOF() {
		return appendPacket(packets, le.AppendUint16(le.AppendUint16([]byte{mysql.EOFPacket}, warnings), status))
	}
	const affected, insertID = 0, 0
	return appendPacket(packets, le.AppendUint16(le.AppendUint16([]byte{mysql.EOFPacket, affected, insertID}, status), warnings))
}

func columnDefinition(f *query.Field) (payload []byte) {
	const maxNameBytes, fixedBytes = 1 << 16, 12 // an expression is its own name, and must fit the packet
	for _, name := range [...]string{"def", f.Database, f.Table, f.OrgTable, f.Name, f.OrgName} {
		payload = appendCounted(payload, name[:min(len(name), maxNameBytes)])
	}
	typ, _ := sqltypes.TypeToMySQL(f.Type)
	payload = le.AppendUint32(le.AppendUint16(append(payload, fixedBytes), uint16(f.Charset)), f.ColumnLength)
	return append(le.AppendUint16(append(payload, byte(typ)), uint16(f.Flags)), byte(f.Decimals), 0, 0)
}

// appendPacket leaves the packet's number to the screen.
func appendPacket(packets, payload []byte) []byte {
	return append(le.AppendUint32(packets, uint32(len(payload))), payload...)
}
