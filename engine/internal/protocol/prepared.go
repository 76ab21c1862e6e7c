package protocol

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/vitess/go/mysql"
	"github.com/dolthub/vitess/go/sqltypes"

	"github.com/pkdb/pkdb/engine/internal/plancache"
	"github.com/pkdb/pkdb/engine/internal/session"
)

// A prepared is a statement of the binary protocol.
type prepared struct {
	stmt *session.Statement
	params
}

// params is what is known of a statement's parameters between its executions.
type params struct {
	count int
	// types has two bytes for each, once the client has sent them.
	types string
	// ahead has the values that have come before the execution, and failure why one could not.
	ahead   map[int][]byte
	failure error
}

func (c *conn) prepare(text string) error {
	stmt, head, err := c.session.Prepare(c.life, text, len(c.prepared))
	if err != nil {
		return err
	}
	p, columns := &prepared{stmt, params{count: stmt.Placeholders()}}, c.describe(nil, head)
	if p.count > math.MaxUint16 {
		return mysql.NewSQLError(1390, "HY000", "Prepared statement contains too many placeholders")
	} else if len(columns) > math.MaxUint16 {
		return mysql.NewSQLError(1117, "HY000", "Too many columns")
	}
	c.lastPrepared++
	c.prepared[c.lastPrepared] = p
	out := le.AppendUint32(append(c.begin(), mysql.OKPacket), c.lastPrepared)
	c.end(append(le.AppendUint16(le.AppendUint16(out, uint16(len(columns))), uint16(p.count)), 0, 0, 0)) // and no warnings
	c.writeDefinitions(slices.Repeat([]column{{name: "?", kind: typeVarString, collation: binaryCollation, flags: flagBinary}}, p.count), 0)
	c.writeDefinitions(columns, 0)
	return nil
}

func (c *conn) findPrepared(d *decoder, purpose string) (*prepared, error) {
	id := uint32(d.fixed(4))
	if p := c.prepared[id]; p != nil {
		return p, nil
	}
	return nil, cmp.Or[error](d.err, mysql.NewSQLError(1243, "HY000", "Unknown prepared statement handler (%d) given to %s", id, purpose))
}

// execute declines a cursor, as the protocol allows. The client then reads the rows as usual.
func (c *conn) execute(d *decoder) error {
	p, err := c.findPrepared(d, "mysqld_stmt_execute")
	if err != nil {
		return err
	}
	args, err := p.decode(d, c.session.Decode)
	if c.dropSentAhead(p); err != nil {
		return err
	}
	return c.run(c.session.Bind(p.stmt, args), true, false)
}

// receiveAhead has no reply, so what goes wrong is told at the execution.
func (c *conn) receiveAhead(d *decoder) {
	p, err := c.findPrepared(d, "")
	if err != nil || p.failure != nil {
		return
	}
	position, size := int(d.fixed(2)), int64(len(d.rest))
	account := c.server.sessions.Budget().Open()
	defer account.Close()
	switch limit := c.server.opts.MaxPacketBytes; {
	case d.err != nil || position >= p.count:
		p.failure = errMalformed
	case c.sentAhead+size > limit:
		p.failure = errTooLong(limit)
	default:
		if p.failure = account.Expect(c.sentAhead+size, 0); p.ahead == nil {
			p.ahead = map[int][]byte{}
		}
		p.ahead[position], c.sentAhead = append(p.ahead[position], d.rest...), c.sentAhead+size
	}
}

func (c *conn) dropSentAhead(p *prepared) {
	if p == nil {
		return
	}
	for _, value := range p.ahead {
		c.sentAhead -= int64(len(value))
	}
	p.ahead, p.failure = nil, nil
}

// decode reads what follows the statement's id in an execution. asText converts from the client's character set.
func (p *params) decode(d *decoder, asText func(string) string) ([]plancache.Arg, error) {
	d.take(1 + 4) // the kind of cursor, and a count that is always 1
	if p.count == 0 || p.failure != nil {
		return nil, cmp.Or(p.failure, d.err)
	}
	nulls := d.take(uint64(p.count+7) / 8)
	if d.fixed(1) != 0 {
		p.types = strings.Clone(d.take(2 * uint64(p.count)))
	}
	if d.err != nil || p.types == "" {
		return nil, errMalformed
	}
	args := make([]plancache.Arg, p.count)
	for i := range args {
		const unsignedFlag = 0x80
		kind, unsigned := p.types[2*i], p.types[2*i+1]&unsignedFlag != 0
		if value, sent := p.ahead[i]; sent {
			args[i] = plancache.Arg{Type: sqltypes.VarBinary, Text: string(value)}
		} else if nulls[i/8]&(1<<(i%8)) == 0 {
			args[i] = decodeValue(d, kind, unsigned)
		}
		if args[i].Type == sqltypes.VarBinary && (kind < typeTinyBlob || kind > typeBlob) && kind != typeGeometry {
			args[i].Text = asText(args[i].Text)
		}
	}
	return args, d.err
}

func decodeValue(d *decoder, kind byte, unsigned bool) plancache.Arg {
	switch kind {
	case typeNull:
		return plancache.Arg{}
	case typeTiny, typeShort, typeYear, typeInt24, typeLong, typeLongLong:
		size := widthOf(kind)
		n, unused := d.fixed(uint64(size)), 64-8*size
		if unsigned {
			return plancache.Arg{Type: sqltypes.Uint64, Text: strconv.FormatUint(n, 10)}
		}
		return plancache.Arg{Type: sqltypes.Int64, Text: strconv.FormatInt(int64(n)<<unused>>unused, 10)}
	case typeFloat:
		return double(float64(math.Float32frombits(uint32(d.fixed(4)))))
	case typeDouble:
		return double(math.Float64frombits(d.fixed(8)))
	case typeDate, typeDatetime, typeTimestamp, typeTime:
		return plancache.Arg{Type: sqltypes.VarChar, Text: decodeTime(d, kind)}
	case typeDecimal, typeOldDecimal:
		return exact(d.counted())
	}
	if kind != typeVarchar && kind != typeBit && kind < typeJSON {
		d.err = errMalformed
	}
	return plancache.Arg{Type: sqltypes.VarBinary, Text: d.counted()}
}

var numeral = regexp.MustCompile(`^-?\d{1,35}(\.\d{1,30})?$`)

// exact leaves a DECIMAL as a string, unless it is written as a literal would be.
func exact(text string) plancache.Arg {
	switch {
	case !numeral.MatchString(text):
		return plancache.Arg{Type: sqltypes.VarBinary, Text: text}
	case strings.Contains(text, "."):
		return plancache.Arg{Type: sqltypes.Decimal, Text: text}
	}
	return plancache.Arg{Type: sqltypes.Int64, Text: text}
}

func double(x float64) plancache.Arg {
	return plancache.Arg{Type: sqltypes.Float64, Text: strconv.FormatFloat(x, 'g', -1, 64)}
}

// decodeTime reads a date or a time, which leaves off the fields at its end that are zero.
func decodeTime(d *decoder, kind byte) (text string) {
	const longest = 12
	given := d.take(d.fixed(1))
	if len(given) > longest {
		d.err = errMalformed
	}
	fields, hours := decoder{rest: given + strings.Repeat("\x00", longest)}, uint64(0)
	if kind == typeTime {
		if fields.fixed(1) != 0 {
			text = "-"
		}
		hours = 24 * fields.fixed(4)
	} else if text = fmt.Sprintf("%04d-%02d-%02d ", fields.fixed(2), fields.fixed(1), fields.fixed(1)); kind == typeDate {
		return strings.TrimSpace(text)
	}
	text += fmt.Sprintf("%02d:%02d:%02d", hours+fields.fixed(1), fields.fixed(1), fields.fixed(1))
	if fraction := fields.fixed(4); fraction != 0 {
		text += fmt.Sprintf(".%06d", fraction)
	}
	return text
}
