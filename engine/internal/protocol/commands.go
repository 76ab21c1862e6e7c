package protocol

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// The commands that vitess has no name for.
const comStatistics, comProcessKill, comChangeUser = 0x09, 0x0c, 0x11

// command reads one, and writes its reply. An error ends the connection.
func (c *conn) command() error {
	manner := c.session.Manner()
	c.link.readTime, c.link.writeTime = manner.Idle, manner.Write
	length, err := c.readHeader()
	if errors.Is(err, os.ErrDeadlineExceeded) && c.life.Err() == nil {
		c.sequence, c.link.writeTime = 0, lastWriteTime
		return mysql.NewSQLError(4031, "HY000", "The client was disconnected by the server because of inactivity. See wait_timeout and interactive_timeout for configuring this behavior.")
	} else if err != nil {
		return err
	}
	c.link.readTime = manner.Read
	payload, err := c.readCommand(length)
	if _, refused := errors.AsType[*mysql.SQLError](err); refused && payload == "" {
		c.writeError(err)
		return nil
	} else if err != nil {
		return err
	}
	switch code, body := payload[0], payload[1:]; code {
	case mysql.ComQuit:
		return io.EOF
	case mysql.ComResetConnection:
		return c.reset()
	case comChangeUser:
		cr, err := decodeChangeOfUser(body)
		if cr.collation = cmp.Or(cr.collation, c.client.Collation); err == nil {
			err = c.become(cr)
		}
		return err
	default:
		c.watch.begin()
		defer c.watch.end()
		if err := c.answer(code, body); err != nil {
			c.writeError(err)
		}
	}
	return nil
}

// readCommand returns a payload that is not empty. A refusal comes with none, unless the client expects no reply.
func (c *conn) readCommand(length int) (string, error) {
	if length == 0 {
		return "", errMalformed
	}
	first, err := c.in.Peek(1)
	if err != nil {
		return "", err
	}
	code := first[0]
	var account *budget.Account
	if length >= budget.Large {
		account = c.server.sessions.Budget().Open()
		defer account.Close()
	}
	payload, err := c.read(length, c.server.opts.MaxPacketBytes, account)
	if err != nil && code == mysql.ComStmtSendLongData {
		payload = string(code)
	}
	return payload, err
}

// answer returns the error, if that is to be the reply or to end it.
func (c *conn) answer(code byte, body string) error {
	d := &decoder{rest: body}
	switch code {
	case mysql.ComQuery:
		return c.query(body, c.can(mysql.CapabilityClientMultiStatements))
	case mysql.ComPrepare:
		return c.prepare(body)
	case mysql.ComStmtExecute:
		return c.execute(d)
	case mysql.ComStmtSendLongData:
		c.receiveAhead(d)
	case mysql.ComStmtClose:
		id := uint32(d.fixed(4))
		c.dropSentAhead(c.prepared[id])
		delete(c.prepared, id)
	case mysql.ComStmtReset:
		p, err := c.findPrepared(d, "mysqld_stmt_reset")
		c.dropSentAhead(p)
		return c.acknowledge(err)
	case mysql.ComStmtFetch:
		return mysql.NewSQLError(1421, "HY000", "The statement (%d) has no open cursor.", d.fixed(4))
	case mysql.ComPing:
		return c.acknowledge(nil)
	case mysql.ComInitDB:
		return c.acknowledge(c.session.Use(c.session.Decode(body)))
	case mysql.ComFieldList:
		return c.listFields(d.terminated())
	case mysql.ComSetOption:
		return c.setOption(d)
	case comProcessKill:
		return c.query(fmt.Sprint("KILL ", d.fixed(4)), false)
	case comStatistics:
		c.end(append(c.begin(), c.server.sessions.Statistics()...))
	default:
		return mysql.NewSQLError(1047, "08S01", "Unknown command")
	}
	return nil
}

func (c *conn) acknowledge(err error) error {
	if err == nil {
		c.writeOK(outcome{})
	}
	return err
}

// query runs the statements of a text, as far as the first that fails.
func (c *conn) query(text string, several bool) error {
	for script := c.session.Script(text, several); ; {
		stmt, err := script.Next(c.life)
		if err == nil {
			err = c.run(stmt, false, script.More())
		}
		if err != nil || !script.More() {
			return err
		}
		if err := c.flush(); err != nil {
			c.hangUp(err)
			return err
		}
	}
}

// reset keeps the default database, unless that has gone.
func (c *conn) reset() error {
	database := c.session.GetCurrentDatabase()
	if err := c.openSession(""); err != nil {
		return err
	}
	_ = c.session.Use(database)
	return c.acknowledge(nil)
}

func (c *conn) setOption(d *decoder) error {
	const severalStatements, oneStatement = 0, 1
	switch option := d.fixed(2); {
	case d.err != nil || option > oneStatement:
		return errMalformed
	case option == severalStatements:
		c.client.Capabilities |= mysql.CapabilityClientMultiStatements
	default:
		c.client.Capabilities &^= mysql.CapabilityClientMultiStatements
	}
	c.writeEnd(outcome{})
	return nil
}

// listFields is how the mysql CLI learns the names that it completes.
func (c *conn) listFields(table string) error {
	_, head, err := c.session.Prepare(c.life, "SELECT * FROM "+sqltext.QuoteName(table), 0)
	if err != nil {
		return err
	}
	for _, column := range c.describe(nil, head) {
		c.end(append(column.appendDefinition(c.begin()), nullInText)) // and no default
	}
	c.writeEnd(outcome{})
	return nil
}
