package engine

import (
	"cmp"
	"context"
	"database/sql"
	"fmt"
	"io"

	"github.com/pkdb/pkdb/storage"
)

// Backup makes dir, which must be missing or empty, a data directory that holds
// all of a pkdb as it was at one moment. Writes go on meanwhile. db is an
// [Engine.DB], or is connected to a server as a user with the global SELECT and
// RELOAD privileges. dir is on this machine.
func Backup(ctx context.Context, db *sql.DB, dir string) error {
	rows, err := db.QueryContext(ctx, "SELECT chunk FROM PKD_BACKUP()")
	if err != nil {
		return err
	}
	return cmp.Or(storage.Restore(dir, &chunkReader{rows: rows}), rows.Close())
}

type chunkReader struct {
	rows  *sql.Rows
	chunk sql.RawBytes
}

func (r *chunkReader) Read(p []byte) (int, error) {
	for len(r.chunk) == 0 {
		if !r.rows.Next() {
			return 0, cmp.Or(r.rows.Err(), io.EOF)
		}
		if err := r.rows.Scan(&r.chunk); err != nil {
			return 0, err
		}
	}
	n := copy(p, r.chunk)
	r.chunk = r.chunk[n:]
	return n, nil
}

// Check verifies the data directory dir, which must not be open: its files,
// every row, the rows against each index, and the trees. It writes a line for
// each table to report, and returns an error if anything is damaged.
func Check(ctx context.Context, dir string, report io.Writer, opts ...Option) error {
	o, err := resolve(opts)
	if err != nil {
		return err
	}
	storeOptions := o.storeOptions()
	storeOptions.MustExist = true
	store, err := storage.Open(dir, storeOptions)
	if err != nil {
		return err
	}
	err = store.Check(ctx, func(t *storage.Table, rows int64, fault error) {
		verdict := "ok"
		if fault != nil {
			verdict = "DAMAGED"
		}
		_, _ = fmt.Fprintf(report, "%s: %d rows, %s\n", t, rows, verdict)
	})
	return cmp.Or(err, store.Close())
}
