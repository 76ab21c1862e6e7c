package session

import (
	"bytes"
	"context"
	"io"

	"github.com/dolthub/go-mysql-server/sql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/internal/budget"
)

// An upload is the file of a LOAD DATA LOCAL. The client sends it only once,
// so it is kept in case the statement has to run again. The transaction size
// limit, which the rows count against, keeps that within bounds.
type upload struct {
	open   func(ctx context.Context, name string) (io.ReadCloser, error)
	stream io.ReadCloser
	seen   bytes.Buffer
}

func (u *upload) reader(ctx *sql.Context, name string) (io.ReadCloser, error) {
	stream, err := u.once(ctx, name)
	if err != nil {
		return nil, err
	}
	return io.NopCloser(io.MultiReader(bytes.NewReader(u.seen.Bytes()), io.TeeReader(stream, keeper{budget.Of(ctx), &u.seen}))), nil
}

// A keeper adds to a buffer while the process has room for it to grow.
type keeper struct {
	account *budget.Account
	buffer  *bytes.Buffer
}

func (k keeper) Write(p []byte) (int, error) {
	if err := k.account.Expect(int64(len(p)), 2*int64(k.buffer.Len())); err != nil {
		return 0, err
	}
	return k.buffer.Write(p)
}

// once is reader for a statement that will not read the file again.
func (u *upload) once(ctx *sql.Context, name string) (io.Reader, error) {
	if u.open == nil {
		return nil, backend.Unsupported("LOAD DATA LOCAL on this connection")
	}
	if u.stream == nil {
		stream, err := u.open(ctx, name)
		if err != nil {
			return nil, err
		}
		u.stream = stream
	}
	return u.stream, nil
}

// finish discards what the client has yet to send, ahead of the reply.
func (u *upload) finish() {
	if u.stream != nil {
		_ = u.stream.Close() // a broken connection shows on the next write
		*u = upload{open: u.open}
	}
}
