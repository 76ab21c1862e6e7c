package planner

import (
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/dolthub/go-mysql-server/sql"
	"github.com/dolthub/go-mysql-server/sql/types"
	"github.com/dolthub/vitess/go/vt/sqlparser"

	"github.com/pkdb/pkdb/engine/internal/backend"
	"github.com/pkdb/pkdb/engine/internal/exec"
	"github.com/pkdb/pkdb/engine/internal/write"
)

// load binds LOAD DATA. A client cannot stop sending its file, so MySQL takes LOCAL to mean IGNORE.
func (b *binder) load(tree *sqlparser.Load) (func() exec.Node, sql.Schema) {
	replace := tree.IgnoreOrReplace == sqlparser.ReplaceStr
	manner := write.Manner{Ignore: !replace && (tree.IgnoreOrReplace != "" || bool(tree.Local))}
	n, s := b.destination(&scope{sees: -1}, tree.Table, insertNeeds(replace, false), replace, manner)
	if n == nil || tree.Partition != nil {
		b.check(backend.Unsupported("LOAD DATA into anything but a whole stored table"))
	}
	file := &write.File{Format: b.format(tree), Lenient: n.Lenient, Reader: func(ctx *sql.Context) (io.ReadCloser, error) {
		return b.OpenFile(ctx, tree.Infile, bool(tree.Local))
	}}
	var names []string
	for _, name := range columnNames(tree.Columns) {
		variable, isVariable := strings.CutPrefix(name, "@")
		if !isVariable || named(s.columns, name) != nil {
			variable, names = "", append(names, name)
		} else if strings.HasPrefix(variable, "@") {
			b.check(sql.ErrSyntaxError.New("a field cannot be read into " + name))
		} else if b.assigned == nil {
			b.assigned = map[string]sql.Type{}
		}
		if file.Variables = append(file.Variables, variable); variable != "" {
			b.assigned[strings.ToLower(variable)] = types.CreateLongText(b.ctx.GetCollation())
		}
	}
	if len(tree.Columns) == 0 || names != nil {
		n.Columns = b.listColumns(s, names)
	}
	if len(tree.Columns) == 0 {
		file.Variables = make([]string, len(n.Columns))
	}
	if tree.IgnoreNum != nil {
		file.Skip, _ = strconv.Atoi(string(tree.IgnoreNum.Val))
	}
	if tree.Charset != "" {
		charset, err := sql.ParseCharacterSet(tree.Charset)
		if b.check(err); charset.Encoder() == nil {
			b.check(backend.Unsupported("the character set " + tree.Charset))
		} else if charset != sql.CharacterSet_utf8mb4 && charset != sql.CharacterSet_utf8mb3 {
			file.Decoder = charset.Encoder()
		}
	}
	for _, a := range tree.SetExprs {
		n.Set = b.assign(n.Set, s, b.cellOf(s, a.Name), a.Expr)
	}
	b.addDefaults(n, s, func(int) bool { return false })
	n.Replace, n.Input, n.Types = replace, file, slices.Repeat([]sql.Type{types.LongText}, len(n.Columns))
	n.Report, _ = b.report(s, nil)
	return func() exec.Node { return n }, types.OkResultSchema
}

func (b *binder) format(tree *sqlparser.Load) write.Format {
	f := write.Format{FieldEnd: "\t", LineEnd: "\n", Escape: `\`}
	set := func(part *string, given *sqlparser.SQLVal) {
		if given != nil {
			*part = string(given.Val)
		}
	}
	if tree.Fields != nil {
		set(&f.FieldEnd, tree.Fields.TerminatedBy)
		if set(&f.Escape, tree.EscapedBy); tree.EnclosedBy != nil {
			set(&f.Enclosure, tree.EnclosedBy.Delim)
		}
	}
	if tree.Lines != nil {
		set(&f.LineStart, tree.StartingBy)
		set(&f.LineEnd, tree.Lines.TerminatedBy)
	}
	if len(f.Enclosure) > 1 || len(f.Escape) > 1 {
		b.check(sql.ErrUnexpectedSeparator.New())
	}
	if f.FieldEnd == "" || f.LineEnd == "" {
		b.check(backend.Unsupported("LOAD DATA with an empty terminator"))
	}
	return f
}
