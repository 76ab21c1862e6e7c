package session

import (
	"bytes"
	"io"

	"github.com/pkdb/pkdb/engine/internal/backend"
)

// An upload is the file of a LOAD DATA LOCAL. The client sends it only once,
// so it is kept in case the statement has to run again. The transaction size
// limit, which the rows count against, keeps that within bounds.
type upload struct {
	open   func(name string) (io.ReadCloser, error)
	stream io.ReadCloser
	seen   bytes.Buffer
}

func (u *upload) reader(name string) (io.ReadCloser, error) {
	stream, err := u.once(name)
	if err != nil {
		return nil, err
	}
	return io.NopCloser(io.MultiReader(bytes.NewReader(u.seen.Bytes()), io.TeeReader(stream, &u.seen))), nil
}

// once is reader for a statement that will not read the file again.
func (u *upload) once(name string) (io.Reader, error) {
	if u.open == nil {
		return nil, backend.Unsupported("LOAD DATA LOCAL on this connection")
	}
	if u.stream == nil {
		stream, err := u.open(name)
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
