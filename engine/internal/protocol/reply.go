package protocol

import (
	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/session"
	"github.com/pkdb/pkdb/internal/budget"
)

// A reply is the Sink that writes a statement's results to its client.
type reply struct {
	conn *conn
	encoder
	head session.Head
	ok   types.OkResult
	// begun is set once a head has been written, from start on, and sent once any of it has gone.
	begun, sent bool
	start       byte
	// flags are those of a result that others will follow.
	flags uint16
	// lease is for rows that are held back.
	lease budget.Lease
}

var _ session.Series = (*reply)(nil)

// run runs a statement, and writes all of its reply but an error. more says that another follows.
func (c *conn) run(stmt *session.Statement, binary, more bool) error {
	r := &c.reply
	r.binary = binary
	if r.clear(); more {
		r.flags = mysql.ServerMoreResultsExists
	}
	err := c.session.Execute(c.life, stmt, nil, r)
	if more {
		r.flags = mysql.ServerMoreResultsExists
	}
	switch {
	case err != nil:
		r.withdraw()
	case r.head.HasRows():
		if !r.begun {
			r.begin()
		}
		c.writeEnd(outcome{flags: r.flags, warnings: c.session.WarningCount()})
	default:
		o := outcome{affected: r.ok.RowsAffected, insertID: r.ok.InsertID, flags: r.flags, warnings: c.session.WarningCount()}
		if r.ok.Info != nil {
			o.info = r.ok.Info.String()
		}
		c.writeOK(o)
	}
	r.clear()
	return err
}

func (r *reply) clear() {
	r.lease.Release()
	clear(r.columns)
	*r = reply{conn: r.conn, encoder: encoder{r.columns[:0], r.binary}}
}

// withdraw takes back the result, if the client has none of it. All before it has been sent.
func (r *reply) withdraw() {
	if c := r.conn; r.begun && !r.sent {
		c.backlog, c.out, c.sequence, r.begun = nil, c.out[:0], r.start, false
		r.lease.Release()
	}
}

func (r *reply) Start(_ *sql.Context, head session.Head) {
	r.withdraw()
	r.head, r.ok = head, types.OkResult{}
}

// begin writes the head. It is put off until there is a row or the result ends, since
// a LOAD DATA may first have to ask for its file.
func (r *reply) begin() {
	c := r.conn
	r.begun, r.start, r.columns = true, c.sequence, c.describe(r.columns[:0], r.head)
	c.end(appendNumber(c.begin(), uint64(len(r.columns))))
	c.writeDefinitions(r.columns, r.flags)
}

func (r *reply) Sent() bool { return r.sent }

func (r *reply) Row(ctx *sql.Context, row sql.Row) error {
	c := r.conn
	if !r.begun {
		if !r.head.HasRows() {
			if types.IsOkResult(row) {
				r.ok = row[0].(types.OkResult)
			}
			return nil
		}
		r.begin()
	}
	out, err := r.appendRow(ctx, c.begin(), row)
	if err != nil {
		return err
	}
	switch c.end(out); {
	case len(c.out) < batchBytes:
		return nil
	case r.head.Streams && !c.session.MayRunAgain():
		return r.send(ctx)
	}
	err = r.lease.Grow(ctx, int64(cap(c.out)))
	c.setAside()
	return err
}

// send gives up on a client that has stopped reading, if the statement is stopped.
func (r *reply) send(ctx *sql.Context) error {
	defer r.conn.link.heed(ctx)()
	r.sent = true
	err := r.conn.flush()
	if err != nil && ctx.Err() == nil {
		r.conn.hangUp(err)
	}
	return err
}

func (r *reply) BeginPart(outputs bool) {
	const outputParameters = 0x1000
	if r.flags = mysql.ServerMoreResultsExists; outputs {
		r.flags |= outputParameters
	}
}

func (r *reply) EndPart(ctx *sql.Context, keep bool) error {
	defer r.clear()
	if !keep && !r.sent {
		r.withdraw()
		return nil
	}
	if !r.begun {
		r.begin()
	}
	r.conn.writeEnd(outcome{flags: r.flags, warnings: r.conn.session.WarningCount()})
	return r.send(ctx)
}
