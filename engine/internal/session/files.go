package session

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/expression"
	"github.com/dolthub/go-mysql-server/sql/plan"
	"github.com/dolthub/go-mysql-server/sql/types"

	"github.com/pkdb/pkdb/engine/internal/access"
	"github.com/pkdb/pkdb/internal/budget"
	"github.com/pkdb/pkdb/internal/realpath"
)

// SQL reaches the server's files in three ways: LOAD DATA without LOCAL, SELECT
// INTO OUTFILE or DUMPFILE, and LOAD_FILE. go-mysql-server's secure_file_priv is
// shared by the whole process, and lets /data admit /data2 and links out of it,
// so the checks are made here.

// confineFiles returns a copy of n that uses the real path of its file, or nil
// if n already does or names none.
func (s *Server) confineFiles(ctx *sql.Context, n sql.Node) (sql.Node, error) {
	var name *string
	switch original := n.(type) {
	case *plan.Into:
		if original.Outfile == "" && original.Dumpfile == "" {
			return nil, nil
		}
		into := *original
		if n, name = &into, &into.Outfile; into.Outfile == "" {
			name = &into.Dumpfile
		}
	default:
		return nil, nil
	}
	path, err := s.resolveFile(ctx, *name)
	if err != nil || path == *name {
		return nil, err
	}
	*name = path
	return n, nil
}

// resolveFile returns the path, free of links, of a file that the session may
// use. The file need not exist.
func (s *Server) resolveFile(ctx *sql.Context, name string) (string, error) {
	prevented := code{1290, "HY000"}
	if s.opts.FileDir == "" {
		return "", prevented.errorf("The server's files are out of reach because file-dir is not set; LOAD DATA LOCAL reads the client's")
	}
	if err := s.accounts.Of(ctx).Require(access.Need{Privilege: sql.PrivilegeType_File}); err != nil {
		return "", err
	}
	path := name
	if !filepath.IsAbs(path) {
		path = filepath.Join(s.opts.FileDir, path)
	}
	path = realpath.Of(path)
	// What is still a link points at nothing, and could be made to point anywhere.
	if info, err := os.Lstat(path); !realpath.Within(path, s.opts.FileDir) || err == nil && info.Mode().Type() == fs.ModeSymlink {
		return "", prevented.errorf("'%s' is not inside file-dir", name)
	}
	return path, nil
}

// loadFile is LOAD_FILE. As in MySQL, a file that cannot be read gives NULL.
type loadFile struct {
	expression.UnaryExpressionStub
	server *Server
}

func (*loadFile) Type(*sql.Context) sql.Type   { return types.LongBlob }
func (*loadFile) IsNullable(*sql.Context) bool { return true }
func (*loadFile) IsNonDeterministic() bool     { return true }
func (f *loadFile) String() string             { return "load_file(" + f.Child.String() + ")" }

func (f *loadFile) WithChildren(_ *sql.Context, children ...sql.Expression) (sql.Expression, error) {
	if len(children) != 1 {
		return nil, sql.ErrInvalidChildrenNumber.New(f, len(children), 1)
	}
	return &loadFile{expression.UnaryExpressionStub{Child: children[0]}, f.server}, nil
}

func (f *loadFile) Eval(ctx *sql.Context, row sql.Row) (any, error) {
	name, err := f.Child.Eval(ctx, row)
	if err == nil && name != nil {
		name, _, err = types.LongText.Convert(ctx, name)
	}
	if err != nil || name == nil {
		return nil, err
	}
	path, err := f.server.resolveFile(ctx, name.(string))
	if err != nil {
		return nil, err
	}
	if content, ok := readFile(path, f.server.opts.MaxPacketBytes); ok {
		return content, budget.Afford(ctx, int64(len(content)))
	}
	return nil, nil
}

func readFile(path string, limit int64) ([]byte, bool) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() > limit {
		return nil, false
	}
	content, err := os.ReadFile(path)
	return content, err == nil
}

// openFile opens the file of a LOAD DATA: the client's if local is set.
func (s *Session) openFile(ctx *sql.Context, name string, local bool) (io.ReadCloser, error) {
	if local {
		if _, allowed, _ := sql.SystemVariables.GetGlobal("local_infile"); allowed == int8(0) {
			return nil, code{3948, "42000"}.errorf("Loading local data is disabled; this must be enabled on both the client and server sides")
		}
		return s.upload.reader(ctx, name)
	}
	path, err := s.server.resolveFile(ctx, name)
	if err != nil {
		return nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, sql.ErrLoadDataCannotOpen.New(name)
	}
	return file, nil
}
