package protocol

import (
	"cmp"
	"context"
	"io"

	"github.com/dolthub/vitess/go/mysql"
)

// requestFile asks the client for the file of a LOAD DATA LOCAL.
func (c *conn) requestFile(statement context.Context, name string) (io.ReadCloser, error) {
	c.watch.end() // the upload notices for itself if the client goes
	c.link.readTime = c.session.Manner().Read
	u := &upload{conn: c, done: c.link.heed(statement)}
	c.end(append(append(c.begin(), mysql.LocalInfilePacket), encodeText(c.session.Manner().Results.CharacterSet(), name)...))
	if u.err = c.flush(); u.err != nil {
		return nil, cmp.Or(u.Close(), u.err)
	}
	return u, nil
}

// An upload is that file, in packets, of which an empty one is the last.
type upload struct {
	conn *conn
	done func()
	// left is what remains of a packet, and continued says that it had the greatest length.
	left      int
	continued bool
	err       error
}

var errUploadCut = mysql.NewSQLError(1158, "08S01", "The client went away before the end of its file")

func (u *upload) Read(p []byte) (n int, err error) {
	for u.left == 0 && u.err == nil {
		if u.left, err = u.conn.readHeader(); err != nil {
			u.err = errUploadCut
		} else if u.left == 0 && !u.continued {
			u.err = io.EOF
		}
		u.continued = u.left == maxPayload
	}
	if u.err != nil {
		return 0, u.err
	}
	if n, err = u.conn.in.Read(p[:min(len(p), u.left)]); err != nil {
		u.err = errUploadCut
	}
	u.left -= n
	return n, u.err
}

// Close passes over what the client has yet to send. If that does not come, the two are out of step.
func (u *upload) Close() error {
	defer u.done()
	_, err := io.Copy(io.Discard, u)
	if err != nil {
		u.conn.hangUp(err)
	}
	return err
}
