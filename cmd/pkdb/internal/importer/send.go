package importer

import (
	"cmp"
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/go-sql-driver/mysql"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
	"github.com/pkdb/pkdb/internal/geo"
	"github.com/pkdb/pkdb/internal/rowstream"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// A sender hands a file's rows to the engine.
type sender struct {
	file *File
	plan *plan
	db   *sql.DB
}

// An outcome is what became of the records.
type outcome struct {
	// sent and bad count those that were and were not fit to send.
	sent, bad uint64
	// refused has the table's reasons for some of those sent, by record number.
	refused map[uint64]string
	// unlocated counts the rows with no geometry, the first of which is at firstUnlocated.
	unlocated      uint64
	firstUnlocated string
	// place is where one of the rows is, if any has a geometry.
	place *geo.Point
}

func (o outcome) skipped() uint64 { return o.bad + uint64(len(o.refused)) }

// MySQL's numbers for the errors that another attempt may get round.
const (
	errDuplicate   = 1062
	errDenied      = 1142
	errTooLarge    = 1197
	errDeadlock    = 1213
	errUnsupported = 1235
	errRedefined   = 1412
)

// An append is made in bulk from so many rows, and from such a share of the table.
// Copying a row costs about a tenth of what inserting one does.
const (
	bulkRows  = 10_000
	bulkShare = 10
)

// send takes the way that should be faster, and the other if that cannot do it.
// Only the bulk path has no size limit. Only a transaction runs triggers, and can
// tell which row repeats a key.
func (s *sender) send(ctx context.Context) (outcome, error) {
	bulk := s.plan.create != "" || s.file.records >= max(bulkRows, s.plan.oldRows/bulkShare)
	o, err := s.persist(ctx, bulk)
	if cannot(err, bulk) {
		first := err
		if o, err = s.persist(ctx, !bulk); cannot(err, !bulk) {
			return o, fmt.Errorf("%w\nNor can the rows go in another way: %w", first, err)
		}
	}
	if err != nil && ctx.Err() != nil && !errors.Is(err, errUnknown) {
		return o, errInterrupted
	}
	return o, s.explain(ctx, err)
}

// cannot reports whether an attempt failed for the way that it took.
func cannot(err error, bulk bool) bool {
	if _, _, refused := refusal(err); refused {
		return false
	}
	n := number(err)
	return bulk && (n == errDuplicate || n == errDenied || n == errUnsupported) || !bulk && n == errTooLarge
}

func number(err error) uint16 {
	if coded := (*mysql.MySQLError)(nil); errors.As(err, &coded) {
		return coded.Number
	}
	return 0
}

func refusal(err error) (number uint64, reason string, ok bool) {
	if coded := (*mysql.MySQLError)(nil); errors.As(err, &coded) {
		return rowstream.ParseRefusal(coded.Message)
	}
	return 0, "", false
}

// explain finds the line of a row that the table refused.
func (s *sender) explain(ctx context.Context, err error) error {
	refused, reason, ok := refusal(err)
	if !ok {
		return err
	}
	if number(err) == errDuplicate && s.plan.create == "" && s.plan.position(keyColumn) >= 0 {
		reason += "; --ignore " + keyColumn + " numbers the rows afresh"
	}
	_, located := s.file.each(ctx, "Finding the row", func(n uint64, record *dataset.Record) error {
		if n == refused {
			return s.file.tolerate(record, badRow{reason: reason})
		}
		return nil
	})
	return cmp.Or(located, err)
}

// persist repeats an attempt that other transactions got in the way of.
func (s *sender) persist(ctx context.Context, bulk bool) (o outcome, err error) {
	for range 3 {
		if o, err = s.attempt(ctx, bulk); number(err) != errDeadlock && number(err) != errRedefined {
			break
		}
	}
	return o, err
}

var errUnknown = errors.New("the connection was lost after the last row, so the table has either all of the rows or none")

// attempt waits for the engine's answer even once ctx has ended, since only that
// says whether the rows were stored. It gets a quick one by killing the statement.
func (s *sender) attempt(ctx context.Context, bulk bool) (o outcome, err error) {
	patient := context.WithoutCancel(ctx)
	// The driver drops a connection on which an upload has failed.
	conn, err := s.file.connect(ctx, s.db)
	if err != nil {
		return o, err
	}
	defer conn.Close() //nolint:errcheck // it only returns to the pool
	var connection uint64
	if err := conn.QueryRowContext(ctx, "SELECT CONNECTION_ID()").Scan(&connection); err != nil {
		return o, err
	}
	stopKiller := context.AfterFunc(ctx, func() {
		_, _ = s.db.ExecContext(patient, fmt.Sprintf("KILL QUERY %d", connection)) // it only hastens the answer
	})
	defer stopKiller()

	name := rand.Text()
	out, in := io.Pipe()
	mysql.RegisterReaderHandler(name, func() io.Reader { return out })
	defer mysql.DeregisterReaderHandler(name)
	written := make(chan error)
	go func() {
		err := s.write(ctx, in, bulk, &o)
		_ = in.Close() // the stream itself says whether it is complete
		written <- err
	}()
	_, err = conn.ExecContext(patient, s.statement(name))
	_ = out.Close() // frees the writer if the engine never asked for the rows
	switch writeErr := <-written; {
	case writeErr == nil && err != nil && number(err) == 0:
		return o, fmt.Errorf("%w: %w", errUnknown, err)
	case writeErr != nil && !errors.Is(writeErr, io.ErrClosedPipe):
		return o, writeErr
	case err == nil && s.file.opts.SkipBadRows:
		if o.refused, err = refusals(patient, conn); err != nil {
			err = fmt.Errorf("%w: %w", errUnknown, err)
		}
	}
	return o, err
}

func (s *sender) statement(reader string) string {
	var names []string
	for _, c := range s.plan.columns {
		names = append(names, sqltext.QuoteName(c.name))
	}
	if l := s.plan.location; l != nil {
		names = append(names, sqltext.QuoteName(l.column))
	}
	return fmt.Sprintf("LOAD DATA LOCAL INFILE 'Reader::%s' INTO TABLE %s CHARACTER SET %s (%s)",
		reader, sqltext.QuoteName(s.file.opts.Table), rowstream.Charset, strings.Join(names, ", "))
}

func (s *sender) write(ctx context.Context, to io.Writer, bulk bool, o *outcome) error {
	f := s.file
	w, err := rowstream.NewWriter(to, rowstream.Header{Create: s.plan.create, Bulk: bulk, Skip: f.opts.SkipBadRows})
	if err != nil {
		return err
	}
	e := &encoder{File: f, plan: s.plan}
	var firstBad string
	_, err = f.each(ctx, "Loading", func(number uint64, record *dataset.Record) error {
		if bad := e.encode(number, record); bad.reason != "" {
			if o.bad++; o.bad == 1 {
				firstBad = bad.at(record)
			}
			return f.tolerate(record, bad)
		}
		if o.sent++; e.located && o.place == nil {
			o.place = new(e.place)
		} else if !e.located && e.location != nil {
			if o.unlocated++; o.unlocated == 1 {
				o.firstUnlocated = record.Position()
			}
		}
		return w.Write(&e.row)
	})
	switch {
	case err != nil:
		return err
	case o.sent+o.bad != f.records:
		return errors.New("the file changed while it was being read")
	case o.sent == 0 && o.bad > 0:
		return errors.New("every row is bad, starting with " + firstBad)
	case ctx.Err() != nil:
		return errInterrupted
	}
	f.progress("Indexing", 1)
	return w.Commit()
}

// refusals fetches the table's reasons for the rows that it skipped.
func refusals(ctx context.Context, conn *sql.Conn) (map[uint64]string, error) {
	rows, err := conn.QueryContext(ctx, "SHOW WARNINGS")
	if err != nil {
		return nil, err
	}
	reasons := map[uint64]string{}
	for err == nil && rows.Next() {
		var level, code, message string
		err = rows.Scan(&level, &code, &message)
		if number, reason, ok := rowstream.ParseRefusal(message); ok {
			reasons[number] = reason
		}
	}
	return reasons, cmp.Or(err, rows.Err(), rows.Close())
}
