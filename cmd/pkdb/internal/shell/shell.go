// Package shell runs SQL from a script or a prompt, and prints the results.
package shell

import (
	"bufio"
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/pkdb/pkdb/cmd/pkdb/internal/dataset"
	"github.com/pkdb/pkdb/internal/sqltext"
)

// Options say how results are printed.
type Options struct {
	Format Format
	// Raw turns off the guarding of formulas in CSV and TSV, and the escapes of Batch.
	Raw bool
	// Status, if set, gets a line with each statement's row count and time.
	Status io.Writer
}

// A Shell runs statements on one connection.
type Shell struct {
	conn *sql.Conn
	out  *bufio.Writer
	opts Options
}

// New returns a Shell that prints results to out.
func New(conn *sql.Conn, out io.Writer, opts Options) *Shell {
	return &Shell{conn, bufio.NewWriterSize(out, 64<<10), opts}
}

// Run runs each statement of a script as soon as it has been read, and stops at
// the first that fails.
func (s *Shell) Run(ctx context.Context, script io.Reader) error {
	lines := bufio.NewReader(transform.NewReader(script, unicode.BOMOverride(transform.Nop)))
	for split := newSplitter(); ; {
		line, readErr := lines.ReadString('\n')
		if readErr != nil && readErr != io.EOF {
			return readErr
		}
		statements, err := split.feed(line)
		if err == nil && readErr == io.EOF {
			var last []statement
			last, err = split.finish()
			statements = append(statements, last...)
		}
		for _, stmt := range statements {
			if err := s.execute(ctx, stmt); err != nil {
				return fmt.Errorf("line %d: %w", stmt.line, err)
			}
		}
		if err != nil || readErr == io.EOF {
			return err
		}
	}
}

func (s *Shell) execute(ctx context.Context, stmt statement) error {
	started := time.Now()
	run := s.query
	if countsRows(stmt.text) {
		run = s.modify
	}
	outcome, err := run(ctx, stmt)
	elapsed := time.Since(started)
	if err = cmp.Or(err, s.out.Flush()); err != nil && ctx.Err() != nil {
		return errors.New("interrupted")
	}
	if err == nil && s.opts.Status != nil {
		_, err = fmt.Fprintf(s.opts.Status, "%s (%s)\n\n", outcome, duration(elapsed))
	}
	return err
}

// countsRows reports whether a statement's answer is a number of affected rows.
// database/sql gives either that or a result, and has to be told which.
func countsRows(text string) bool {
	writes := false
	for t := range sqltext.Tokens(text) {
		writes = writes || t.Is("INSERT") || t.Is("REPLACE") || t.Is("UPDATE") || t.Is("DELETE") || t.Is("LOAD")
		if !writes || t.Is("RETURNING") {
			return false
		}
	}
	return writes
}

func (s *Shell) modify(ctx context.Context, stmt statement) (outcome string, err error) {
	result, err := s.conn.ExecContext(ctx, stmt.text)
	if err != nil {
		return "", err
	}
	n, err := result.RowsAffected()
	return "OK, " + rowCount(n) + " affected", err
}

func (s *Shell) query(ctx context.Context, stmt statement) (outcome string, err error) {
	rows, err := s.conn.QueryContext(ctx, stmt.text)
	if err != nil {
		return "", err
	}
	defer func() { err = cmp.Or(err, rows.Close()) }()
	format := s.opts.Format
	if stmt.vertical {
		format = Vertical
	}
	outcome = "OK"
	for more := true; more; more = rows.NextResultSet() {
		columns, err := rows.ColumnTypes()
		if err != nil {
			return "", err
		}
		if len(columns) == 0 {
			continue
		}
		w, err := format.writer(s.out, headings(columns), s.opts.Raw)
		if err != nil {
			return "", err
		}
		n, err := copyRows(w, rows, len(columns))
		if err != nil {
			return "", err
		}
		outcome = rowCount(n)
	}
	return outcome, rows.Err()
}

// copyRows leaves w unclosed after a failure, so that a part does not pass for the whole.
func copyRows(w dataset.Writer, rows *sql.Rows, width int) (n int64, err error) {
	row, targets := make([][]byte, width), make([]any, width)
	for i := range row {
		targets[i] = (*cell)(&row[i])
	}
	for ; rows.Next(); n++ {
		if err := rows.Scan(targets...); err != nil {
			return n, err
		}
		if err := w.Write(row); err != nil {
			return n, err
		}
	}
	if err := rows.Err(); err != nil {
		return n, err
	}
	return n, w.Close()
}

func headings(columns []*sql.ColumnType) []dataset.Heading {
	result := make([]dataset.Heading, len(columns))
	for i, c := range columns {
		result[i] = dataset.Heading{Name: c.Name(), Class: classOf(c.DatabaseTypeName())}
	}
	return result
}

func classOf(typeName string) dataset.Class {
	switch {
	case typeName == "GEOMETRY":
		return dataset.Shape
	case typeName == "JSON":
		return dataset.Document
	case typeName == "FLOAT", typeName == "DOUBLE":
		return dataset.Floating
	case typeName == "DECIMAL", typeName == "YEAR", strings.HasSuffix(typeName, "INT"):
		return dataset.Exact
	case typeName == "BIT", typeName == "VECTOR", strings.HasSuffix(typeName, "BLOB"), strings.HasSuffix(typeName, "BINARY"):
		return dataset.Bytes
	}
	return dataset.Words
}

func rowCount(n int64) string {
	if n == 1 {
		return "1 row"
	}
	return fmt.Sprintf("%d rows", n)
}

func duration(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.2f ms", d.Seconds()*1000)
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}
