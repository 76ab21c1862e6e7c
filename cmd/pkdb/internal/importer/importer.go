// Package importer loads a file of places into a table, all or nothing.
//
// It streams the file twice. [Survey] looks at every value, so that no type is
// guessed from a sample. [File.Load] then plans a new table or matches an
// existing one, and sends the rows as one statement, which is the same for a
// directory and a server: see package rowstream. Further readings are rare: they
// check a key that the file brings, or find the lines of rows that were refused.
package importer

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// Options override the guesses. Errors name them as flags.
type Options struct {
	dataset.Options
	// Database is empty for the connection's default.
	Database, Table string

	// Axes names the coordinate columns, and WKT a column of geometries.
	Axes       [dataset.Y + 1]string
	WKT        string
	NoGeometry bool
	// GeometryColumn is the table's column for the geometry.
	GeometryColumn string
	SRID           *uint32

	// Decimal is the decimal mark, or 0 to work it out.
	Decimal byte
	// Nulls are the texts that stand for NULL, beside an empty field.
	Nulls  []string
	Ignore []string

	// These shape a new table. Types has entries such as zip=CHAR(5), and each of
	// Indexes lists the columns of a Pkd-tree.
	Types      []string
	PrimaryKey []string
	Indexes    [][]string

	SkipBadRows bool
	// Rejects is the file for the skipped rows, or empty for one named after the table.
	Rejects string

	// Progress, if set, is told how much of the file a stage has read, from 0 to 1.
	Progress func(stage string, done float64)
}

// A File is a file that has been surveyed.
type File struct {
	opts Options
	source
	layout   dataset.Layout
	profiles []profile
	records  uint64
}

// Survey reads all of input. The caller must close the result before input.
func Survey(ctx context.Context, input *os.File, opts Options) (*File, error) {
	f := &File{opts: opts}
	if err := f.open(ctx, input); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	if err := f.survey(ctx); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return f, nil
}

// Load stores the rows. If it returns no report, nothing has changed, unless the
// error says that the connection was lost too late to tell.
func (f *File) Load(ctx context.Context, db *sql.DB) (*Report, error) {
	conn, err := f.connect(ctx, db)
	if err != nil {
		return nil, err
	}
	p, err := f.plan(ctx, conn)
	if err = errors.Join(err, conn.Close()); err != nil {
		return nil, err
	}
	// The file is made first, so that no row is skipped with nowhere to put it.
	rejects, err := f.createRejects()
	if err != nil {
		return nil, err
	}
	defer rejects.discardIfEmpty()
	outcome, err := (&sender{file: f, plan: p, db: db}).send(ctx)
	if err != nil {
		return nil, err
	}
	report := &Report{file: f, plan: p, outcome: outcome}
	if outcome.skipped() > 0 {
		if err = f.writeRejects(context.WithoutCancel(ctx), rejects, report); err != nil {
			err = fmt.Errorf("the good rows were imported, but the list of the others is incomplete: %w", err)
		}
	}
	return report, err
}

// connect returns a connection to the table's database that commits each
// statement, whatever the DSN says.
func (f *File) connect(ctx context.Context, db *sql.DB) (*sql.Conn, error) {
	conn, err := db.Conn(ctx)
	if err != nil {
		return nil, err
	}
	if _, err = conn.ExecContext(ctx, "SET autocommit = ON"); err == nil && f.opts.Database != "" {
		_, err = conn.ExecContext(ctx, "USE "+sqltext.QuoteName(f.opts.Database))
	}
	if err != nil {
		_ = conn.Close() // it only returns to the pool
		return nil, err
	}
	return conn, nil
}
