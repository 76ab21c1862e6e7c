package write

import (
	"errors"
	"io"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/encodings"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/mysql"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/scalar"
)

// A File yields the rows of a LOAD DATA.
type File struct {
	exec.Leaf
	Format
	Reader func(*sql.Context) (io.ReadCloser, error)
	// Decoder reads its character set, unless that is nil.
	Decoder encodings.Encoder
	Skip    int
	// Variables has, for each field, the variable that takes it, or "" if it is a column's.
	Variables []string
	// Lenient makes a warning of a line with too few fields, or too many.
	Lenient bool
}

// A Format says how lines and fields are written. Enclosure and Escape have at most one byte.
type Format struct {
	LineStart, LineEnd, FieldEnd string
	Enclosure, Escape            string
}

func (*File) String() string { return "File" }

// Open implements exec.Node.
func (n *File) Open(ctx *sql.Context, _ sql.Row) (sql.RowIter, error) {
	file, err := n.Reader(ctx)
	if err != nil {
		return nil, err
	}
	f := &fileRows{File: n, file: file, lines: newLineReader(n.Format, file)}
	for i := 0; i < n.Skip && err == nil; i++ {
		_, err = f.lines.skipPast(n.LineEnd)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return f, nil
}

type fileRows struct {
	*File
	file   io.Closer
	lines  *lineReader
	number int
}

func (f *fileRows) Close(*sql.Context) error { return f.file.Close() }

func (f *fileRows) Next(ctx *sql.Context) (sql.Row, error) {
	fields, err := f.lines.next()
	if err == nil {
		f.number++
		err = f.checkLength(ctx, len(fields))
	}
	if err != nil {
		return nil, err
	}
	row := make(sql.Row, 0, len(f.Variables))
	for i, variable := range f.Variables {
		var v any
		if i < len(fields) {
			v = fields[i]
		} else if variable == "" {
			v = Absent{}
		}
		if text, ok := v.(string); ok && f.Decoder != nil {
			decoded, ok := f.Decoder.Decode([]byte(text))
			if v = string(decoded); !ok {
				return nil, sql.ErrCharSetInvalidString.New("of the file", text)
			}
		}
		if variable == "" {
			row = append(row, v)
		} else if err := scalar.SetVariable(ctx, variable, v, fieldType); err != nil {
			return nil, err
		}
	}
	return row, ctx.Err()
}

func (f *fileRows) checkLength(ctx *sql.Context, fields int) error {
	var problem *mysql.SQLError
	switch {
	case fields < len(f.Variables):
		problem = mysql.NewSQLError(1261, "01000", "Row %d doesn't contain data for all columns", f.number)
	case fields > len(f.Variables):
		problem = mysql.NewSQLError(1262, "01000", "Row %d was truncated; it contained more data than there were input columns", f.number)
	default:
		return nil
	}
	if !f.Lenient {
		return problem
	}
	ctx.Warn(problem.Num, "%s", problem.Message)
	return nil
}

// fieldType is that of a field which goes to a variable.
var fieldType = types.CreateLongText(backend.DefaultCollation)
